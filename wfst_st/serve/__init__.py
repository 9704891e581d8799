"""`serve`: a model behind the protocols that people already use."""

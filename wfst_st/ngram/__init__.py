"""Back-off n-gram models: estimation and look-up."""

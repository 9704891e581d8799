"""The intent classifier and the slot tagger that rescore a trained network."""

"""Training the HMM/CFG model from labelled sentences."""

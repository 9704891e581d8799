"""Back-off n-gram models: estimation, look-up, pruning, and rescoring lattices."""

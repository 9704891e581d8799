"""Fitting confidence, and the point at which speech is refused."""

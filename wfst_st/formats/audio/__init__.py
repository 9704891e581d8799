"""Recordings, score matrices, and lists of them."""

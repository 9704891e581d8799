"""Compiling and storing decoding graphs."""

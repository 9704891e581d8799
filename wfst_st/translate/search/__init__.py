"""Searching a lattice with any translation model, and choosing the answer."""

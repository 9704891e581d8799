"""The Lattice type and its algorithms."""

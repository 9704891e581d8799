"""Lattices, confusion networks and N-best lists. `reader` and `writer` serve them all."""

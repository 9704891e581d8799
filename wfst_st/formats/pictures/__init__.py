"""Charts, and drawings of lattices."""

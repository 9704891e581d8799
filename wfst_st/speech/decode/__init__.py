"""From speech to a lattice of words."""

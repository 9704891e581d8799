"""The `lattice` commands, as batch tasks."""

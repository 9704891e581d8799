"""From a lattice to an intent with slots, or a refusal."""

"""From samples to the features that acoustic models score."""

"""Training against the end measure."""

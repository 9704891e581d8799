"""The phrase and hierarchical models."""

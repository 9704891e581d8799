"""Bytes to objects and back. Knows no model."""

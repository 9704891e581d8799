"""Tuning weights against the end measure."""

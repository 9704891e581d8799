"""Joins speech to a model: building graphs, recognising, exporting and whole-file jobs."""

"""Sentences with their translations, word links or labels."""

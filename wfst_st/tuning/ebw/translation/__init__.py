"""Refining a translation model's phrase, lexicon and tuple probabilities."""

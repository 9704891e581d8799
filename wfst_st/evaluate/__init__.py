"""Measures of translations, transcripts, parses and search results, and their significance."""

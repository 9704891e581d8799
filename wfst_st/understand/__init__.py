"""Intents and slots: compiled and trained semantic models, parsing with them, and export."""

"""Semantic models in other tools' formats."""

"""BLEU, word error rates and significance."""

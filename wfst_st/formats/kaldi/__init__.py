"""Kaldi's models, matrices and lang directories."""

"""OpenFst's binary files and symbol tables."""

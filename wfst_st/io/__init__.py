"""Bytes in and out: sources, destinations and text encodings."""

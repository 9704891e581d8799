"""English numbers, dates and amounts: from digits to words, and from words to values."""

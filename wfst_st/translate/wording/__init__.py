"""What makes a translation fit to show: its numbers, names, negations, terms and punctuation."""

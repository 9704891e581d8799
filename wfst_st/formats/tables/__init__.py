"""Tables: their rows, their headings, and which of their columns are meant."""

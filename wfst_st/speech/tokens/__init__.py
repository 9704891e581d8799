"""A beam search over a neural recogniser's tokens, composed on demand with a word automaton."""

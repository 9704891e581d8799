"""The automaton that every semantic model becomes: building it, and setting up its search."""

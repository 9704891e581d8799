"""Rule grammars: the one tree that every notation is read into, linking, and the library."""

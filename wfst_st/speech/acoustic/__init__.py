"""Acoustic models behind one interface. `registry` finds the one that `--am` names."""

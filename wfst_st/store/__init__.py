"""Model folders, their versions, and the named weights in them."""

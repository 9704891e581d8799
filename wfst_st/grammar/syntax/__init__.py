"""A reader for each grammar notation. `registry` lists them."""

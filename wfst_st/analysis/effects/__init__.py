"""Which kinds of error hurt the translation or the parse."""

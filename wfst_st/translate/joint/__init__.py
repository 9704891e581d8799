"""The joint model: an n-gram over tuples of a source word and its translation."""

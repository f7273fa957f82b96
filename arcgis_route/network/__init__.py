"""Street sources in, one mixed graph with its turns out."""

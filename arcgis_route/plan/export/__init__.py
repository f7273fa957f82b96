"""A plan's files for crews and for other programs."""

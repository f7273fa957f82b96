"""A plan, its check, and its folder."""

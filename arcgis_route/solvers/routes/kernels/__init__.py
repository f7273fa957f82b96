"""The default search's compiled code."""

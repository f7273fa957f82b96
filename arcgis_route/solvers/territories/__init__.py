"""Routes whose tasks hang together."""

"""Methods that turn a Problem into a Solution."""

"""Research instances: files in, Problems and answers out."""

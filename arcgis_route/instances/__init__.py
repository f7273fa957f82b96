"""Research instances: each file becomes a Problem, and its Solution an answer in the file's own numbers."""

"""The four published methods, a folder for each."""

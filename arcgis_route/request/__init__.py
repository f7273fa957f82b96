"""What a user may ask for. Each option is declared here once, with its default, its limits and its help.

Nothing here imports numpy or a GIS library, so that `--help` can read the declarations and stay quick.
"""

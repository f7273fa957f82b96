"""What a user may ask for. Each option is declared here once, with its default, its limits and its help."""

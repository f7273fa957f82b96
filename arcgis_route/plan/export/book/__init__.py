"""The map book: for each route an overview, and then a page for each stretch, with its directions."""

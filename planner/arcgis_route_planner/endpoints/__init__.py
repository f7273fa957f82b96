"""What the page can ask of the server, a file for each part of the page."""

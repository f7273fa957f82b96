"""OpenStreetMap files, downloads and osmnx graphs, all read by the same rules."""

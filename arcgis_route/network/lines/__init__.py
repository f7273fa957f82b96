"""A user's own centrelines, or an edited network.gpkg, as a StreetNetwork."""

"""The routing problem as arrays and numbers, with no geometry."""

"""What sectors need beyond routes: borders, outlines, service days, and polygons that a planner drew."""

"""A `Solution` becomes a `Plan`: steps, stops, layers, totals and advice."""

"""From the fixes of one vehicle to its passes along the streets."""

"""Local knowledge: a GIS layer of rules, matched to the streets by geometry alone."""

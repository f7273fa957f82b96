"""Folium pages that work with no network."""

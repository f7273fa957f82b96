"""Writes the QGIS plugin, whose own code is in arcgis_route_qgis."""

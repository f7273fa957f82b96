"""Styles that QGIS finds in a GeoPackage. They are written without QGIS, in a form that 3.22 and later read."""

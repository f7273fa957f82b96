"""The QGIS plugin. It runs in QGIS's own Python, which may be 3.9, and imports only QGIS and the standard library.

`arcgis-route qgis-plugin` zips this folder with metadata.txt and algorithms.json, which arcgis_route_gis writes.
"""


def classFactory(iface: object) -> object:
    """QGIS calls this to load the plugin."""
    from .provider import Plugin

    return Plugin()

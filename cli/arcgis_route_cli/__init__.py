"""The `arcgis-route` command: options, progress and messages."""

"""`python -m arcgis_route_cli`, for where the folder of Python's scripts is not on the path."""

from arcgis_route_cli.main import main

main()

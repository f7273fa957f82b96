"""The maps package, which the library may not import."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any


@cache
def pages() -> Any:
    """The module with `overview_map`, `write_overview` and `write_crew_pages`."""
    return entry_points(group="arcgis_route.pages")["pages"].load()

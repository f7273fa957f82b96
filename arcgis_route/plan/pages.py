"""The link to the maps package. That sits above the library, which therefore finds it by an entry point."""

from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from arcgis_route.formats.layer import Layer
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew

if TYPE_CHECKING:
    import folium


class Pages(Protocol):
    """What the library needs of the module that draws its pages."""

    def overview_map(self, plan: Contents) -> "folium.Map":
        """The planner's overview, for a notebook."""

    def write_overview(self, plan: Contents, path: Path) -> None:
        """Write the planner's overview, with links to the crews' files."""

    def write_crew_pages(self, plan: Contents, crews: list[Crew], folder: Path) -> None:
        """Write a page for each crew."""

    def write_network_map(self, summary: dict[str, Any], layers: dict[str, Layer], path: Path) -> None:
        """Write the map of a network, from the content of network.json and network.gpkg."""


@cache
def pages() -> Pages:
    return entry_points(group="arcgis_route.pages")["pages"].load()

"""The link to the maps package. That sits above the library, which therefore finds it by an entry point."""

from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew

if TYPE_CHECKING:
    import folium


class Pages(Protocol):
    """What a plan needs of the module that draws its pages."""

    def overview_map(self, plan: Contents) -> "folium.Map":
        """The planner's overview, for a notebook."""

    def write_overview(self, plan: Contents, path: Path) -> None:
        """Write the planner's overview, with links to the crews' files."""

    def write_crew_pages(self, plan: Contents, crews: list[Crew], folder: Path) -> None:
        """Write a page for each crew."""


@cache
def pages() -> Pages:
    return entry_points(group="arcgis_route.pages")["pages"].load()

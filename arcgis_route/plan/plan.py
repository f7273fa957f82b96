"""The plan that a job returns."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd

from arcgis_route.base.errors import CheckError
from arcgis_route.base.progress import Listener, silent
from arcgis_route.plan import files
from arcgis_route.plan.check.faults import find_faults
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import crews_of
from arcgis_route.plan.export.exports import directions_layer, export_plan
from arcgis_route.plan.pages import pages
from arcgis_route.request.style import Language, Style, Units

if TYPE_CHECKING:
    import folium


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Contents):
    """Routes, with the streets and rules that they were planned on.

    `routes`, `steps`, `stops`, `points`, `unserved`, `streets`, `sectors`, `schedule`, `current` and `moved` are
    GeoDataFrames in WGS84, and `summary` is the content of plan.json. See docs/plan-folder.md.
    """

    def __repr__(self) -> str:
        totals = self.summary["totals"]
        return (
            f"<Plan: {self.summary['job']}, {totals['routes']} routes, "
            f"{totals['length_m'] / 1000:,.1f} km, {totals['duration_s'] / 3600:,.1f} h>"
        )

    def check(self) -> None:
        """Raise CheckError unless the routes are legal, complete, within their limits and rightly added up."""
        if faults := find_faults(self):
            raise CheckError(faults)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Check the plan and write its folder. An earlier plan there is replaced; anything else is an error."""
        self.check()
        files.write_plan(self, Path(folder))

    def map(self) -> "folium.Map":
        """The planner's overview, as in map.html. It is also how a notebook shows a plan."""
        return pages().overview_map(self)

    def _repr_html_(self) -> str:
        return self.map()._repr_html_()

    def directions(self, *, lang: Language | None = None, units: Units | None = None) -> gpd.GeoDataFrame:
        """A point for each cue of each route, with its `instruction`. The defaults are the plan's own."""
        return directions_layer(crews_of(self, Style.of(self.summary, lang=lang, units=units)))

    def export(
        self,
        folder: str | os.PathLike[str],
        formats: str | Iterable[str],
        *,
        lang: Language | None = None,
        units: Units | None = None,
        track_points: int | None = None,
        progress: Listener | None = None,
    ) -> list[Path]:
        """Check the plan, and write it as gpx, kml, gpkg, shp, gdb, xlsx or crews. Returns what was written.

        An earlier export is replaced only if nobody has changed it.
        """
        style = Style.of(self.summary, lang=lang, units=units, track_points=track_points)
        self.check()
        formats = [formats] if isinstance(formats, str) else formats
        return export_plan(self, formats, Path(folder).expanduser(), style, progress or silent)


def load_plan(folder: str | os.PathLike[str]) -> Plan:
    """Read a saved plan. `Plan.check` verifies it."""
    return Plan(**files.read_plan(Path(folder)))

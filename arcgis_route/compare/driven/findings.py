"""What the tracks show of a plan, and the folder that says so."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, cast

import geopandas as gpd

from arcgis_route.compare.driven.verdicts import MISSED
from arcgis_route.formats.credit import write_credit
from arcgis_route.formats.csv_table import write_csv
from arcgis_route.formats.folder import write_folder
from arcgis_route.formats.geojson import write_geojson
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.pages import pages
from arcgis_route.plan.schema import records, with_positions

MANIFEST = "driven.json"


class _Pages(Protocol):
    def write_driven_map(self, findings: "Findings", path: Path) -> None:
        """Write the map of what was driven and missed."""


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """The tables without the catch-up, which is all that the page needs. `Driven` explains each field."""

    plan: Contents
    summary: dict[str, Any]
    streets: gpd.GeoDataFrame
    points: gpd.GeoDataFrame
    tracks: gpd.GeoDataFrame
    marks: gpd.GeoDataFrame
    speeds: gpd.GeoDataFrame

    @property
    def missed(self) -> gpd.GeoDataFrame:
        """Those of `streets` that were missed, in whole or in part."""
        return self.streets[self.streets["status"] == MISSED]

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the map, the layers, points.csv, routes.csv and driven.json.

        Args:
            folder: Where to write. It is made if need be, and an earlier result of `driven` there is replaced.

        Raises:
            InputError: The folder holds other files, or cannot be written. What was there is unchanged.
        """
        write_folder(Path(folder), MANIFEST, self._write)

    def _write(self, folder: Path) -> dict[str, Any]:
        credit = self.summary["credit"]
        for name in ("streets", "missed", "tracks", "marks", "speeds"):
            layer = getattr(self, name)
            write_geojson(folder / f"{name}.geojson", records(layer), layer.geometry.to_numpy(), credit)
        points = with_positions(self.points)
        write_csv(folder / "points.csv", [name for name in points.columns if name != "geometry"], records(points))
        routes = [row | {"vehicles": ", ".join(row["vehicles"])} for row in self.summary["routes"]]
        write_csv(folder / "routes.csv", list(routes[0]), routes)
        write_credit(folder, credit)
        cast(_Pages, pages()).write_driven_map(self, folder / "map.html")
        return self.summary

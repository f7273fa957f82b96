"""A plan in other programs' formats."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.formats.bundle import write_exports
from arcgis_route.formats.esri import Layers, write_geodatabase, write_shapefiles
from arcgis_route.formats.geopackage import write_geopackage
from arcgis_route.formats.kml import MOST_FEATURES, Placemark, write_kml
from arcgis_route.formats.names import distinct
from arcgis_route.plan.colours import ALERT, route_colours
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew, crews_of
from arcgis_route.plan.export.crew_files import write_crew_files, write_tracks
from arcgis_route.plan.schema import layer, records
from arcgis_route.request.style import Style

FORMATS = "gpx", "kml", "gpkg", "shp", "gdb", "xlsx", "crews"


def export_plan(plan: Contents, formats: Iterable[str], folder: Path, style: Style, listener: Listener) -> list[Path]:
    chosen = list(dict.fromkeys(part.strip(" .").lower() for text in formats for part in str(text).split(",")))
    if unknown := [name for name in chosen if name not in FORMATS] or ["(none)"] * (not chosen):
        raise InputError(f"--format {unknown[0]}: the formats are {', '.join(FORMATS)}.")
    exporter = _Exporter(plan, style, listener)

    def write(staging: Path) -> None:
        for name in chosen:
            getattr(exporter, name)(staging)

    return write_exports(folder, write)


def directions_layer(crews: list[Crew]) -> gpd.GeoDataFrame:
    """A point for each cue, where it begins."""
    rows = [
        {
            **vars(cue),
            "route": crew.name,
            "cue": number,
            "seq": min(cue.first + (cue.first < cue.end), len(crew.steps)),
            "turn": cue.turn.removesuffix("_onto"),
            "instruction": crew.voice.say(cue),
            "name": cue.street,
        }
        for crew in crews
        for number, cue in enumerate(crew.cues, 1)
    ]
    spots = shapely.points([crew.line(cue.first, cue.first)[0] for crew in crews for cue in crew.cues])
    return layer("directions", spots, **pd.DataFrame(rows).round(2))


class _Exporter:
    """One method for each format."""

    def __init__(self, plan: Contents, style: Style, listener: Listener) -> None:
        self._plan, self._style, self._listener, self._credit = plan, style, listener, plan.summary["credit"]

    @cached_property
    def _crews(self) -> list[Crew]:
        return crews_of(self._plan, self._style)

    @cached_property
    def _layers(self) -> Layers:
        plan, fields = self._plan, [name for name in self._plan.points.columns if name != "geometry"]
        # Ours come last in the table, and keep their names.
        names = distinct(fields[::-1], 200, taken=("fid", "geom", "geometry"))[::-1]
        layers = {
            "routes": (plan.routes, "LineString"),
            "steps": (plan.steps, "LineString"),
            "stops": (plan.stops, "Point"),
            "directions": (directions_layer(self._crews), "Point"),
            "points": (plan.points.rename(columns=dict(zip(fields, names, strict=True))), "Point"),
            "unserved": (plan.unserved, "LineString"),
            "streets": (plan.streets, "LineString"),
        }
        extras = {
            "sectors": (plan.sectors, "MultiPolygon"),
            **{name: (getattr(plan, name), "LineString") for name in ("schedule", "current", "moved")},
        }
        return layers | {name: pair for name, pair in extras.items() if len(pair[0])}

    def crews(self, folder: Path) -> None:
        write_crew_files(self._plan, self._style, folder / "crews")

    def gpx(self, folder: Path) -> None:
        write_tracks(self._crews, self._credit, self._style.track_points, folder / "gpx")

    def gpkg(self, folder: Path) -> None:
        write_geopackage(folder / "plan.gpkg", self._layers, {"credit": self._credit})

    def gdb(self, folder: Path) -> None:
        write_geodatabase(folder / "plan.gdb", self._layers, self._credit)

    def shp(self, folder: Path) -> None:
        for note in write_shapefiles(folder / "shp", self._layers, self._credit):
            self._listener(Progress(note))

    def xlsx(self, folder: Path) -> None:
        from arcgis_route.formats.workbook import write_workbook

        plan, summary = self._plan, self._plan.summary
        about = [*((key, summary[key]) for key in ("job", "source", "credit")), *summary["totals"].items()]
        sheets = {
            "Routes": records(plan.routes),
            "Directions": [{c.voice.words["Route"]: c.name, **row} for c in self._crews for row in c.cue_sheet()],
            "Stops": _with_positions(plan.stops),
            "Points": _with_positions(plan.points),
            "Unserved": records(plan.unserved),
            "Sectors": records(plan.sectors),
            "Schedule": records(plan.schedule),
            "Fleet": summary["fleet"] or [],
            "Steps": records(plan.steps),
            "About": [
                {"item": key, "value": value} for key, value in [*about, *(("note", n) for n in summary["notes"])]
            ],
        }
        write_workbook(folder / "plan.xlsx", sheets, self._credit)

    def kml(self, folder: Path) -> None:
        """One file with a line for each route, and one for each route with its service and travel apart."""
        plan, colours = self._plan, route_colours(self._plan.steps[self._plan.steps["action"] == "service"])

        def marks(table: gpd.GeoDataFrame, key: str, width: int) -> list[Placemark]:
            pairs = zip(records(table), table.geometry, strict=True)
            return [
                Placemark(row.pop(key), shape, colours[name], width, row) for row, shape in pairs if (name := row[key])
            ]

        lost = [
            Placemark(reason, shapely.MultiLineString(lines.tolist()), ALERT, 4, {})
            for reason, lines in plan.unserved.geometry.groupby(plan.unserved["reason"])
        ]
        folders = {
            "routes": marks(plan.routes, "route", 3),
            "sectors": marks(plan.sectors, "sector", 1),
            "unserved": lost,
        }
        write_kml(folder / "plan.kml", plan.summary["source"], self._credit, folders)
        (folder / "kml").mkdir()
        for crew in self._crews:
            stops = [
                Placemark(crew.stop_name(s), s.geometry, colours[crew.name], 1, {}) for s in crew.stops.itertuples()
            ]
            lines = _stretches(crew, colours[crew.name], max(MOST_FEATURES - len(stops), 2))
            write_kml(
                folder / "kml" / f"{crew.file_name}.kml", crew.name, self._credit, {"route": lines, "stops": stops}
            )


def _with_positions(table: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    return records(table.assign(latitude=table.geometry.y.round(7), longitude=table.geometry.x.round(7)))


def _stretches(crew: Crew, colour: str, most: int) -> list[Placemark]:
    """Runs of service and of travel, in order. If there are too many, neighbours share a line."""
    serves = (crew.steps["action"] == "service").to_numpy()
    starts = np.flatnonzero(np.append(True, serves[1:] != serves[:-1]))
    marks = []
    for number, (first, end) in enumerate(pairwise([*starts[:: -(-len(starts) // most)].tolist(), len(serves)]), 1):
        is_service = serves[first:end].any()
        name = f"{number} {crew.voice.words['Service' if is_service else 'Travel']}"
        figures = {"length_m": round(float(crew.steps["length_m"].iloc[first:end].sum()), 2)}
        marks.append(
            Placemark(name, shapely.LineString(crew.line(first, end)), colour, 5 if is_service else 2, figures)
        )
    return marks

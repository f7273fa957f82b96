"""A plan as KML, for Google Earth and Google My Maps."""

import math
from itertools import pairwise
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.formats.kml import MOST_FEATURES, Placemark, write_kml
from arcgis_route.plan.colours import ALERT, route_colours
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import Crew
from arcgis_route.plan.schema import records

# The widths of lines, in pixels.
_THIN = 1
_TRAVEL_WIDTH = 2
_ROUTE_WIDTH = 3
_UNSERVED_WIDTH = 4
_SERVICE_WIDTH = 5

_FEWEST_LINES = 2  # of a route, however many stops share its file


def write_placemarks(plan: Contents, crews: list[Crew], folder: Path) -> None:
    """Write plan.kml with a line for each route, and in kml/ a file for each route with service and travel apart."""
    credit = plan.summary["credit"]
    colours = route_colours(plan.steps[plan.steps["action"] == "service"])
    overview = {
        "routes": _of_rows(plan.routes, "route", colours, _ROUTE_WIDTH),
        "sectors": _of_rows(plan.sectors, "sector", colours, _THIN),
        "unserved": _unserved(plan),
    }
    write_kml(folder / "plan.kml", plan.summary["source"], credit, overview)

    (folder / "kml").mkdir()
    for crew in crews:
        colour = colours[crew.name]
        stops = [Placemark(name, point, colour, _THIN, {}) for name, point in crew.named_stops()]
        lines = _stretches(crew, colour, max(MOST_FEATURES - len(stops), _FEWEST_LINES))
        write_kml(folder / "kml" / f"{crew.file_name}.kml", crew.name, credit, {"route": lines, "stops": stops})


def _of_rows(table: gpd.GeoDataFrame, name_column: str, colours: dict[str, str], width: int) -> list[Placemark]:
    marks = []
    for figures, shape in zip(records(table), table.geometry, strict=True):
        name = figures.pop(name_column)
        marks.append(Placemark(name, shape, colours[name], width, figures))
    return marks


def _unserved(plan: Contents) -> list[Placemark]:
    """One for each reason."""
    return [
        Placemark(reason, shapely.MultiLineString(lines.tolist()), ALERT, _UNSERVED_WIDTH, {})
        for reason, lines in plan.unserved.geometry.groupby(plan.unserved["reason"])
    ]


def _stretches(crew: Crew, colour: str, most: int) -> list[Placemark]:
    """Runs of service and of travel, in order. If there are more than `most`, neighbours share a line."""
    serves = (crew.steps["action"] == "service").to_numpy()
    starts = np.flatnonzero(np.append(True, serves[1:] != serves[:-1]))
    runs_per_line = math.ceil(len(starts) / most)
    bounds = [*starts[::runs_per_line].tolist(), len(serves)]
    marks = []
    for number, (first, end) in enumerate(pairwise(bounds), 1):
        is_service = serves[first:end].any()
        word = crew.voice.words["Service" if is_service else "Travel"]
        width = _SERVICE_WIDTH if is_service else _TRAVEL_WIDTH
        length_m = round(float(crew.steps["length_m"].iloc[first:end].sum()), 2)
        line = shapely.LineString(crew.line(first, end))
        marks.append(Placemark(f"{number} {word}", line, colour, width, {"length_m": length_m}))
    return marks

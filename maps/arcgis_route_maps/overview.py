"""map.html of a plan: the planner's overview. What is built here is the data of overview.js."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import folium
import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import counted
from arcgis_route.plan.colours import route_colours
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.directions.crew import crew_file_names
from arcgis_route.plan.schema import records
from arcgis_route_maps.backdrop import Backdrop
from arcgis_route_maps.overview_day import day_data
from arcgis_route_maps.overview_marks import marks
from arcgis_route_maps.page import build_page, packed, write_page
from arcgis_route_maps.spots import point_labels
from arcgis_route_maps.today import day_changes

_TITLES = {
    "meters": "Meter-reading routes",
    "collect": "Collection routes",
    "sectors": "Sectors",
    "cover": "One tour",
    "inspect": "Inspection calendar",
}
_SHOWN_AS_THEY_ARE = ("source", "credit", "totals", "notes", "start", "end", "dumps", "fleet")  # of plan.json
_MOST_VERTICES = 250_000
_DECIMALS = 6


class _Stretch(NamedTuple):
    """A run of steps that is drawn as one line. The script reads it as an array."""

    serves: int  # 1 or 0
    name: str | None
    line: list[int]  # packed
    clock_s: int | None = None  # when it begins


def write_overview(plan: Contents, path: Path) -> None:
    """Write the page, with links to the crews' files."""
    write_page(path, build_page("overview", _data(plan) | {"files": crew_file_names(plan)}))


def overview_map(plan: Contents) -> folium.Map:
    """The page with no links to the crews' files, which may not have been written."""
    return build_page("overview", _data(plan) | {"files": None})


def _data(plan: Contents) -> dict[str, object]:
    summary = plan.summary
    settings = summary["settings"]
    colours = route_colours(plan.steps[plan.steps["action"] == "service"])
    calendar = summary.get("calendar")
    comparison = None if settings.get("keep_current") else summary.get("comparison")
    return {
        "title": _TITLES[summary["job"]],
        **{key: summary[key] for key in _SHOWN_AS_THEY_ARE},
        **day_data(plan),
        "imperial": settings["units"] == "us",
        "days": summary.get("days", []),
        "calendar": calendar | {"horizon": summary["horizon_days"]} if calendar else None,
        "comparison": comparison,
        "today": _todays_routes(plan, colours) if comparison else None,
        "dayChanges": day_changes(plan),
        "streets": Backdrop(plan.streets).whole(_MOST_VERTICES),
        "routes": _routes(plan, colours),
        "unserved": _unserved(plan),
        "reason": summary.get("route_count_reason"),
        **marks(plan),
    }


def _routes(plan: Contents, colours: dict[str, str]) -> list[dict[str, object]]:
    steps_by_route = plan.steps.groupby("route")
    stops_by_route = plan.stops.groupby("route")
    sectors = dict(zip(plan.sectors["sector"], plan.sectors.geometry, strict=True))
    routes = []
    for figures in plan.summary["routes"]:
        name = figures["route"]
        steps = steps_by_route.get_group(name)
        stops = stops_by_route.get_group(name)
        served = steps[steps["action"] == "service"]
        routes.append(
            {
                **figures,
                "colour": colours[name],
                "stops": [row | {"at": [at.y, at.x]} for row, at in zip(records(stops), stops.geometry, strict=True)],
                "middle": _middle(served.geometry.to_numpy()),
                "stretches": _stretches(steps),
                **_sector(sectors.get(name)),
            }
        )
    return routes


def _todays_routes(plan: Contents, new_colours: dict[str, str]) -> list[dict[str, object]]:
    """A route that keeps its name keeps its colour."""
    colours = route_colours(plan.current) | new_colours
    served_by_route = plan.current.groupby("route")
    routes = []
    for figures in plan.summary["comparison"]["before"]["routes"]:
        served = served_by_route.get_group(figures["route"])
        lines = served.geometry.to_numpy()
        streets = zip(served["name"], packed(lines), strict=True)
        routes.append(
            {
                **figures,
                "colour": colours[figures["route"]],
                "stops": [],
                "middle": _middle(lines),
                "stretches": [_Stretch(serves=1, name=name, line=line) for name, line in streets],
            }
        )
    return routes


def _middle(lines: Array) -> list[float]:
    """The latitude and longitude of a spot on the served streets, for the route's name."""
    xy = shapely.get_coordinates(shapely.line_interpolate_point(lines, 0.5, normalized=True))
    from_median = np.abs(xy - np.median(xy, axis=0)).sum(axis=1)
    return xy[from_median.argmin(), ::-1].round(_DECIMALS).tolist()


def _sector(shape: shapely.MultiPolygon | None) -> dict[str, object]:
    """The rings of each part of a route's sector, and a better spot for its name."""
    if shape is None or shape.is_empty:
        return {}
    largest = max(shape.geoms, key=lambda part: part.area)
    middle = shapely.get_point(shapely.maximum_inscribed_circle(largest), 0)
    return {
        "sector": [packed(shapely.get_rings(part)) for part in shape.geoms],
        "middle": [middle.y, middle.x],
    }


def _stretches(steps: gpd.GeoDataFrame) -> list[_Stretch]:
    """A stretch for each run of deadhead, and for each run of service along one street."""
    serves = (steps["action"] == "service").to_numpy()
    names = steps["name"].to_numpy()
    changes_action = serves[1:] != serves[:-1]
    serves_another_street = serves[1:] & (names[1:] != names[:-1])
    is_first = np.append(True, changes_action | serves_another_street)
    stretch_of_step = np.cumsum(is_first) - 1

    xy, step = shapely.get_coordinates(steps.geometry.to_numpy(), return_index=True)
    is_new_vertex = np.append(True, step[1:] == step[:-1])
    is_kept = is_new_vertex | is_first[step]
    lines = packed(shapely.linestrings(xy[is_kept], indices=stretch_of_step[step[is_kept]]))
    firsts = np.flatnonzero(is_first)
    times = [None if np.isnan(time) else int(time) for time in steps["clock_s"].to_numpy()]
    return [
        _Stretch(int(serves[first]), names[first], line, times[first])
        for first, line in zip(firsts, lines, strict=True)
    ]


def _unserved(plan: Contents) -> list[dict[str, object]]:
    """The streets and points that are left out or late, by reason, with the commonest reason first."""
    streets = _unserved_or_late(plan)
    points = plan.points[plan.points["route"].isna()]
    counts = Counter([*streets["reason"], *points["reason"]])
    reasons = sorted(counts, key=lambda reason: (-counts[reason], reason))
    return [
        _unserved_group(reason, streets[streets["reason"] == reason], points[points["reason"] == reason])
        for reason in reasons
    ]


def _unserved_or_late(plan: Contents) -> gpd.GeoDataFrame:
    """A street that is never inspected is already among the unserved."""
    late = plan.schedule[(plan.schedule["late_days"] > 0) & plan.schedule["days"].notna()]
    if late.empty:
        return plan.unserved
    reasons = [f"due every {counted(row.every_days, 'day')}, and {row.late_days} late" for row in late.itertuples()]
    return pd.concat([plan.unserved, late.assign(reason=reasons)])


def _unserved_group(reason: str, streets: gpd.GeoDataFrame, points: gpd.GeoDataFrame) -> dict[str, object]:
    """A point with no position is only counted."""
    placed = points[~points.geometry.isna()]
    spots = zip(point_labels(placed, ("street", "housenumber")), placed.geometry, strict=True)
    return {
        "reason": reason,
        "length_m": float(streets["length_m"].sum()),
        "count": len(points),
        "lines": list(zip(streets["name"], packed(streets.geometry.to_numpy()), strict=True)),
        "points": [[label, round(at.y, _DECIMALS), round(at.x, _DECIMALS)] for label, at in spots],
    }

"""map.html of a plan: the planner's overview."""

from pathlib import Path
from typing import Any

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
from arcgis_route_maps.page import build_page, packed, write_page
from arcgis_route_maps.spots import point_labels

_TITLES = {
    "meters": "Meter-reading routes",
    "collect": "Collection routes",
    "sectors": "Sectors",
    "cover": "One tour",
    "inspect": "Inspection calendar",
}
_MOST_VERTICES = 250_000


def write_overview(plan: Contents, path: Path) -> None:
    write_page(path, build_page("overview", _data(plan) | {"files": crew_file_names(plan)}))


def overview_map(plan: Contents) -> folium.Map:
    """With no links to the crews' files, which may not have been written."""
    return build_page("overview", _data(plan) | {"files": None})


def _data(plan: Contents) -> dict[str, Any]:
    summary, service = plan.summary, plan.steps[plan.steps["action"] == "service"]
    colours, steps, stops = route_colours(service), plan.steps.groupby("route"), plan.stops.groupby("route")
    shapes = dict(zip(plan.sectors["sector"], plan.sectors.geometry, strict=True))
    is_compared = "comparison" in summary and not summary["settings"].get("keep_current")
    return {
        "title": _TITLES[summary["job"]],
        **{key: summary[key] for key in ("source", "credit", "totals", "notes", "start", "end", "dumps", "fleet")},
        "home": "Depot" if summary["settings"].get("depot") else "Start",
        "imperial": summary["settings"]["units"] == "us",
        "days": summary.get("days", []),
        "calendar": summary.get("calendar") and summary["calendar"] | {"horizon": summary["horizon_days"]},
        "comparison": summary["comparison"] if is_compared else None,
        "today": _today(plan, colours) if is_compared else None,
        "streets": Backdrop(plan.streets).whole(_MOST_VERTICES),
        "routes": [
            {
                **route,
                "colour": colours[name := route["route"]],
                "stops": [
                    row | {"at": [at.y, at.x]}
                    for row, at in zip(records(stops.get_group(name)), stops.get_group(name).geometry, strict=True)
                ],
                "middle": _middle((own := steps.get_group(name))[own["action"] == "service"].geometry.to_numpy()),
                "stretches": _stretches(own),
                **_sector(shapes.get(name)),
            }
            for route in summary["routes"]
        ],
        "unserved": _unserved(plan),
    }


def _today(plan: Contents, new_colours: dict[str, str]) -> list[dict[str, Any]]:
    """A route that keeps its name keeps its colour."""
    colours, served = route_colours(plan.current) | new_colours, plan.current.groupby("route")
    return [
        {
            **route,
            "colour": colours[route["route"]],
            "stops": [],
            "middle": _middle(lines := served.get_group(route["route"]).geometry.to_numpy()),
            "stretches": [
                [1, *pair] for pair in zip(served.get_group(route["route"])["name"], packed(lines), strict=True)
            ],
        }
        for route in plan.summary["comparison"]["before"]["routes"]
    ]


def _middle(lines: Array) -> list[float]:
    """A spot on the served streets for the route's name."""
    xy = shapely.get_coordinates(shapely.line_interpolate_point(lines, 0.5, normalized=True))
    return xy[np.abs(xy - np.median(xy, axis=0)).sum(axis=1).argmin(), ::-1].round(6).tolist()


def _sector(shape: Any) -> dict[str, Any]:
    """The rings of each part, and a spot for the name."""
    if shape is None or shape.is_empty:
        return {}
    middle = shapely.get_point(shapely.maximum_inscribed_circle(max(shape.geoms, key=lambda part: part.area)), 0)
    return {"sector": [packed(shapely.get_rings(part)) for part in shape.geoms], "middle": [middle.y, middle.x]}


def _unserved(plan: Contents) -> list[dict[str, Any]]:
    """By reason, the commonest first. A point with no position is only counted."""
    points, groups = plan.points[plan.points["route"].isna()], []
    late = plan.schedule[(plan.schedule["late_days"] > 0) & plan.schedule["days"].notna()]
    reasons = [f"due every {counted(row.every_days, 'day')}, and {row.late_days} late" for row in late.itertuples()]
    streets = pd.concat([plan.unserved, late.assign(reason=reasons)]) if reasons else plan.unserved
    for reason in sorted({*streets["reason"], *points["reason"]}):
        lines, spots = streets[streets["reason"] == reason], points[points["reason"] == reason]
        placed = spots[~spots.geometry.isna()]
        labels = point_labels(placed, ("street", "housenumber"))
        groups.append(
            {
                "reason": reason,
                "length_m": float(lines["length_m"].sum()),
                "count": len(spots),
                "lines": list(zip(lines["name"], packed(lines.geometry.to_numpy()), strict=True)),
                "points": [
                    [name, round(at.y, 6), round(at.x, 6)] for name, at in zip(labels, placed.geometry, strict=True)
                ],
            }
        )
    return sorted(groups, key=lambda group: -group["count"] - len(group["lines"]))


def _stretches(steps: gpd.GeoDataFrame) -> list[list[Any]]:
    """[serves, name, line] for each run of steps with the same action along one street."""
    serves, names = (steps["action"] == "service").to_numpy(), steps["name"].to_numpy()
    is_first = np.append(True, (serves[1:] != serves[:-1]) | (serves[1:] & (names[1:] != names[:-1])))
    xy, step = shapely.get_coordinates(steps.geometry.to_numpy(), return_index=True)
    is_kept = np.append(True, step[1:] == step[:-1]) | is_first[step]
    lines = shapely.linestrings(xy[is_kept], indices=(np.cumsum(is_first) - 1)[step[is_kept]])
    return [[int(serves[i]), names[i], line] for i, line in zip(np.flatnonzero(is_first), packed(lines), strict=True)]

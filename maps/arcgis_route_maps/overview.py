"""map.html of a plan: the planner's overview."""

from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.plan.contents import Contents
from arcgis_route.plan.schema import records
from arcgis_route_maps.colours import route_colours
from arcgis_route_maps.page import packed, write_page

_TITLES = {"meters": "Meter-reading routes", "collect": "Collection routes", "sectors": "Sectors"}


def write_overview(plan: Contents, folder: Path) -> None:
    summary, streets, colours = plan.summary, plan.streets, route_colours(plan.steps)
    steps = plan.steps.groupby("route")
    ends = {(stop.route, stop.kind): [stop.geometry.y, stop.geometry.x] for stop in plan.stops.itertuples()}
    missed = plan.points[plan.points["route"].isna() & ~plan.points.geometry.isna()]
    labels = [" ".join(filter(None, row)) for row in missed[_label_columns(plan)].to_numpy()]
    data = {
        "title": _TITLES[summary["job"]],
        **{key: summary[key] for key in ("source", "credit", "totals", "notes", "start", "dumps", "fleet")},
        "returns": "depot" in summary["settings"],
        "days": summary.get("days", []),
        "comparison": None if summary["settings"].get("keep_current") else summary.get("comparison"),
        "streets": packed(streets.geometry[streets["role"] != "minor"].to_numpy()),
        "paths": packed(streets.geometry[streets["role"] == "minor"].to_numpy()),
        "routes": [
            {
                **route,
                "colour": colours[route["route"]],
                "start": ends[route["route"], "start"],
                "end": ends[route["route"], "end"],
                "stops": _stops(plan.stops[plan.stops["route"] == route["route"]]),
                "sector": _sector(plan.sectors[plan.sectors["sector"] == route["route"]]),
                "stretches": _stretches(steps.get_group(route["route"])),
            }
            for route in summary["routes"]
        ],
        "unserved": [
            {"name": row.name, "reason": row.reason, "line": line}
            for row, line in zip(plan.unserved.itertuples(), packed(plan.unserved.geometry.to_numpy()), strict=True)
        ],
        "missed": [
            {"name": label, "reason": reason, "at": [point.y, point.x]}
            for label, reason, point in zip(labels, missed["reason"], missed.geometry, strict=True)
        ],
    }
    write_page(folder / "map.html", "overview", data)


def _stops(stops: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    return [row | {"at": [at.y, at.x]} for row, at in zip(records(stops), stops.geometry, strict=True)]


def _sector(rows: gpd.GeoDataFrame) -> dict[str, Any] | None:
    """The rings of each part, and a spot for the label."""
    if rows.empty or not len(parts := shapely.get_parts(rows.geometry.to_numpy())):
        return None
    middle = shapely.get_point(shapely.maximum_inscribed_circle(max(parts, key=lambda part: part.area)), 0)
    return {"parts": [packed(shapely.get_rings(part)) for part in parts], "middle": [middle.y, middle.x]}


def _label_columns(plan: Contents) -> list[str]:
    """An address, or else the first of the points' own columns."""
    columns = list(plan.points.columns)
    own = columns[: columns.index("route")]
    return [name for name in ("street", "housenumber") if name in own] or own[:1]


def _stretches(steps: gpd.GeoDataFrame) -> list[list[Any]]:
    """[serves, name, line] for each run of steps with the same action along one street."""
    serves, names = (steps["action"] == "service").to_numpy(), steps["name"].to_numpy()
    is_first = np.append(True, (serves[1:] != serves[:-1]) | (serves[1:] & (names[1:] != names[:-1])))
    xy, step = shapely.get_coordinates(steps.geometry.to_numpy(), return_index=True)
    is_kept = np.append(True, step[1:] == step[:-1]) | is_first[step]
    lines = shapely.linestrings(xy[is_kept], indices=(np.cumsum(is_first) - 1)[step[is_kept]])
    return [[int(serves[i]), names[i], line] for i, line in zip(np.flatnonzero(is_first), packed(lines), strict=True)]

"""map.html of `driven`: what was driven, what was missed, and the tracks."""

from pathlib import Path

import geopandas as gpd
import shapely

from arcgis_route.compare.driven.findings import Findings
from arcgis_route.plan.schema import records
from arcgis_route_maps.backdrop import Backdrop
from arcgis_route_maps.page import build_page, packed, packed_xy, write_page
from arcgis_route_maps.spots import point_labels

_MOST_BACKDROP_VERTICES = 200_000
_STREET_COLUMNS = ["name", "route", "status", "reason", "length_m", "missed_m", "points", "driven_by", "driven_at"]


def write_driven_map(findings: Findings, path: Path) -> None:
    summary = findings.summary
    data = {
        **{key: summary[key] for key in ("source", "credit", "notes", "advice", "totals", "routes")},
        "title": "What was driven" if findings.plan.summary["travel"] != "walk" else "What was walked",
        "imperial": summary["units"] == "us",
        "streets": Backdrop(findings.plan.streets).whole(_MOST_BACKDROP_VERTICES),
        "work": _with_lines(findings.streets[[*_STREET_COLUMNS, "geometry"]]),
        "tracks": _with_lines(findings.tracks),
        "marks": _with_lines(findings.marks),
        "points": _points(findings),
    }
    write_page(path, build_page("driven", data))


def _with_lines(layer: gpd.GeoDataFrame) -> list[dict[str, object]]:
    lines = packed(layer.geometry.to_numpy()) if len(layer) else []
    return [row | {"line": line} for row, line in zip(records(layer), lines, strict=True)]


def _points(findings: Findings) -> dict[str, object]:
    """Those that the plan serves, by column."""
    is_served = findings.points["status"].notna().to_numpy()
    points = findings.points[is_served]
    return {
        "line": packed_xy(shapely.get_coordinates(points.geometry.to_numpy())),
        "label": point_labels(findings.plan.points[is_served], ("address", "housenumber", "number", "street")),
        **{name: points[name].tolist() for name in ("route", "status", "driven_by", "driven_at")},
    }

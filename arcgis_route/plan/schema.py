"""A plan's layers and their columns. docs/plan-folder.md says what they mean."""

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array

FIRST_FORMAT = 1
FORMAT_VERSION = 2  # only of a plan that the first release would misread: see docs/plan-folder.md

_TEXT = "object"
_WHOLE = "int64"
_WHOLE_OR_NULL = "Int64"
_NUMBER = "float64"
_FLAG = "bool"

COLUMNS: dict[str, dict[str, str]] = {
    "routes": {
        "route": _TEXT,
        "day": _WHOLE_OR_NULL,
        "date": _TEXT,
        "crew": _WHOLE_OR_NULL,
        "vehicle": _TEXT,
        "length_m": _NUMBER,
        "service_m": _NUMBER,
        "deadhead_m": _NUMBER,
        "duration_s": _NUMBER,
        "load": _NUMBER,
        "points": _WHOLE,
        "u_turns": _WHOLE,
        "trips": _WHOLE,
        "cost": _NUMBER,
        "turn_arounds": _WHOLE_OR_NULL,
        "turns_across": _WHOLE_OR_NULL,
        "depot": _TEXT,
        "end": _TEXT,
        "wait_s": _NUMBER,
    },
    "steps": {
        "route": _TEXT,
        "seq": _WHOLE,
        "trip": _WHOLE,
        "day": _WHOLE_OR_NULL,
        "segment": _TEXT,
        "direction": _TEXT,
        "name": _TEXT,
        "action": _TEXT,
        "side": _TEXT,
        "length_m": _NUMBER,
        "duration_s": _NUMBER,
        "load": _NUMBER,
        "points": _WHOLE,
        "penalty_s": _NUMBER,
        "clock_s": _NUMBER,
        "volume": _NUMBER,
        "streams": _TEXT,
    },
    "stops": {
        "route": _TEXT,
        "kind": _TEXT,
        "name": _TEXT,
        "seq": _WHOLE,
        "time_s": _NUMBER,
        "duration_s": _NUMBER,
        "load": _NUMBER,
        "clock_s": _NUMBER,
        "reason": _TEXT,
        "streams": _TEXT,
    },
    "limits": {
        "rule": _TEXT,
        "segment": _TEXT,
        "direction": _TEXT,
        "next_segment": _TEXT,
        "next_direction": _TEXT,
        "name": _TEXT,
        "hours": _TEXT,
        "from_s": _NUMBER,
        "to_s": _NUMBER,
        "vehicle": _TEXT,
        "speed_kmh": _NUMBER,
        "reason": _TEXT,
    },
    "turn_arounds": {
        "route": _TEXT,
        "seq": _WHOLE,
        "name": _TEXT,
        "kind": _TEXT,
    },
    "pull_outs": {
        "route": _TEXT,
        "seq": _WHOLE_OR_NULL,
        "name": _TEXT,
        "length_m": _NUMBER,
        "walk_s": _NUMBER,
        "load": _NUMBER,
        "points": _WHOLE,
    },
    "obstacles": {
        "cause": _TEXT,
        "detail": _TEXT,
        "name": _TEXT,
        "lost_m": _NUMBER,
    },
    "sectors": {
        "sector": _TEXT,
        "day": _WHOLE_OR_NULL,
        "day_name": _TEXT,
        "duration_s": _NUMBER,
        "length_m": _NUMBER,
        "load": _NUMBER,
        "points": _WHOLE,
        "area_m2": _NUMBER,
        "compactness": _NUMBER,
        "connected": _FLAG,
    },
    "schedule": {
        "segment": _TEXT,
        "name": _TEXT,
        "every_days": _WHOLE,
        "days": _TEXT,
        "late_days": _WHOLE,
        "dates": _TEXT,
        "penalty_h": _NUMBER,
        "length_m": _NUMBER,
    },
    "directions": {
        "route": _TEXT,
        "cue": _WHOLE,
        "seq": _WHOLE,
        "turn": _TEXT,
        "instruction": _TEXT,
        "name": _TEXT,
        "side": _TEXT,
        "length_m": _NUMBER,
        "duration_s": _NUMBER,
        "at_m": _NUMBER,
        "at_s": _NUMBER,
        "load": _NUMBER,
        "points": _WHOLE,
        "clock_s": _NUMBER,
    },
    "current": {
        "route": _TEXT,
        "segment": _TEXT,
        "name": _TEXT,
        "length_m": _NUMBER,
    },
    "moved": {
        "segment": _TEXT,
        "name": _TEXT,
        "length_m": _NUMBER,
        "before": _TEXT,
        "after": _TEXT,
    },
    "unserved": {
        "segment": _TEXT,
        "name": _TEXT,
        "side": _TEXT,
        "length_m": _NUMBER,
        "reason": _TEXT,
    },
    "streets": {
        "segment": _TEXT,
        "name": _TEXT,
        "highway": _TEXT,
        "role": _TEXT,
        "from_node": _WHOLE,
        "to_node": _WHOLE,
        "forward": _FLAG,
        "backward": _FLAG,
        "closed": _TEXT,
        "roundabout": _FLAG,
        "length_m": _NUMBER,
        "speed_kmh": _NUMBER,
        "work": _TEXT,
        "load": _NUMBER,
        "points": _WHOLE,
        "source_id": _TEXT,
    },
    # These follow the points' own columns.
    "points": {
        "route": _TEXT,
        "order": _WHOLE_OR_NULL,
        "segment": _TEXT,
        "side": _TEXT,
        "distance_m": _NUMBER,
        "reason": _TEXT,
    },
}

# The points have these too, but only in a plan that has a clock, or in which a point asks for something.
POINT_TIMES = ("clock_s", "earliest_s", "latest_s")

# A plan from an earlier release lacks these columns. They are then null.
LATER_COLUMNS = {
    "steps": {"penalty_s", "clock_s", "volume", "streams"},
    "stops": {"clock_s", "reason", "streams"},
    "routes": {"turn_arounds", "turns_across", "depot", "end", "wait_s"},
    "streets": {"source_id"},
}

GEOMETRY_TYPES = {
    "routes": "LineString",
    "steps": "LineString",
    "stops": "Point",
    "limits": "LineString",
    "turn_arounds": "Point",
    "pull_outs": "LineString",
    "obstacles": "Point",
    "sectors": "MultiPolygon",
    "schedule": "LineString",
    "directions": "Point",
    "current": "LineString",
    "moved": "LineString",
    "unserved": "LineString",
    "streets": "LineString",
    "points": "Point",
}


def layer(kind: str, geometry: Array | Sequence[shapely.Geometry], /, **columns: object) -> gpd.GeoDataFrame:
    """Build a layer with its columns in order and of their types. Missing text is None.

    Args:
        kind: The layer's name in `COLUMNS`.
        geometry: The shape of each row, in WGS84.
        **columns: For each column, a value for each row or one for all. Columns that the layer does not have are
            dropped, except that the points keep theirs as text.
    """
    types = COLUMNS[kind]
    if kind == "points":
        times = {name: _as_numbers(columns[name]) for name in POINT_TIMES if name in columns and "arrival" in columns}
        columns |= {name: numbers for name, numbers in times.items() if numbers is not None}
        own = {name: _TEXT if times.get(name) is None else _NUMBER for name in columns if name not in types}
        types = own | types
    index = pd.RangeIndex(len(geometry))
    table = {}
    for name, dtype in types.items():
        if dtype == _TEXT:
            texts = pd.Series(columns[name], index=index, dtype=object)
            table[name] = texts.where(texts.notna(), None)
        else:
            table[name] = pd.Series(columns[name], index=index).astype(dtype)
    return gpd.GeoDataFrame(table, geometry=np.asarray(geometry, object), crs="EPSG:4326")


def _as_numbers(values: object) -> Array | None:
    """None if some are text, as in a user's own column of the same name."""
    cells = pd.Series(values, dtype=object).replace("", None)
    numbers = pd.to_numeric(cells, errors="coerce")
    return numbers.to_numpy(float) if numbers.count() == cells.count() else None


def empty_layer(kind: str) -> gpd.GeoDataFrame:
    return layer(kind, [], **{name: [] for name in COLUMNS[kind]})


def with_positions(points: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A layer of points with `latitude` and `longitude` as its last columns, for a file that has no geometry."""
    return points.assign(latitude=points.geometry.y.round(7), longitude=points.geometry.x.round(7))


def records(table: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    """The rows without their geometry, as plain values with None for what is missing."""
    columns = {
        name: table[name].astype(object).where(table[name].notna(), None).tolist()
        for name in table.columns
        if name != "geometry"
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

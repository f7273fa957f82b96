"""The columns of a plan's layers. docs/plan-folder.md says what they mean."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

FORMAT_VERSION = 1

_TEXT = "object"
COLUMNS: dict[str, dict[str, str]] = {
    "routes": {
        **{"route": _TEXT, "day": "Int64", "date": _TEXT, "crew": "Int64", "vehicle": _TEXT},
        **dict.fromkeys(("length_m", "service_m", "deadhead_m", "duration_s", "load"), "float64"),
        **{"points": "int64", "u_turns": "int64", "trips": "int64", "cost": "float64"},
    },
    "steps": {
        **{"route": _TEXT, "seq": "int64", "trip": "int64", "day": "Int64"},
        **dict.fromkeys(("segment", "direction", "name", "action", "side"), _TEXT),
        **{"length_m": "float64", "duration_s": "float64", "load": "float64", "points": "int64"},
    },
    "stops": {
        **{"route": _TEXT, "kind": _TEXT, "name": _TEXT, "seq": "int64"},
        **dict.fromkeys(("time_s", "duration_s", "load"), "float64"),
    },
    "sectors": {
        **{"sector": _TEXT, "day": "Int64", "day_name": _TEXT},
        **dict.fromkeys(("duration_s", "length_m", "load"), "float64"),
        **{"points": "int64", "area_m2": "float64", "compactness": "float64", "connected": "bool"},
    },
    "schedule": {
        **{"segment": _TEXT, "name": _TEXT, "every_days": "int64", "days": _TEXT, "late_days": "int64"},
        **{"dates": _TEXT, "penalty_h": "float64", "length_m": "float64"},
    },
    "directions": {
        **{"route": _TEXT, "cue": "int64", "seq": "int64"},
        **dict.fromkeys(("turn", "instruction", "name", "side"), _TEXT),
        **dict.fromkeys(("length_m", "duration_s", "at_m", "at_s", "load"), "float64"),
        "points": "int64",
    },
    "current": {"route": _TEXT, "segment": _TEXT, "name": _TEXT, "length_m": "float64"},
    "moved": {"segment": _TEXT, "name": _TEXT, "length_m": "float64", "before": _TEXT, "after": _TEXT},
    "unserved": {"segment": _TEXT, "name": _TEXT, "side": _TEXT, "length_m": "float64", "reason": _TEXT},
    "streets": {
        **dict.fromkeys(("segment", "name", "highway", "role"), _TEXT),
        **{"from_node": "int64", "to_node": "int64", "forward": "bool", "backward": "bool", "closed": _TEXT},
        "roundabout": "bool",
        **{
            "length_m": "float64",
            "speed_kmh": "float64",
            "work": _TEXT,
            "load": "float64",
            "points": "int64",
        },
    },
    # These follow the points' own columns.
    "points": {
        **{"route": _TEXT, "order": "Int64", "segment": _TEXT, "side": _TEXT},
        **{"distance_m": "float64", "reason": _TEXT},
    },
}


def layer(kind: str, geometry: Any, /, **columns: Any) -> gpd.GeoDataFrame:
    """A layer with its columns in order and of their types. Missing text is None."""
    own = dict.fromkeys((name for name in columns if kind == "points" and name not in COLUMNS[kind]), _TEXT)
    index = pd.RangeIndex(len(geometry))
    table = {}
    for name, dtype in (own | COLUMNS[kind]).items():
        values = pd.Series(columns[name], index=index, dtype=object if dtype == _TEXT else None)
        table[name] = values.where(values.notna(), None) if dtype == _TEXT else values.astype(dtype)
    return gpd.GeoDataFrame(table, geometry=np.asarray(geometry, object), crs="EPSG:4326")


def empty_layer(kind: str) -> gpd.GeoDataFrame:
    return layer(kind, [], **{name: [] for name in COLUMNS[kind]})


def records(table: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    """The rows without their geometry, as plain values with None for what is missing."""
    columns = {
        name: table[name].astype(object).where(table[name].notna(), None).tolist()
        for name in table.columns
        if name != "geometry"
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

"""A plan's tables as the page draws them. The large ones go column by column, which is far quicker than GeoJSON."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.api.saved import records

_DECIMALS = 6
_DETAIL_DEGREES = 5e-6  # about half a metre
_MAIN_HIGHWAYS = ("motorway", "trunk", "primary", "secondary")
_MAIN, _STREET, _PATH = range(3)  # how boldly a street is drawn; assets/map/streets.js has the same numbers
_STEP_COLUMNS = (
    *("seq", "trip", "segment", "direction", "action", "side"),
    *("length_m", "duration_s", "load", "points", "clock_s", "placed", "turn_around"),
)


def streets_layer(streets: gpd.GeoDataFrame) -> dict[str, object]:
    lines = shapely.simplify(streets.geometry.to_numpy(), _DETAIL_DEGREES, preserve_topology=False)
    is_main = streets["highway"].isin(_MAIN_HIGHWAYS)
    is_path = streets["role"] == "minor"
    return {
        **_columns(streets, ("segment", "name", "forward", "backward")),
        "rank": np.select([is_path, is_main], [_PATH, _MAIN], _STREET).tolist(),
        "vertices": shapely.get_num_coordinates(lines).tolist(),
        "xy": shapely.get_coordinates(lines).round(_DECIMALS).ravel().tolist(),
    }


def steps_layer(steps: gpd.GeoDataFrame) -> dict[str, object]:
    """A step's line is that of its segment."""
    return _columns(steps, _STEP_COLUMNS)


def points_layer(points: gpd.GeoDataFrame) -> dict[str, object]:
    """The page finds a point's route from its kerb, so this layer outlasts most edits."""
    return {
        **_columns(points, ("segment", "side", "reason")),
        "label": _labels(points),
        **_columns(points.assign(x=points.geometry.x, y=points.geometry.y).round(_DECIMALS), ("x", "y")),
    }


def day_changes_layer(points: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    if not {"day_before", "day_after"} <= set(points.columns):
        return []
    days = points[["day_before", "day_after"]]
    changed = points[days.notna().all(axis=1) & (days["day_before"] != days["day_after"])]
    return features(changed[["day_before", "day_after", "route", "geometry"]].assign(label=_labels(changed)))


def features(table: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    """The rows of a small table, each with its GeoJSON geometry as `shape`."""
    shapes = [None if shape is None or shape.is_empty else shape.__geo_interface__ for shape in table.geometry]
    return [row | {"shape": shape} for row, shape in zip(records(table), shapes, strict=True)]


def _labels(points: gpd.GeoDataFrame) -> list[str]:
    """A point is called by its address from the map, or else by the first of the user's own columns."""
    own = list(points.columns[: points.columns.get_loc("route")])
    named_by = [name for name in ("housenumber", "street") if name in own] or own[:2]
    return [" ".join(filter(None, row)) for row in points[named_by].to_numpy()]


def _columns(table: gpd.GeoDataFrame, names: tuple[str, ...]) -> dict[str, object]:
    """Those of these columns that the table has, with None for what is missing."""
    present = [name for name in names if name in table.columns]
    return {name: table[name].astype(object).where(table[name].notna(), None).tolist() for name in present}

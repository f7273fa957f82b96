"""The list of the points that change day, and its file."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.formats.csv_table import read_csv, write_csv
from arcgis_route.plan.schema import layer, records, with_positions

DAY_CHANGES_FILE = "day_changes.csv"

_OUR_COLUMNS = ["day_before", "day_after", "route"]


def with_own_columns(points: gpd.GeoDataFrame, **columns: object) -> gpd.GeoDataFrame:
    """The points with further columns of text after the user's own. One of those in the way gets a suffix."""
    table = points.drop(columns="geometry")
    for name in columns:
        if name in table:
            spare = (f"{name}_input" + (f"_{copy}" if copy > 1 else "") for copy in range(1, len(table.columns) + 2))
            table = table.rename(columns={name: next(free for free in spare if free not in table)})
    return layer("points", points.geometry.to_numpy(), **table, **columns)


def changed_points(points: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Those with different days before and after, with the user's own columns and then ours."""
    before = points["day_before"]
    after = points["day_after"]
    own = [name for name in points.columns[: points.columns.get_loc("route")] if name not in _OUR_COLUMNS]
    changed = points[before.notna() & after.notna() & (before != after)]
    return changed[[*own, *_OUR_COLUMNS, "geometry"]].reset_index(drop=True)


def no_day_changes() -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(pd.DataFrame(columns=_OUR_COLUMNS, dtype=object), geometry=[], crs="EPSG:4326")


def write_day_changes(path: Path, changes: gpd.GeoDataFrame) -> None:
    table = with_positions(changes)
    write_csv(path, [name for name in table.columns if name != "geometry"], records(table))


def read_day_changes(path: Path) -> gpd.GeoDataFrame:
    names, rows = read_csv(path)
    table = pd.DataFrame(rows, columns=names, dtype=object)
    x = pd.to_numeric(table.pop("longitude")).to_numpy(float)
    y = pd.to_numeric(table.pop("latitude")).to_numpy(float)
    return gpd.GeoDataFrame(table, geometry=np.asarray(shapely.points(x, y), object), crs="EPSG:4326")

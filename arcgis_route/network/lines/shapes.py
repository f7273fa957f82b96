"""A layer's geometry as plain lines in WGS84, and the segment table made from them."""

from collections import Counter
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.inputs.projection import is_known, looks_like_degrees, read_crs, to_degrees
from arcgis_route.inputs.table import Table
from arcgis_route.network.geometry import WGS84, lengths_m
from arcgis_route.network.lines.join import Joined

_REPAIRS = {
    "no_line": ("feature", "with no line: left out."),
    "joined_ends": ("line end", "moved to meet another within {tolerance:g} m. --join-tolerance sets that distance."),
    "joined_sides": ("junction", "added where a line ends on another, within {tolerance:g} m."),
    "joined_crossings": ("junction", "added where lines share a vertex. Name a --field level if these are bridges."),
    "slivers": ("line", "no longer than the gap between two ends: merged into its junction."),
    "repeated_parts": ("piece", "of street drawn twice: counted once."),
}


def layer_crs(table: Table, given: Any) -> Any:
    return read_crs(given, "--crs") or (table.crs if is_known(table.crs) else None)


def plain_lines(table: Table, crs: Any) -> tuple[Array, Array]:
    """The single lines, and the row of each."""
    assert table.geometry is not None
    parts, rows = shapely.get_parts(table.geometry, return_index=True)
    parts, within = shapely.get_parts(parts, return_index=True)
    is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
    lines, rows = parts[is_line], rows[within][is_line]
    if not looks_like_degrees(lines) and (crs is None or crs.is_geographic):
        raise InputError(
            f"{table.source} is not in longitude and latitude, and does not say which coordinate system it uses. "
            "Give it by --crs, as in --crs EPSG:2249; for a Shapefile, keep the .prj file beside it."
        )
    lines = shapely.transform(to_degrees(lines, crs), lambda xy: xy.round(7))
    xy, owner = shapely.get_coordinates(lines, return_index=True)
    if len(strays := owner[~(np.abs(xy) <= (180, 90)).all(axis=1)]):
        raise InputError(
            f"{table.source}, feature {table.rows[rows[strays[0]]]}: its line is not on the globe. "
            "Correct the line, or the coordinate system by --crs. Are longitude and latitude swapped?"
        )
    is_long = shapely.length(lines) > 0
    if not is_long.any():
        raise InputError(f"{table.source} has no lines. Give a layer of street centrelines.")
    return shapely.remove_repeated_points(lines[is_long]), rows[is_long]


def segment_table(joined: Joined, streets: pd.DataFrame) -> gpd.GeoDataFrame:
    """`streets` has a row for each line that was joined; lines of one feature share its index and its demand."""
    table, lengths = streets.iloc[joined.parent].copy(), lengths_m(joined.lines)
    table["demand"] *= lengths / pd.Series(lengths, table.index).groupby(level=0).transform("sum").to_numpy()
    same = table.groupby("segment", sort=False)["segment"]
    parts = zip(table["segment"], same.cumcount() + 1, same.transform("size"), strict=True)
    table["segment"] = [f"{name}/{number}" if size > 1 else name for name, number, size in parts]
    table = table.assign(from_node=joined.nodes[:, 0], to_node=joined.nodes[:, 1], length_m=lengths.round(2).clip(0.01))
    return gpd.GeoDataFrame(table.reset_index(drop=True), geometry=joined.lines, crs=WGS84)


def repair_notes(counts: Counter[str], tolerance_m: float) -> list[str]:
    return [
        f"{counted(counts[key], noun)} {rest.format(tolerance=tolerance_m)}"
        for key, (noun, rest) in _REPAIRS.items()
        if counts[key]
    ]

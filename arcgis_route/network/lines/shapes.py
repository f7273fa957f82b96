"""A layer's geometry as plain lines in WGS84, and the segment table made from them."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.layer_file import LINES
from arcgis_route.inputs.projection import is_known, looks_like_degrees, read_crs, to_degrees
from arcgis_route.inputs.table import Table
from arcgis_route.network.geometry import DECIMALS, WGS84, lengths_m
from arcgis_route.network.lines.join import Joined
from arcgis_route.network.street_network import AMOUNT_COLUMNS

_SHORTEST_M = 0.01


class Lines(NamedTuple):
    """A layer's single lines. A feature may have several, or none."""

    shapes: Array  # LineStrings
    feature: Array  # the place in the table of each line's feature

    def where(self, is_kept: Array) -> "Lines":
        """Some of the lines."""
        return Lines(self.shapes[is_kept], self.feature[is_kept])

    def count_missing(self, table: Table) -> int:
        """How many of the table's features have no line."""
        return len(table.rows) - len(set(self.feature))


def layer_crs(table: Table, given: object) -> pyproj.CRS | None:
    """The coordinate system that the user gave, or else the layer's own, if it has one."""
    if chosen := read_crs(given, "--crs"):
        return chosen
    return table.crs if is_known(table.crs) else None


def plain_lines(table: Table, crs: pyproj.CRS | None) -> Lines:
    """Take the lines out of a layer's geometries, in WGS84. Points, polygons and lines of no length are left out."""
    assert table.geometry is not None
    # Twice, since a collection may hold a MultiLineString.
    members, feature_of_member = shapely.get_parts(table.geometry, return_index=True)
    parts, member_of_part = shapely.get_parts(members, return_index=True)
    is_line = (shapely.get_dimensions(parts) == LINES) & ~shapely.is_empty(parts)
    shapes, feature = Lines(parts, feature_of_member[member_of_part]).where(is_line)
    if not looks_like_degrees(shapes) and (crs is None or crs.is_geographic):
        raise InputError(
            f"{table.source} is not in longitude and latitude, and does not say which coordinate system it uses. "
            "Give it by --crs, as in --crs EPSG:2249; for a Shapefile, keep the .prj file beside it."
        )

    shapes = shapely.transform(to_degrees(shapes, crs), lambda xy: xy.round(DECIMALS))
    xy, owner = shapely.get_coordinates(shapes, return_index=True)
    is_on_globe = (np.abs(xy) <= (180, 90)).all(axis=1)
    if not is_on_globe.all():
        stray = feature[owner[~is_on_globe][0]]
        raise InputError(
            f"{table.source}, feature {table.rows[stray]}: its line is not on the globe. "
            "Correct the line, or the coordinate system by --crs. Are longitude and latitude swapped?"
        )
    has_length = shapely.length(shapes) > 0
    if not has_length.any():
        raise InputError(f"{table.source} has no lines. Give a layer of street centrelines.")
    return Lines(shapely.remove_repeated_points(shapes[has_length]), feature[has_length])


def segment_table(joined: Joined, streets: pd.DataFrame) -> gpd.GeoDataFrame:
    """Make `StreetNetwork.segments`. A feature's demand is shared out among its segments by length.

    Args:
        joined: The segments' lines and nodes.
        streets: A row for each line that was joined, indexed by its feature.
    """
    table = streets.iloc[joined.parent].copy()
    length_m = lengths_m(joined.lines)
    feature_length_m = pd.Series(length_m, table.index).groupby(level=0).transform("sum").to_numpy()
    for amount in table.columns.intersection(AMOUNT_COLUMNS):
        table[amount] *= length_m / feature_length_m
    table = table.assign(
        segment=_distinct_ids(table),
        from_node=joined.nodes[:, 0],
        to_node=joined.nodes[:, 1],
        length_m=length_m.round(2).clip(_SHORTEST_M),
    )
    return gpd.GeoDataFrame(table.reset_index(drop=True), geometry=joined.lines, crs=WGS84)


def _distinct_ids(table: pd.DataFrame) -> list[str]:
    """Segments that share the id f7 become f7/1, f7/2 and so on."""
    groups = table.groupby("segment", sort=False)["segment"]
    rows = zip(table["segment"], groups.cumcount() + 1, groups.transform("size"), strict=True)
    return [f"{name}/{number}" if sharing > 1 else name for name, number, sharing in rows]

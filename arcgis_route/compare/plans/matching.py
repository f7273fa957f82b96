"""Find the same streets and points in two plans. Ids change when a street is cut, so they are matched by position."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.contents import Contents

_METRES_PER_DEGREE = 111_200
_PIECE_M = 20
_ROUNDING_M = 0.05
_SAME_LINE_M = 0.5
_SAME_STREET_M = 12  # where the plans were made on different maps
_ON_THE_SAME_MAP = 0.5  # the share of the pieces near a street of the other plan that then lie right on it
_LEAST_ALIGNMENT = 0.7  # the cosine of the angle beyond which a line is a crossing street
_HEADING_M = 0.01
_POSITION_DECIMALS = 7  # as points.csv has them


class Sheet(NamedTuple):
    """A flat map, in metres, that is true to shape about one latitude. It does for matching and drawing a town."""

    latitude: float

    @classmethod
    def of(cls, plan: Contents) -> "Sheet":
        _, south, _, north = plan.routes.total_bounds
        return cls((south + north) / 2)

    def to_metres(self, shapes: Array) -> Array:
        return shapely.transform(shapes, lambda xy: xy * self._scale)

    def to_degrees(self, shapes: Array) -> Array:
        return shapely.transform(shapes, lambda xy: xy / self._scale)

    @property
    def _scale(self) -> Array:
        return _METRES_PER_DEGREE * np.array([np.cos(np.radians(self.latitude)), 1])


def served_steps(plan: Contents) -> gpd.GeoDataFrame:
    return plan.steps[plan.steps["action"] == "service"].reset_index(drop=True)


def lay_over(own: gpd.GeoDataFrame, other: gpd.GeoDataFrame, sheet: Sheet) -> pd.DataFrame:
    """Cut one plan's served steps into short pieces, and find the route of the other plan that serves each.

    Returns:
        A row for each piece, with its `step` of `own`, its `line` in metres, its `length_m`, and the `other` route or
        None. Where the other plan has a route for each kerb, the piece has two rows, which share its length.
    """
    pieces, steps = _pieces(sheet.to_metres(own.geometry.to_numpy()))
    # Lengths are shares of the plan's own, so that they add up to its totals.
    drawn_m = shapely.length(pieces)
    lengths_m = own["length_m"].to_numpy()[steps] * drawn_m / np.bincount(steps, drawn_m)[steps]
    table = pd.DataFrame({"step": steps, "line": pieces, "length_m": lengths_m})

    table = table.join(_other_routes(pieces, own["side"].to_numpy()[steps], other, sheet))
    table["length_m"] /= table.groupby(level=0)["step"].transform("size")
    table["other"] = table["other"].astype(object).where(table["other"].notna(), None)
    return table.reset_index(drop=True)


def same_points(a: Contents, b: Contents) -> pd.DataFrame:
    """A row for each point that either plan serves, with its route in `a` and in `b`, or NaN where it has none."""
    return pd.concat({"a": _routes_by_position(a), "b": _routes_by_position(b)}, axis=1).reset_index(drop=True)


def _pieces(lines: Array) -> tuple[Array, Array]:
    """Straight pieces of some length, and the line that each is from."""
    xy, line = shapely.get_coordinates(shapely.segmentize(lines, _PIECE_M), return_index=True)
    is_piece = (line[1:] == line[:-1]) & (np.hypot(*np.diff(xy, axis=0).T) > _HEADING_M)
    ends = np.stack([xy[:-1][is_piece], xy[1:][is_piece]], axis=1)
    return shapely.linestrings(ends), line[1:][is_piece]


def _other_routes(pieces: Array, sides: Array, other: gpd.GeoDataFrame, sheet: Sheet) -> pd.Series:
    """By piece, the routes of the nearest steps that run along it and serve the same kerb."""
    lines = sheet.to_metres(other.geometry.to_numpy())
    middles = shapely.centroid(pieces)
    piece, step = shapely.STRtree(lines).query(middles, "dwithin", _SAME_STREET_M)
    apart_m = shapely.distance(middles[piece], lines[step])

    own_headings = _headings(pieces, middles)[piece]
    alignment = (own_headings * _headings(lines[step], middles[piece])).sum(axis=1)
    is_aligned = np.abs(alignment) > _LEAST_ALIGNMENT

    other_sides = other["side"].to_numpy()[step]
    is_same_side = (other_sides == sides[piece]) ^ (alignment < 0)
    is_same_kerb = (other_sides == "both") | (sides[piece] == "both") | is_same_side

    found = pd.DataFrame({"piece": piece, "other": other["route"].to_numpy()[step], "apart_m": apart_m})
    found = found[is_aligned & is_same_kerb]
    nearest_m = found.groupby("piece")["apart_m"].transform("min")
    is_kept = found["apart_m"] <= nearest_m + _ROUNDING_M
    if (nearest_m <= _SAME_LINE_M).mean() > _ON_THE_SAME_MAP:
        is_kept &= nearest_m <= _SAME_LINE_M
    return found[is_kept].drop_duplicates(["piece", "other"]).set_index("piece")["other"]


def _headings(lines: Array, near: Array) -> Array:
    """The direction of each line where it is nearest to its point, as a vector of length 1."""
    along_m = shapely.line_locate_point(lines, near)
    behind = shapely.line_interpolate_point(lines, (along_m - _HEADING_M).clip(0))
    ahead = shapely.line_interpolate_point(lines, along_m + _HEADING_M)
    vectors = shapely.get_coordinates(ahead) - shapely.get_coordinates(behind)
    return vectors / np.hypot(*vectors.T).clip(_HEADING_M / 100)[:, None]


def _routes_by_position(plan: Contents) -> pd.Series:
    """Several points on one spot, such as the flats of a block, are told apart by their order."""
    served = plan.points[plan.points["route"].notna()]
    spots = pd.DataFrame(shapely.get_coordinates(served.geometry.to_numpy()), columns=["x", "y"])
    spots = spots.round(_POSITION_DECIMALS)
    spots["nth"] = spots.groupby(["x", "y"]).cumcount()
    return pd.Series(served["route"].to_numpy(), pd.MultiIndex.from_frame(spots), dtype=object)

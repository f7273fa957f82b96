"""Find where along the streets the work ends: at a boundary, or past the last house."""

from itertools import pairwise

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import NO_SEGMENT, Attachment
from arcgis_route.network.cut import Cuts, near_vertex
from arcgis_route.network.street_network import StreetNetwork

_SHORTEST_PIECE_M = 20
_SNAP_M = 5  # how far a cut at the boundary may move, to fall on a vertex
_LONGEST_EMPTY_M = 200


def is_inside(network: StreetNetwork, boundary: shapely.Geometry | None) -> Array:
    """Mark the segments that lie inside the boundary, or all of them if there is none.

    Each is judged at its middle, so that districts which share a border share no segment.
    """
    lines = network.column("geometry")
    if boundary is None:
        return np.ones(len(lines), bool)
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    return shapely.intersects(boundary, middles)


def boundary_cuts(network: StreetNetwork, boundary: shapely.Geometry) -> Cuts:
    """Cut where streets cross the boundary, unless that would leave a sliver."""
    outline = boundary.boundary
    shapely.prepare(outline)
    crossing_segments = np.flatnonzero(shapely.intersects(outline, network.column("geometry")))
    cuts: Cuts = {}
    for segment in crossing_segments.tolist():
        length_m = network.lines_m[segment].length
        last_cut_m = 0.0
        cuts[segment] = []
        for along_m in _crossings_m(network, segment, outline):
            if last_cut_m + _SHORTEST_PIECE_M <= along_m <= length_m - _SHORTEST_PIECE_M:
                cuts[segment].append(near_vertex(network, segment, along_m / length_m, _SNAP_M))
                last_cut_m = along_m
    return cuts


def _crossings_m(network: StreetNetwork, segment: int, outline: shapely.Geometry) -> list[float]:
    """How far along the segment it meets the outline, in order."""
    shared = shapely.intersection(network.column("geometry")[segment], outline)
    crossings = shapely.points(shapely.get_coordinates(shared))
    along_m = shapely.line_locate_point(network.lines_m[segment], network.plane.to_metres(crossings))
    return np.sort(along_m).tolist()


def empty_stretch_cuts(network: StreetNetwork, points: Attachment) -> Cuts:
    """Cut off long stretches with no points, so that one house does not make a whole country road work."""
    length_m = network.column("length_m")
    is_on_long_segment = (points.segment != NO_SEGMENT) & (length_m[points.segment] > _LONGEST_EMPTY_M)
    by_segment = pd.Series(points.position[is_on_long_segment]).groupby(points.segment[is_on_long_segment])
    cuts: Cuts = {}
    for segment, positions in by_segment:
        ends = _ends_of_empty_stretches(sorted(positions), length_m[segment])
        cuts[segment] = [near_vertex(network, segment, end, _SHORTEST_PIECE_M / 2) for end in ends]
    return cuts


def _ends_of_empty_stretches(positions: list[float], length_m: float) -> list[float]:
    """Where the long stretches between these sorted positions begin and end. Each point keeps a margin of street."""
    margin = _SHORTEST_PIECE_M / length_m
    ends = []
    # An imagined point beyond each end of the segment lets a stretch run right up to that end.
    for before, after in pairwise([-margin, *positions, 1 + margin]):
        empty_m = (after - before - 2 * margin) * length_m
        if empty_m > _LONGEST_EMPTY_M:
            ends += [before + margin, after - margin]
    return ends

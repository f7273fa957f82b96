"""Where along the streets the work ends: at a boundary, or past the last house."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import NO_SEGMENT, Attachment
from arcgis_route.network.cut import Cuts, near_vertex
from arcgis_route.network.street_network import StreetNetwork

_SHORTEST_PIECE_M = 20
_SNAP_M = 5
_LONGEST_EMPTY_M = 200


def is_inside(network: StreetNetwork, boundary: Any) -> Array:
    """Judged at each segment's middle, so that districts which share a border share no segment."""
    lines = network.column("geometry")
    if boundary is None:
        return np.ones(len(lines), bool)
    return shapely.intersects(boundary, shapely.line_interpolate_point(lines, 0.5, normalized=True))


def boundary_cuts(network: StreetNetwork, boundary: Any) -> Cuts:
    """Cut where streets cross the boundary, unless that would leave a sliver."""
    lines, outline = network.column("geometry"), boundary.boundary
    shapely.prepare(outline)
    cuts = {}
    for segment in np.flatnonzero(shapely.intersects(outline, lines)).tolist():
        line = network.lines_m[segment]
        crossings = shapely.points(shapely.get_coordinates(shapely.intersection(lines[segment], outline)))
        marks = [0.0]
        for along in np.sort(shapely.line_locate_point(line, network.plane.to_metres(crossings))).tolist():
            if marks[-1] + _SHORTEST_PIECE_M <= along <= line.length - _SHORTEST_PIECE_M:
                marks.append(along)
        cuts[segment] = [near_vertex(network, segment, along / line.length, _SNAP_M) for along in marks[1:]]
    return cuts


def empty_stretch_cuts(network: StreetNetwork, points: Attachment) -> Cuts:
    """Cut off long stretches with no points, so that one house does not make a whole country road work."""
    lengths, cuts = network.column("length_m"), {}
    is_long = (points.segment != NO_SEGMENT) & (lengths[points.segment] > _LONGEST_EMPTY_M)
    for segment, positions in pd.Series(points.position[is_long]).groupby(points.segment[is_long]):
        margin, marks = _SHORTEST_PIECE_M / lengths[segment], []
        for begin, end in pairwise([-margin, *sorted(positions), 1 + margin]):
            if (end - begin - 2 * margin) * lengths[segment] > _LONGEST_EMPTY_M:
                marks += [begin + margin, end - margin]
        cuts[segment] = [near_vertex(network, segment, mark, _SHORTEST_PIECE_M / 2) for mark in marks]
    return cuts

"""What the shape of one-way streets shows of the driving side. A vote is true where traffic keeps left."""

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.network.street_network import StreetNetwork

_SMALLEST_RING_M2 = 10  # a scrap of a roundabout that encloses less has no clear sense
_NARROWEST_MEDIAN_M = 3  # between the lines of the two carriageways
_WIDEST_MEDIAN_M = 40
_SHORTEST_CARRIAGEWAY_M = 30
_OPPOSED_COSINE = -0.95


def roundabout_votes(network: StreetNetwork, is_counted: Array) -> Array:
    """For each roundabout among these segments, whether it runs clockwise."""
    segments = np.flatnonzero(is_counted & _is_one_way(network) & network.column("roundabout"))
    if not len(segments):
        return np.zeros(0, bool)
    tails = network.column("from_node")[segments]
    heads = network.column("to_node")[segments]
    links = sparse.csr_array((np.ones(len(segments)), (tails, heads)), (network.node_count, network.node_count))
    _, ring_of_node = sparse.csgraph.connected_components(links, directed=False)

    xy, line = shapely.get_coordinates(_as_driven(network, segments), return_index=True)
    _, ring = np.unique(ring_of_node[tails][line], return_inverse=True)
    x, y = (xy - pd.DataFrame(xy).groupby(ring).transform("mean").to_numpy()).T
    swept_m2 = (x[:-1] * y[1:] - x[1:] * y[:-1]) / 2  # positive anticlockwise
    area_m2 = np.bincount(ring[1:], np.where(line[1:] == line[:-1], swept_m2, 0))
    return area_m2[np.abs(area_m2) >= _SMALLEST_RING_M2] < 0


def divided_road_votes(network: StreetNetwork, is_counted: Array) -> Array:
    """For each named road with two carriageways among these segments, whether the oncoming one is on the right."""
    is_long = network.column("length_m") >= _SHORTEST_CARRIAGEWAY_M
    is_named = network.column("name") != ""
    segments = np.flatnonzero(is_counted & _is_one_way(network) & is_long & is_named & ~network.column("roundabout"))
    lines = _as_driven(network, segments)
    names = network.column("name")[segments]
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    one, other = shapely.STRtree(lines).query(middles, "dwithin", _WIDEST_MEDIAN_M)
    is_pair = (one != other) & (names[one] == names[other])
    one = one[is_pair]
    other = other[is_pair]

    here, heading = _course(lines[one], shapely.length(lines[one]) / 2)
    there, other_heading = _course(lines[other], shapely.line_locate_point(lines[other], middles[one]))
    across = there - here
    to_the_right_m = heading[:, 1] * across[:, 0] - heading[:, 0] * across[:, 1]
    is_opposed = (heading * other_heading).sum(axis=1) < _OPPOSED_COSINE
    is_twin = is_opposed & (np.abs(to_the_right_m) > _NARROWEST_MEDIAN_M)
    balance = pd.Series(np.sign(to_the_right_m[is_twin])).groupby(names[one[is_twin]]).sum().to_numpy()
    return balance[balance != 0] > 0


def _is_one_way(network: StreetNetwork) -> Array:
    return network.column("forward") != network.column("backward")


def _as_driven(network: StreetNetwork, segments: Array) -> Array:
    """The lines of one-way segments on the plane, each in its direction of travel."""
    lines = network.plane.to_metres(network.column("geometry")[segments])
    return np.where(network.column("forward")[segments], lines, shapely.reverse(lines))


def _course(lines: Array, along_m: Array) -> tuple[Array, Array]:
    """The position this far along each line, and the direction there as a vector of length 1."""
    behind = shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(along_m - 1, 0)))
    ahead = shapely.get_coordinates(shapely.line_interpolate_point(lines, along_m + 1))
    step = ahead - behind
    return (behind + ahead) / 2, step / np.maximum(np.hypot(*step.T), 1e-9)[:, None]

"""The elastic net (3.2): a ring of points is drawn out from the convex hull until it passes every city."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel

# K is the reach of a city's pull, as a share of the map's width. It shrinks from round to round.
_FIRST_K = 0.35
_K_RATE = 0.9
_LAST_K = 0.004  # cut by a tenth each round, K would never reach the thesis's zero
_ITERATIONS = 10  # in each round
_CITIES_PER_NEW_POINT = 25  # each round adds one point to the ring, and one more for so many cities
_NEGLIGIBLE_EXPONENT = 12
_TINY = 1e-30  # keeps an edge of no length from dividing by zero

# The columns of the array `work`, which has a row for each point. Its first two are the pull east and north.
_WEIGHT_SUM = 2  # the point's weights for all the cities together
_WEIGHT = 3  # its weight for the city at hand
_WORK_COLUMNS = 4


class Forces(NamedTuple):
    alpha: float  # the cities' pull on the ring
    beta: float  # the ring's own tension


def forces(cities: int) -> Forces:
    """The column of Table 2 that is nearest to the problem's size. The constants above are from that table too."""
    if cities < 63:
        return Forces(alpha=0.25, beta=0.1)
    if cities < 88:
        return Forces(alpha=0.4, beta=0.05)
    return Forces(alpha=0.6, beta=0.05)


def elastic_order(xy: Array, alpha: float, beta: float) -> Array:
    """The cities in order round the ring, from city 0. Each goes to its nearest spot on it, so none is missed."""
    if len(xy) <= 3:
        return np.arange(len(xy))
    width = np.ptp(xy, axis=0).max() or 1
    cities = (xy - xy.min(axis=0)) / width
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(cities)))
    if len(hull) > 2:  # a polygon repeats its first corner
        hull = hull[:-1]
    ring = np.empty((2 * len(xy), 2))
    ring[: len(hull)] = hull
    spots = np.empty(len(xy))
    _stretch(cities, ring, len(hull), alpha, beta, np.empty((len(ring), _WORK_COLUMNS)), spots)
    order = np.argsort(spots, kind="stable")
    return np.roll(order, -int(np.argmin(order)))


@kernel
def _stretch(cities: Array, ring: Array, size: int, alpha: float, beta: float, work: Array, spots: Array) -> None:
    """Run the net, whose points are the first `size` rows of `ring`, and fill in each city's spot on it."""
    k = _FIRST_K
    wanted_size = len(cities)
    while k > _LAST_K:
        while size < min(wanted_size, len(ring)):
            _halve_longest_edge(ring, size)
            size += 1
        for _ in range(_ITERATIONS):
            _sum_pulls(cities, ring, size, k, work)
            _move_points(ring, size, alpha, beta, k, work)
        k *= _K_RATE
        wanted_size += 1 + len(cities) // _CITIES_PER_NEW_POINT
    for city in range(len(cities)):
        spots[city] = _spot_on_ring(ring, size, cities[city, 0], cities[city, 1])


@inner
def _halve_longest_edge(ring: Array, size: int) -> None:
    """Put a new point in the middle of it."""
    at = 0
    longest = -1.0
    for j in range(size):
        following = (j + 1) % size
        length = (ring[j, 0] - ring[following, 0]) ** 2 + (ring[j, 1] - ring[following, 1]) ** 2
        if length > longest:
            at = j
            longest = length
    for axis in range(2):
        middle = (ring[at, axis] + ring[(at + 1) % size, axis]) / 2
        for j in range(size, at + 1, -1):
            ring[j, axis] = ring[j - 1, axis]
        ring[at + 1, axis] = middle


@inner
def _sum_pulls(cities: Array, ring: Array, size: int, k: float, work: Array) -> None:
    """Each city shares one unit of pull among the points. This and `_move_points` are equations I to III."""
    for j in range(size):
        work[j, 0] = 0
        work[j, 1] = 0
        work[j, _WEIGHT_SUM] = 0
    for city in range(len(cities)):
        x = cities[city, 0]
        y = cities[city, 1]
        total = _weigh_points(ring, size, x, y, k, work)
        for j in range(size):
            if work[j, _WEIGHT]:
                share = work[j, _WEIGHT] / total
                work[j, 0] += share * (x - ring[j, 0])
                work[j, 1] += share * (y - ring[j, 1])
                work[j, _WEIGHT_SUM] += share


@inner
def _weigh_points(ring: Array, size: int, x: float, y: float, k: float, work: Array) -> float:
    """Set each point's weight for the city at (x, y), and return their sum.

    They are relative to the nearest point's, or all of a far city's weights would round to zero.
    """
    least_exponent = np.inf
    for j in range(size):
        exponent = ((x - ring[j, 0]) ** 2 + (y - ring[j, 1]) ** 2) / (2 * k * k)
        work[j, _WEIGHT] = exponent  # kept here until the least is known
        least_exponent = min(least_exponent, exponent)
    total = 0.0
    for j in range(size):
        exponent = work[j, _WEIGHT] - least_exponent
        work[j, _WEIGHT] = math.exp(-exponent) if exponent < _NEGLIGIBLE_EXPONENT else 0
        total += work[j, _WEIGHT]
    return total


@inner
def _move_points(ring: Array, size: int, alpha: float, beta: float, k: float, work: Array) -> None:
    """Add the ring's tension to the pull on each point, and then move all the points at once."""
    for j in range(size):
        damping = max(alpha * work[j, _WEIGHT_SUM], 1)  # a point in a crowd of cities would overshoot them
        for axis in range(2):
            tension = ring[(j + 1) % size, axis] - 2 * ring[j, axis] + ring[(j + size - 1) % size, axis]
            work[j, axis] = alpha * work[j, axis] / damping + beta * k * tension
    for j in range(size):
        ring[j, 0] += work[j, 0]
        ring[j, 1] += work[j, 1]


@inner
def _spot_on_ring(ring: Array, size: int, x: float, y: float) -> float:
    """Where the ring comes nearest to (x, y): the number of an edge, plus the share of its length."""
    spot = 0.0
    least = np.inf
    for j in range(size):
        east = ring[(j + 1) % size, 0] - ring[j, 0]
        north = ring[(j + 1) % size, 1] - ring[j, 1]
        share = ((x - ring[j, 0]) * east + (y - ring[j, 1]) * north) / (east * east + north * north + _TINY)
        share = min(max(share, 0), 1)
        apart = (ring[j, 0] + share * east - x) ** 2 + (ring[j, 1] + share * north - y) ** 2
        if apart < least:
            spot = j + share
            least = apart
    return spot

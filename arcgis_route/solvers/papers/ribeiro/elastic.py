"""The elastic net (3.2): a ring is drawn out from the convex hull until it passes every city."""

import math

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel

_FIRST_K, _K_RATE, _ITERATIONS = 0.35, 0.9, 10  # Table 2
_LAST_K = 0.004  # cut by a tenth each round, K would never reach the thesis's zero
_NEGLIGIBLE = 12  # an exponent


def forces(cities: int) -> tuple[float, float]:
    """Alpha and beta, from the column of Table 2 that is nearest to the problem's size."""
    return (0.25, 0.1) if cities < 63 else (0.4, 0.05) if cities < 88 else (0.6, 0.05)


def elastic_order(xy: Array, alpha: float, beta: float) -> Array:
    """The cities in order round the ring, from city 0. Each goes to its nearest spot on it, so none is missed."""
    if len(xy) <= 3:
        return np.arange(len(xy))
    cities = (xy - xy.min(axis=0)) / (np.ptp(xy, axis=0).max() or 1)
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(cities)))
    hull = hull[:-1] if len(hull) > 2 else hull
    ring, places = np.empty((2 * len(xy), 2)), np.empty(len(xy))
    ring[: len(hull)] = hull
    _stretch(cities, ring, len(hull), alpha, beta, np.empty((len(ring), 4)), places)
    order = np.argsort(places, kind="stable")
    return np.roll(order, -int(np.argmin(order)))


@kernel
def _stretch(cities: Array, ring: Array, size: int, alpha: float, beta: float, work: Array, places: Array) -> None:
    k, wanted = _FIRST_K, len(cities)
    while k > _LAST_K:
        while size < min(wanted, len(ring)):
            size = _add_point(ring, size)
        for _ in range(_ITERATIONS):
            _displace(cities, ring, size, alpha, beta, k, work)
        k, wanted = k * _K_RATE, wanted + 1 + len(cities) // 25
    for i in range(len(cities)):
        places[i] = _place_on_ring(ring, size, cities[i, 0], cities[i, 1])


@inner
def _add_point(ring: Array, size: int) -> int:
    """Halve the longest edge."""
    at, longest = 0, -1.0
    for j in range(size):
        length = (ring[j, 0] - ring[(j + 1) % size, 0]) ** 2 + (ring[j, 1] - ring[(j + 1) % size, 1]) ** 2
        if length > longest:
            at, longest = j, length
    for axis in range(2):
        middle = (ring[at, axis] + ring[(at + 1) % size, axis]) / 2
        for j in range(size, at + 1, -1):
            ring[j, axis] = ring[j - 1, axis]
        ring[at + 1, axis] = middle
    return size + 1


@inner
def _displace(cities: Array, ring: Array, size: int, alpha: float, beta: float, k: float, work: Array) -> None:
    """Equations I to III. `work[j]` is the pull on point j east and north, the sum of its weights, and one weight."""
    for j in range(size):
        work[j, 0] = work[j, 1] = work[j, 2] = 0
    for i in range(len(cities)):
        nearest, total = np.inf, 0.0
        for j in range(size):
            work[j, 3] = ((cities[i, 0] - ring[j, 0]) ** 2 + (cities[i, 1] - ring[j, 1]) ** 2) / (2 * k * k)
            nearest = min(nearest, work[j, 3])
        for j in range(size):  # relative to the nearest point, or all of a far city's weights would round to zero
            work[j, 3] = math.exp(nearest - work[j, 3]) if work[j, 3] - nearest < _NEGLIGIBLE else 0
            total += work[j, 3]
        for j in range(size):
            if work[j, 3]:
                weight = work[j, 3] / total
                work[j, 0] += weight * (cities[i, 0] - ring[j, 0])
                work[j, 1] += weight * (cities[i, 1] - ring[j, 1])
                work[j, 2] += weight
    for j in range(size):
        for axis in range(2):
            tension = ring[(j + 1) % size, axis] - 2 * ring[j, axis] + ring[(j + size - 1) % size, axis]
            # A point in a crowd of cities would otherwise overshoot them.
            work[j, axis] = alpha * work[j, axis] / max(alpha * work[j, 2], 1) + beta * k * tension
    for j in range(size):
        ring[j, 0] += work[j, 0]
        ring[j, 1] += work[j, 1]


@inner
def _place_on_ring(ring: Array, size: int, x: float, y: float) -> float:
    place, least = 0.0, np.inf
    for j in range(size):
        east, north = ring[(j + 1) % size, 0] - ring[j, 0], ring[(j + 1) % size, 1] - ring[j, 1]
        share = ((x - ring[j, 0]) * east + (y - ring[j, 1]) * north) / (east * east + north * north + 1e-30)
        share = min(max(share, 0), 1)
        apart = (ring[j, 0] + share * east - x) ** 2 + (ring[j, 1] + share * north - y) ** 2
        if apart < least:
            place, least = j + share, apart
    return place

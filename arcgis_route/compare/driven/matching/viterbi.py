"""The likeliest place on the streets for each fix, by a hidden Markov model (Newson and Krumm 2009).

A cost is minus the logarithm of a likelihood. Ours differs from the paper's model in three ways. Its distributions have
long tails, because a crew doubles back and a cheap receiver strays. A fix may lie on no street, as in a yard. And a
street of the plan is likelier than the one beside it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.compare.driven.matching.planned_paths import PlannedPaths
from arcgis_route.compare.driven.matching.street_graph import Paths, Places, StreetGraph
from arcgis_route.compare.driven.matching.tracks import Stays, Track, stays_of

_NOISE_RANGE_M = (5.0, 25.0)  # the least allows for the width of a street and the errors of the map
_NOISE_SOUGHT_WITHIN_M = 60
_NOISE_SAMPLE = 500  # fixes
_MEDIAN_TO_DEVIATION = 1.4826
_STAY_NOISES = 2.0  # fixes within so many deviations of each other are one sighting
_SEARCH_NOISES = 6.0
_MOST_CANDIDATES = 8
_TAIL_DEGREES = 6  # of Student's t, for a fix's distance from its street

_OFF_STREET_COST = 6.5  # for each sighting
_LEAVING_COST = 4.0  # for going off the streets, and again for coming back
_JUMP_COST = 16.0  # for getting from one place to the next by no way that the map has
_UNPLANNED_COST = 0.7  # for each sighting on a street that no route takes
_DETOUR_SHAPE = 3.0
_DETOUR_M_PER_S = 0.5  # the longer between two fixes, the more the way between them may wind

_CHUNK = 150  # sightings that share one table of shortest paths
_MARGIN_M = 200
_WIDEST_MARGIN_M = 1500
NO_STREET = -1


class Habits(NamedTuple):
    """How a kind of crew moves."""

    top_speed_ms: float  # no way between two fixes is believed if it needs much more
    kerb_m: float = 0  # how far from the middle of a street it may work that street


HABITS = {
    "drive": Habits(top_speed_ms=33),
    "walk": Habits(top_speed_ms=15, kerb_m=10),  # a reader may be driven from street to street
    "rail": Habits(top_speed_ms=50),
}


class Matched(NamedTuple):
    """A track's sightings, each of which is a fix or a few that lie together."""

    stays: Stays
    places: Places  # the segment is NO_STREET for one that is off the streets
    noise_m: float  # the standard deviation of a fix, in each direction


def match(graph: StreetGraph, planned: PlannedPaths, track: Track, habits: Habits) -> Matched:
    """Place a track on the streets."""
    noise_m = _noise_m(graph, track.xy)
    stays = stays_of(track, _STAY_NOISES * noise_m)
    candidates = _candidates(graph, planned, stays.xy, noise_m, habits.kerb_m)
    bounds = candidates.bounds.tolist()

    came_from = []  # for each sighting after the first, the best candidate before each of its own
    costs = candidates.costs[: bounds[1]]
    for at, moves in enumerate(_move_costs(graph, stays, candidates, noise_m, habits.top_speed_ms), 1):
        totals = costs[:, None] + moves
        came_from.append(totals.argmin(axis=0))
        costs = totals.min(axis=0) + candidates.costs[bounds[at] : bounds[at + 1]]

    chosen = [int(costs.argmin())]
    for best_before in reversed(came_from):
        chosen.append(best_before[chosen[-1]])
    return Matched(stays, candidates.places.take(candidates.bounds[:-1] + chosen[::-1]), noise_m)


def chunks(count: int) -> Iterator[slice]:
    """Runs of sightings, each of which begins with the last of the one before."""
    for first in range(0, count - 1, _CHUNK):
        yield slice(first, min(first + _CHUNK + 1, count))


def segments_between(graph: StreetGraph, xy: Array, on_segments: Array) -> Array:
    """The segments that a way between consecutive positions may take, with those that the positions are on."""
    straight_m = np.hypot(*np.diff(xy, axis=0).T)
    return np.union1d(graph.around(xy, np.minimum(_MARGIN_M + straight_m / 2, _WIDEST_MARGIN_M)), on_segments)


def excess_speed(way_m: Array, elapsed_s: Array, noise_m: float, top_speed_ms: float) -> Array:
    """The speed that each way needs, as a multiple of the top speed, less one. It is 0 if the way can be done."""
    return np.maximum(way_m / (top_speed_ms * elapsed_s + _SEARCH_NOISES * noise_m) - 1, 0)


def _noise_m(graph: StreetGraph, xy: Array) -> float:
    """Judged by the fixes' distances from the nearest street. Those of a parked vehicle count for little."""
    moving = xy[np.append(True, np.hypot(*np.diff(xy, axis=0).T) > _NOISE_RANGE_M[0])]
    sample = moving[:: len(moving) // _NOISE_SAMPLE + 1]
    nearby = graph.near(sample, _NOISE_SOUGHT_WITHIN_M)
    if not len(nearby.position):
        return _NOISE_RANGE_M[0]
    nearest_m = np.minimum.reduceat(nearby.distance_m, np.unique(nearby.position, return_index=True)[1])
    return float(np.clip(_MEDIAN_TO_DEVIATION * np.median(nearest_m), *_NOISE_RANGE_M))


class _Candidates(NamedTuple):
    """The places where the sightings may be, in their order. The last of each is off the streets."""

    bounds: Array  # the first of each sighting, and then their number
    places: Places
    costs: Array


def _candidates(graph: StreetGraph, planned: PlannedPaths, xy: Array, noise_m: float, kerb_m: float) -> _Candidates:
    nearby = graph.near(xy, _SEARCH_NOISES * noise_m + kerb_m)
    segment = nearby.places.segment
    from_kerb_m = np.maximum(nearby.distance_m - kerb_m, nearby.distance_m / 3)  # the nearer street still wins
    off_m = np.where(planned.is_served[segment], from_kerb_m, nearby.distance_m)
    costs = (_TAIL_DEGREES + 1) / 2 * np.log1p((off_m / noise_m) ** 2 / _TAIL_DEGREES)
    costs += np.where(planned.is_planned[segment], 0, _UNPLANNED_COST)
    found = np.bincount(nearby.position, minlength=len(xy))
    counts = np.minimum(found, _MOST_CANDIDATES)
    best = np.lexsort((costs, nearby.position))[ranges(offsets(found)[:-1], counts)]
    ends = counts.cumsum()
    return _Candidates(
        bounds=offsets(counts + 1),
        places=Places(
            np.insert(nearby.places.segment[best], ends, NO_STREET), np.insert(nearby.places.along_m[best], ends, 0)
        ),
        costs=np.insert(costs[best], ends, _OFF_STREET_COST),
    )


def _move_costs(
    graph: StreetGraph, stays: Stays, candidates: _Candidates, noise_m: float, top_speed_ms: float
) -> Iterator[Array]:
    """For each two consecutive sightings, the cost from each candidate of the first to each of the second."""
    for chunk in chunks(len(stays.xy)):
        firsts = candidates.bounds[chunk]
        counts = np.diff(candidates.bounds[chunk.start : chunk.stop + 1])
        sizes = counts[:-1] * counts[1:]
        move = np.repeat(np.arange(len(sizes)), sizes)
        row, column = np.divmod(ranges(np.zeros_like(sizes), sizes), counts[1:][move])
        starts = candidates.places.take(firsts[move] + row)
        ends = candidates.places.take(firsts[move + 1] + column)

        is_start_on = starts.segment != NO_STREET
        is_end_on = ends.segment != NO_STREET
        costs = np.where(is_start_on == is_end_on, 0, _LEAVING_COST)
        is_on = is_start_on & is_end_on
        if is_on.any():
            starts = starts.take(is_on)
            ends = ends.take(is_on)
            segments = segments_between(graph, stays.xy[chunk], np.union1d(starts.segment, ends.segment))
            way_m = Paths(graph, segments, starts.segment).between(starts, ends).weighted_m
            straight_m = np.hypot(*np.diff(stays.xy[chunk], axis=0).T)[move[is_on]]
            elapsed_s = (stays.arrives_s[chunk][1:] - stays.leaves_s[chunk][:-1])[move[is_on]]
            costs[is_on] = _way_costs(way_m, straight_m, elapsed_s, noise_m, top_speed_ms)
        for first, rows, columns in zip(offsets(sizes).tolist(), counts.tolist(), counts[1:].tolist(), strict=False):
            yield costs[first : first + rows * columns].reshape(rows, columns)


def _way_costs(way_m: Array, straight_m: Array, elapsed_s: Array, noise_m: float, top_speed_ms: float) -> Array:
    usual_detour_m = noise_m + _DETOUR_M_PER_S * elapsed_s
    detour_costs = _DETOUR_SHAPE * np.log1p(np.abs(way_m - straight_m) / (_DETOUR_SHAPE * usual_detour_m))
    speed_costs = _JUMP_COST * excess_speed(way_m, elapsed_s, noise_m, top_speed_ms)
    return np.minimum(detour_costs + speed_costs, _JUMP_COST)

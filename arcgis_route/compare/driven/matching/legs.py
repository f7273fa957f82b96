"""The way from each sighting to the next, and how sure it is."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.compare.driven.matching.planned_paths import Arc, PlannedPaths
from arcgis_route.compare.driven.matching.street_graph import ALONG, Paths, Places, StreetGraph
from arcgis_route.compare.driven.matching.viterbi import NO_STREET, Matched, chunks, excess_speed, segments_between

_MOST_STRAYS = 2  # so many sightings off the streets are bridged; with more, the vehicle really left them
_LONGEST_SILENCE_S = 330  # no way is guessed across a longer one...
_STOOD_STILL_M = 100  # ...unless the vehicle is then about where it was

# Another way is about as likely as the shortest if it is longer by no more than the sum of these.
_RIVAL_M = 20
_RIVAL_SHARE = 0.15
_RIVAL_M_PER_S = 1.0  # for each second beyond a minute


class Stretch(NamedTuple):
    """A move along one segment."""

    segment: int
    from_m: float
    to_m: float
    is_sure: bool  # if not, another way between the two sightings would fit as well


class Leg(NamedTuple):
    first: int  # the two sightings
    last: int
    stretches: list[Stretch]


def legs_of(graph: StreetGraph, planned: PlannedPaths, matched: Matched, top_speed_ms: float) -> Iterator[Leg]:
    """The legs in order. There is none where the vehicle left the streets, jumped, or was long silent."""
    on_streets = np.flatnonzero(matched.places.segment != NO_STREET)
    for chunk in chunks(len(on_streets)):
        sightings = on_streets[chunk]
        tracer = _Tracer(graph, planned, matched.places.take(sightings), matched.stays.xy[sightings])
        way_m = tracer.ways.weighted_m
        elapsed_s = matched.stays.arrives_s[sightings[1:]] - matched.stays.leaves_s[sightings[:-1]]
        is_traced = (
            (np.diff(sightings) <= _MOST_STRAYS + 1)
            & (excess_speed(way_m, elapsed_s, matched.noise_m, top_speed_ms) < 0.5)
            & ((elapsed_s <= _LONGEST_SILENCE_S) | (way_m <= _STOOD_STILL_M))
        )
        rival_m = way_m * (1 + _RIVAL_SHARE) + _RIVAL_M + _RIVAL_M_PER_S * np.maximum(elapsed_s - 60, 0)
        for at in np.flatnonzero(is_traced).tolist():
            yield Leg(int(sightings[at]), int(sightings[at + 1]), tracer.stretches(at, rival_m[at]))


class _Tracer:
    """Finds the ways between some consecutive places. In the methods, `at` is the first of two."""

    def __init__(self, graph: StreetGraph, planned: PlannedPaths, places: Places, xy: Array) -> None:
        self._graph = graph
        self._planned = planned
        self._places = places
        self._segments = segments_between(graph, xy, places.segment)
        self._paths = Paths(graph, self._segments, places.segment)
        self.ways = self._paths.between(places.take(slice(None, -1)), places.take(slice(1, None)))

    @cached_property
    def _backward_paths(self) -> Paths:
        return Paths(self._graph, self._segments, self._places.segment, is_backward=True)

    def stretches(self, at: int, rival_m: float) -> list[Stretch]:
        """The plan's own way if it is no longer than `rival_m`, and otherwise the shortest. Either may be unsure."""
        first, last = self._places.segment[at : at + 2].tolist()
        leaves_by = int(self.ways.leaves_by[at])
        enters_by = int(self.ways.enters_by[at])
        if leaves_by == ALONG:
            from_m, to_m = self._places.along_m[at : at + 2].tolist()
            return [Stretch(first, from_m, to_m, is_sure=True)]
        between = self._paths.arcs(self._graph.nodes[first, leaves_by], self._graph.nodes[last, enters_by])
        shortest = self._along(at, ((first, leaves_by), *between, (last, 1 - enters_by)))
        if not between:
            return shortest
        planned = [self._along(at, run) for run in self._planned.between(first, last) if _is_plain(run)]
        planned = [way for way in planned if _length_m(way) <= rival_m]
        return self._with_doubts(at, min(planned, key=_length_m, default=shortest), rival_m)

    def _along(self, at: int, arcs: tuple[Arc, ...]) -> list[Stretch]:
        """The way by these arcs, of which the first and the last hold the two places."""
        stretches = []
        for segment, toward in arcs:
            ends_m = (0.0, float(self._graph.length_m[segment]))
            stretches.append(Stretch(segment, ends_m[1 - toward], ends_m[toward], is_sure=True))
        stretches[0] = stretches[0]._replace(from_m=float(self._places.along_m[at]))
        stretches[-1] = stretches[-1]._replace(to_m=float(self._places.along_m[at + 1]))
        return stretches

    def _with_doubts(self, at: int, way: list[Stretch], rival_m: float) -> list[Stretch]:
        """A segment with no fix on it is unsure if another way, of at most `rival_m`, goes round it."""
        paths = self._paths
        from_start_m = paths.to_nodes_m(self._places.take(at))
        to_end_m = self._backward_paths.to_nodes_m(self._places.take(at + 1))
        rivals = np.flatnonzero(from_start_m[paths.arc_tail] + paths.arc_m + to_end_m[paths.arc_head] <= rival_m)
        rivals = rivals[~np.isin(paths.arc_segment[rivals], [stretch.segment for stretch in way])]
        begins_m = from_start_m[paths.arc_tail[rivals]]
        ends_m = from_start_m[paths.arc_head[rivals]]
        leads_on = to_end_m[paths.arc_head[rivals]] < to_end_m[paths.arc_tail[rivals]]

        doubted = [way[0]]
        for stretch in way[1:-1]:
            middle_m = _length_m(doubted) + _length_m([stretch]) / 2
            has_rival = (leads_on & (begins_m < middle_m) & (middle_m < ends_m)).any()
            doubted.append(stretch._replace(is_sure=not has_rival))
        return [*doubted, way[-1]]


def _is_plain(arcs: tuple[Arc, ...]) -> bool:
    """Whether a way takes no segment twice. That a crew went up a dead end and back needs a fix to show it."""
    return len({segment for segment, _ in arcs}) == len(arcs)


def _length_m(way: list[Stretch]) -> float:
    return sum(abs(stretch.to_m - stretch.from_m) for stretch in way)

"""A track as a row of passes, each along one segment in one direction."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.compare.driven.matching.legs import Leg, legs_of
from arcgis_route.compare.driven.matching.planned_paths import PlannedPaths
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.matching.tracks import Stays, Track
from arcgis_route.compare.driven.matching.viterbi import Habits, Matched, match

_TURN_BACK_NOISES = 4  # going back by less than so many deviations is noise, and not a second pass


@dataclass(frozen=True, eq=False)
class Pass:
    """The places and times are those at which it began, was sighted, and ended."""

    segment: int
    along_m: list[float]
    time_s: list[float]
    is_sure: bool

    @property
    def is_forward(self) -> bool:
        return self.along_m[-1] >= self.along_m[0]

    @cached_property
    def span_m(self) -> tuple[float, float]:
        return min(self.along_m), max(self.along_m)

    @property
    def length_m(self) -> float:
        return self.span_m[1] - self.span_m[0]

    @property
    def duration_s(self) -> float:
        return self.time_s[-1] - self.time_s[0]

    def time_at(self, along_m: float) -> float:
        """When it came nearest to a place on its segment."""
        sign = 1 if self.is_forward else -1
        reached_m: Array = np.maximum.accumulate(sign * np.array(self.along_m))
        return float(np.interp(sign * along_m, reached_m, self.time_s))


@dataclass(frozen=True, eq=False)
class Drive:
    """A track, with what it did on the streets."""

    track: Track
    matched: Matched
    passes: list[Pass]


def follow(graph: StreetGraph, planned: PlannedPaths, track: Track, habits: Habits) -> Drive:
    matched = match(graph, planned, track, habits)
    visits = _visits(legs_of(graph, planned, matched, habits.top_speed_ms), matched.stays)
    turn_back_m = _TURN_BACK_NOISES * matched.noise_m
    return Drive(track, matched, [each for visit in visits for each in _passes(visit, turn_back_m)])


@dataclass
class _Visit:
    """All that happened between coming onto a segment and leaving it."""

    segment: int
    along_m: list[float] = field(default_factory=list)
    time_s: list[float] = field(default_factory=list)
    is_sure: bool = True

    def add(self, along_m: float, time_s: float) -> None:
        self.along_m.append(along_m)
        self.time_s.append(time_s)


def _visits(legs: Iterable[Leg], stays: Stays) -> list[_Visit]:
    """A leg's time is shared among its stretches by their length."""
    arrives_s = stays.arrives_s.tolist()
    leaves_s = stays.leaves_s.tolist()
    visits: list[_Visit] = []
    reached = None
    for leg in legs:
        lengths_m = [abs(stretch.to_m - stretch.from_m) for stretch in leg.stretches]
        s_per_m = (arrives_s[leg.last] - leaves_s[leg.first]) / (sum(lengths_m) or 1)
        now_s = leaves_s[leg.first]
        for at, (stretch, length_m) in enumerate(zip(leg.stretches, lengths_m, strict=True)):
            if at or leg.first != reached:
                visits.append(_Visit(stretch.segment, is_sure=stretch.is_sure))
                visits[-1].add(stretch.from_m, now_s)
            now_s += length_m * s_per_m
            visits[-1].add(stretch.to_m, now_s)
        visits[-1].add(leg.stretches[-1].to_m, leaves_s[leg.last])
        reached = leg.last
    return visits


def _passes(visit: _Visit, turn_back_m: float) -> Iterator[Pass]:
    span_m = max(visit.along_m) - min(visit.along_m)
    if not span_m:
        return
    turns = _turning_points(visit.along_m, min(turn_back_m, 0.9 * span_m))
    for first, last in pairwise([0, *turns, len(visit.along_m) - 1]):
        yield Pass(visit.segment, visit.along_m[first : last + 1], visit.time_s[first : last + 1], visit.is_sure)


def _turning_points(along_m: list[float], turn_back_m: float) -> list[int]:
    """The extremes after which the places go back by `turn_back_m` or more."""
    turns = []
    lowest = highest = 0  # since the last turn
    heading = 0  # 1 forward, -1 backward, and 0 until that shows
    for at, place_m in enumerate(along_m):
        if place_m <= along_m[lowest]:
            lowest = at
        if place_m >= along_m[highest]:
            highest = at
        if heading != 1 and place_m - along_m[lowest] >= turn_back_m:
            turns.append(lowest)
            heading = 1
            highest = at
        elif heading != -1 and along_m[highest] - place_m >= turn_back_m:
            turns.append(highest)
            heading = -1
            lowest = at
    return turns[1:]  # the first is where the visit set off

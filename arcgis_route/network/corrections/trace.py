"""Find the streets that a roughly drawn line follows.

The line is sampled, and each sample is put on an arc or on none, so that the sum of the costs is least (Viterbi's
algorithm). A sample costs its distance from the arc, and more if it points another way. A move between samples costs
what it differs from their spacing. So the match keeps to one carriageway, and does not stray into a crossing street.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.network.corrections.streets import REACH_M, Streets, Stretch, degrees_between, handicapped, headings
from arcgis_route.network.street_network import ArcPath

Chain = list[Stretch]  # each begins where the one before it ends

_SPACING_M = 3
_MOST_CHOICES = 8  # of arcs, for one sample
_LONGEST_HOP_M = 2 * REACH_M  # of street that no sample falls on, as where a line cuts a corner

# The costs, in metres of distance from a street.
_ASTRAY = 24  # a sample on no street
_ASTRAY_IN_A_TURN = 60  # a line through a turn is short, and may be all corner
_LEAVING = 100  # leaving the streets, or coming back to them
_ASKEW_DEGREES = 45  # pointing this far off a street costs as much as being astray
_MOST_ASKEW = 40
_PER_METRE_OF_DETOUR = 3


class _Choice(NamedTuple):
    """Where a sample may be put."""

    arc: int | None  # None is on no street
    along_m: float
    cost: float


class _Trail(NamedTuple):
    """The cheapest way to put all the samples up to one, and that one on `choice`."""

    cost: float
    choice: _Choice
    via: ArcPath | None  # the arcs passed whole since the sample before; None if no node was passed
    before: "_Trail | None"


class _Hop(NamedTuple):
    length_m: float
    via: ArcPath


def trace_line(streets: Streets, line: shapely.LineString, handicap_m: Array, is_turn: bool = False) -> list[Chain]:
    """The chains of street that a line follows, in its order and direction.

    Args:
        streets: The streets.
        line: The line, in metres.
        handicap_m: For each arc, how much nearer than another it must be to be chosen.
        is_turn: Whether the line is drawn through a turn, and so may also double back.
    """
    along_m, spacing_m = np.linspace(0, line.length, math.ceil(line.length / _SPACING_M) + 1, retstep=True)
    astray = _Choice(None, 0, _ASTRAY_IN_A_TURN if is_turn else _ASTRAY)
    first, *others = ([*choices, astray] for choices in _choices(streets, line, along_m, handicap_m))
    mover = _Mover(streets, float(spacing_m), is_turn)
    trails = [_Trail(choice.cost, choice, None, None) for choice in first]
    for choices in others:
        trails = [min((mover.extended(trail, choice) for trail in trails), key=_cost) for choice in choices]
    return _chains(streets, min(trails, key=_cost))


def _cost(item: _Trail | _Choice) -> float:
    return item.cost


def _choices(streets: Streets, line: shapely.LineString, along_m: Array, handicap_m: Array) -> list[list[_Choice]]:
    """The best arcs for each sample."""
    samples = shapely.line_interpolate_point(line, along_m)
    sample, segment = streets.tree.query(samples, "dwithin", REACH_M)
    lines = streets.lines[segment]
    apart_m = shapely.distance(lines, samples[sample])
    position_m = shapely.line_locate_point(lines, samples[sample])
    degrees = degrees_between(headings(line, along_m)[sample], headings(lines, position_m))

    forward = (2 * segment, position_m, degrees)
    backward = (2 * segment + 1, streets.length_m[segment] - position_m, 180 - degrees)
    choices: list[list[_Choice]] = [[] for _ in samples]
    for arcs, on_arc_m, off_degrees in (forward, backward):
        askew = np.minimum(_ASTRAY * (off_degrees / _ASKEW_DEGREES) ** 2, _MOST_ASKEW)
        costs = handicapped(apart_m, handicap_m[arcs]) + askew
        for index, *choice in zip(sample.tolist(), arcs.tolist(), on_arc_m.tolist(), costs.tolist(), strict=True):
            choices[index].append(_Choice(*choice))
    return [sorted(each, key=_cost)[:_MOST_CHOICES] for each in choices]


class _Mover:
    """Prices the moves from one sample to the next."""

    def __init__(self, streets: Streets, spacing_m: float, may_double_back: bool) -> None:
        self._streets = streets
        self._spacing_m = spacing_m
        self._may_double_back = may_double_back
        self._hops: dict[int, dict[int, _Hop]] = {}

    def extended(self, trail: _Trail, choice: _Choice) -> _Trail:
        cost, via = self._move(trail.choice, choice)
        return _Trail(trail.cost + cost + choice.cost, choice, via, trail)

    def _move(self, here: _Choice, there: _Choice) -> tuple[float, ArcPath | None]:
        if here.arc is None or there.arc is None:
            return (0 if here.arc == there.arc else _LEAVING), None
        staying = self._detour(there.along_m - here.along_m) if here.arc == there.arc else math.inf
        if here.arc not in self._hops:
            self._hops[here.arc] = self._hops_from(here.arc)
        hop = self._hops[here.arc].get(there.arc)
        if hop is None:
            return staying, None
        # An arc can also follow itself, if it is a loop.
        rest_m = self._streets.length_m[here.arc // 2] - here.along_m
        hopping = self._detour(rest_m + hop.length_m + there.along_m)
        return (hopping, hop.via) if hopping < staying else (staying, None)

    def _detour(self, moved_m: float) -> float:
        return _PER_METRE_OF_DETOUR * abs(moved_m - self._spacing_m)

    def _hops_from(self, arc: int) -> dict[int, _Hop]:
        """The arcs that begin a short way after this one ends, and the shortest way to each."""
        hops: dict[int, _Hop] = {}
        queue: list[tuple[_Hop, int]] = [(_Hop(0, ()), arc)]
        while queue:
            hop, last = heapq.heappop(queue)
            for following in self._streets.onward(last):
                if following in hops or (following == last ^ 1 and not self._may_double_back):
                    continue
                hops[following] = hop
                longer = _Hop(hop.length_m + self._streets.length_m[following // 2], (*hop.via, following))
                if longer.length_m <= _LONGEST_HOP_M:
                    heapq.heappush(queue, (longer, following))
        return hops


def _chains(streets: Streets, last: _Trail) -> list[Chain]:
    trails = [last]
    while trails[-1].before:
        trails.append(trails[-1].before)

    chains: list[Chain] = []
    for trail in reversed(trails):
        arc, along_m, _ = trail.choice
        if arc is None:
            continue
        latest = chains[-1][-1] if chains else None
        if latest and trail.via is not None:
            chains[-1][-1] = latest._replace(end_m=streets.length_m[latest.segment])
            chains[-1] += [*map(streets.whole, trail.via), Stretch(arc, 0, along_m)]
        elif latest and latest.arc == arc:  # also after a gap, as where a straight line stands for a bend
            chains[-1][-1] = latest._replace(end_m=max(latest.end_m, along_m))
        else:
            chains.append([Stretch(arc, along_m, along_m)])
    return chains

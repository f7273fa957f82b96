"""A route's steps, merged into one cue for each thing that the crew must do."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import geopandas as gpd
import numpy as np

from arcgis_route.plan.directions.junctions import Junctions

_IDLE_M = 150  # a stretch with nothing on it, up to this long, is part of the service around it
_CROSSING_M = 8  # a walker's hop from kerb to pavement is no manoeuvre


@dataclass(frozen=True)
class Cue:
    """It covers the steps `first` to `end` - 1, counted from 0; none for a dump, a break or the end."""

    turn: str
    first: int
    end: int
    street: str = ""
    kind: str = ""  # of an unnamed street
    side: str | None = None  # that is served
    detail: str = ""  # the compass point of a start, or the number of a roundabout's exit
    length_m: float = 0
    points: int = 0
    load: float = 0
    duration_s: float = 0
    at_m: float = 0
    at_s: float = 0


def find_cues(steps: gpd.GeoDataFrame, stops: gpd.GeoDataFrame, junctions: Junctions) -> list[Cue]:
    route, cues = _Route(steps, junctions), []
    sums = np.cumsum(np.vstack([np.zeros(4), steps[["length_m", "duration_s", "points", "load"]].to_numpy(float)]), 0)
    rested = 0.0
    for before, stop in pairwise(stops.itertuples()):
        for cue in route.between(before.seq, stop.seq, sets_off=before.kind != "break" or route.has_unloaded):
            (at_m, at_s, *_), (length_m, duration_s, points, load) = sums[cue.first], sums[cue.end] - sums[cue.first]
            figures: dict[str, Any] = {"length_m": length_m, "duration_s": duration_s, "at_m": at_m, "load": load}
            cues.append(replace(cue, points=round(points), at_s=at_s + rested, **figures))
        route.has_unloaded = stop.kind == "dump" or (route.has_unloaded and before.seq == stop.seq)
        figures = {"load": stop.load, "duration_s": stop.duration_s, "at_m": sums[stop.seq, 0], "at_s": stop.time_s}
        cues.append(Cue(stop.kind, stop.seq, stop.seq, detail=(stop.name or "").partition(" ")[2], **figures))
        rested += stop.duration_s
    return cues


class _Route:
    def __init__(self, steps: gpd.GeoDataFrame, junctions: Junctions) -> None:
        self._junctions, self._arcs, self._sides = junctions, junctions.arcs(steps), steps["side"].tolist()
        self._at_m = np.append(0, steps["length_m"].cumsum()).tolist()
        self.has_unloaded = False

    def between(self, first: int, end: int, sets_off: bool) -> list[Cue]:
        """The cues from one stop to the next."""
        cues: list[Cue] = []
        for cue in self._without_crossings(list(self._runs(first, end, sets_off))):
            if cues and (joined := self._joined(cues[-1], cue)):
                cues[-1] = joined
            else:
                cues.append(cue)
        return cues

    def _runs(self, first: int, end: int, sets_off: bool) -> Iterator[Cue]:
        """Steps that go plainly on and are alike, and the way round each roundabout."""
        junctions, arcs, at = self._junctions, self._arcs, first
        while at < end:
            start, is_ring = at, junctions.is_ring[arcs[at] // 2]
            if start == first and sets_off:
                turn, detail = "start", junctions.compass(arcs[at])
            elif is_ring and (leaves := self._leaves_ring(at, end)):
                exits = 1 + sum(map(junctions.has_exit, arcs[at : leaves - 1]))
                side = next(filter(None, self._sides[at:leaves]), None)
                street, kind = junctions.labels[arcs[leaves] // 2]
                yield Cue("roundabout", at, at := leaves, street, kind, side, str(exits))
                continue
            elif at > first and junctions.is_ring[arcs[at - 1] // 2] and self._entered_ring(first, at):
                turn, detail = "on", ""
            else:
                turn, detail = junctions.turn(arcs[at - 1], arcs[at]), ""
            at += 1
            while at < end and self._goes_on(at):
                at += 1
            street, kind = junctions.labels[arcs[start] // 2]
            yield Cue(turn, start, at, street, kind, self._sides[start], detail)

    def _leaves_ring(self, at: int, end: int) -> int | None:
        """The step that leaves the roundabout entered here, if one does before the next stop."""
        is_ring = self._junctions.is_ring
        if is_ring[self._arcs[at - 1] // 2]:
            return None
        return next((step for step in range(at, end) if not is_ring[self._arcs[step] // 2]), None)

    def _entered_ring(self, first: int, at: int) -> bool:
        is_ring = self._junctions.is_ring
        return not is_ring[self._arcs[at] // 2] and any(not is_ring[arc // 2] for arc in reversed(self._arcs[first:at]))

    def _goes_on(self, at: int) -> bool:
        junctions, (before, after) = self._junctions, self._arcs[at - 1 : at + 1]
        is_alike = (
            self._sides[at] == self._sides[at - 1] and junctions.is_ring[before // 2] == junctions.is_ring[after // 2]
        )
        return is_alike and junctions.turn(before, after) == "on"

    def _length_m(self, cue: Cue) -> float:
        return self._at_m[cue.end] - self._at_m[cue.first]

    def _without_crossings(self, cues: list[Cue]) -> Iterator[Cue]:
        held = None
        for cue, following in pairwise([*cues, None]):
            assert cue
            if held:
                turn = self._junctions.turn(self._arcs[held.first - 1], self._arcs[cue.first])
                cue, held = replace(cue, first=held.first, turn=turn), None
            is_hop = not self._junctions.drives and not cue.side and self._length_m(cue) < _CROSSING_M
            if is_hop and following and cue.turn != "start" and "u_turn" not in (cue.turn, following.turn):
                held = cue
            else:
                yield cue

    def _is_idle(self, cue: Cue) -> bool:
        has_work = any(self._junctions.has_work[arc // 2] for arc in self._arcs[cue.first : cue.end])
        return not has_work and self._length_m(cue) <= _IDLE_M

    def _joined(self, cue: Cue, following: Cue) -> Cue | None:
        if following.turn != "on":
            return None
        if cue.turn == "roundabout" and self._junctions.is_ring[self._arcs[cue.end - 1] // 2]:
            return None if cue.side else replace(cue, end=following.end, side=following.side, turn="roundabout_onto")
        if cue.side == following.side or self._is_idle(following):
            return replace(cue, end=following.end)
        return replace(cue, end=following.end, side=following.side) if self._is_idle(cue) else None

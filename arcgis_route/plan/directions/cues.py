"""A route's steps, merged into one cue for each thing that the crew must do."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import geopandas as gpd
import numpy as np

from arcgis_route.plan.directions.street_view import StreetView

_IDLE_M = 150  # a stretch with nothing on it, up to this long, is part of the service around it
_CROSSING_M = 8  # a walker's hop from kerb to pavement is no manoeuvre


@dataclass(frozen=True)
class Cue:
    """One instruction. It covers the steps `first` to `end` - 1, counted from 0; a stop covers none."""

    turn: str  # the key of its phrase, or "roundabout_onto" where the service begins only after a roundabout
    first: int
    end: int
    street: str = ""
    kind: str = ""  # of an unnamed street
    side: str | None = None  # that is served
    detail: str = ""  # the compass point of a start, the number of a roundabout's exit, or the name of a site
    reason: str = ""  # of a wait
    streams: tuple[tuple[str, float], ...] = ()  # the kilograms of each that are unloaded
    clock_s: float | None = None  # the time of day at which it begins
    stays_on_street: bool = False  # the street has the name of the one before the turn
    toward: str = ""  # the named street that a ramp leads to
    as_far_as: str = ""  # the side street at which it ends, where no turn marks that
    turn_around: str = ""  # the kind of place, if the truck turns round there
    on_foot: tuple[str, ...] = ()  # the names of the dead ends that are served on foot along it; "" if unnamed
    length_m: float = 0
    points: int = 0
    load: float = 0
    duration_s: float = 0
    at_m: float = 0  # from the route's start to where the cue begins
    at_s: float = 0

    @property
    def is_stop(self) -> bool:
        return self.first == self.end

    @property
    def manoeuvre(self) -> str:
        """The turn, whatever is served after it."""
        return self.turn.removesuffix("_onto")


def site_name(stop_name: str | None) -> str:
    """A site's own name, or the "2" of "Dump 2". It is empty if the stop has neither."""
    numbered = re.fullmatch(r"Dump(?: (\d+))?", stop_name or "Dump")
    return numbered[1] or "" if numbered else stop_name or ""


class Marks(NamedTuple):
    """What a route's other layers say of its steps, which are counted from 0."""

    turn_arounds: dict[int, str]  # the kind of each
    has_depot: bool  # the route starts in a yard, where turning round is safe and so not listed
    on_foot: dict[int, list[str]]  # the names of the dead ends that each serves


def find_cues(steps: gpd.GeoDataFrame, stops: gpd.GeoDataFrame, marks: Marks, view: StreetView) -> list[Cue]:
    """The cues of one route, given its steps and its stops in order."""
    route = _Route(steps, marks, view)
    cues = []
    stopped_s = 0.0
    is_at_dump = False
    for before, stop in pairwise(stops.itertuples()):
        # After a break or a wait in the street the crew goes on as it was heading. Anywhere else it needs a bearing.
        sets_off = before.seq == 0 or is_at_dump
        for cue in route.between(before.seq, stop.seq, sets_off):
            cues.append(route.measured(cue, stopped_s))
        cues.append(
            Cue(
                turn=stop.kind,
                first=stop.seq,
                end=stop.seq,
                detail=site_name(stop.name),
                reason=stop.reason or "",
                streams=tuple((name, own["load"]) for name, own in json.loads(stop.streams or "{}").items()),
                load=stop.load,
                duration_s=stop.duration_s,
                at_m=route.at_m[stop.seq],
                at_s=stop.time_s,
            )
        )
        stopped_s += stop.duration_s
        is_at_dump = stop.kind == "dump" or (is_at_dump and before.seq == stop.seq)
    start_s = stops["clock_s"].iloc[0]
    if not np.isnan(start_s):
        cues = [replace(cue, clock_s=round(start_s + cue.at_s, 2)) for cue in cues]
    return _with_destinations(cues)


def _with_destinations(cues: list[Cue]) -> list[Cue]:
    """A ramp has no name, so it is known by the next street that has one."""
    ahead = ""
    told = []
    for cue in reversed(cues):
        told.append(replace(cue, toward=ahead) if cue.kind == "ramp" else cue)
        if cue.kind != "ramp":
            ahead = cue.street
    return told[::-1]


class _Route:
    """One route's steps. In the methods, `at`, `first` and `end` are places among them."""

    def __init__(self, steps: gpd.GeoDataFrame, marks: Marks, view: StreetView) -> None:
        def running_sum(column: str) -> list[float]:
            """Before each step, and after the last."""
            return np.append(0, steps[column].to_numpy(float).cumsum()).tolist()

        self._view = view
        self._marks = marks
        self._arcs = view.arcs(steps)
        self._sides = steps["side"].tolist()
        self._on_roundabout = [view.is_roundabout(arc) for arc in self._arcs]
        self.at_m = running_sum("length_m")
        self._at_s = running_sum("duration_s")
        self._points = running_sum("points")
        self._load = running_sum("load")

    def between(self, first: int, end: int, sets_off: bool) -> list[Cue]:
        """The cues from one stop to the next. With `sets_off`, the first gives a compass point and not a turn."""
        cues: list[Cue] = []
        for cue in self._without_crossings(list(self._runs(first, end, sets_off))):
            joined = self._joined(cues[-1], cue) if cues else None
            if joined:
                cues[-1] = joined
            else:
                cues.append(cue)
        return [*map(self._with_landmark, cues, cues[1:]), *cues[-1:]]

    def _with_landmark(self, cue: Cue, following: Cue) -> Cue:
        """Where the service begins or ends along a street, a length alone is hard to judge from the cab."""
        if following.turn != "on" or cue.turn == "roundabout":
            return cue
        return replace(cue, as_far_as=self._view.side_street(self._arcs[cue.end - 1]))

    def measured(self, cue: Cue, stopped_s: float) -> Cue:
        """The cue with its figures, given the time spent at stops before it."""
        on_foot = [name for step in range(cue.first, cue.end) for name in self._marks.on_foot.get(step, ())]
        return replace(
            cue,
            on_foot=tuple(dict.fromkeys(on_foot)),
            length_m=self._length_m(cue),
            duration_s=self._at_s[cue.end] - self._at_s[cue.first],
            points=round(self._points[cue.end] - self._points[cue.first]),
            load=self._load[cue.end] - self._load[cue.first],
            at_m=self.at_m[cue.first],
            at_s=self._at_s[cue.first] + stopped_s,
        )

    def _runs(self, first: int, end: int, sets_off: bool) -> Iterator[Cue]:
        """A cue for each passage of a roundabout, and for each run of like steps that go plainly on."""
        at = first
        while at < end:
            leaves = self._leaves_roundabout(at, end)
            if at in self._marks.turn_arounds:
                cue = replace(self._run("u_turn", at, end), turn_around=self._marks.turn_arounds[at])
            elif at == first and sets_off:
                cue = self._run("start", at, end, self._view.compass(self._arcs[at]))
            elif leaves is not None:
                cue = self._roundabout(at, leaves)
            elif self._follows_roundabout_cue(first, at):
                cue = self._run("on", at, end)
            elif self._turns_in_depot(at):
                cue = replace(self._run("u_turn", at, end), turn_around="depot")
            else:
                cue = self._run(self._turn_onto(at), at, end)
            yield cue
            at = cue.end

    def _run(self, turn: str, first: int, end: int, detail: str = "") -> Cue:
        at = first + 1
        while at < end and self._goes_on(at):
            at += 1
        label = self._view.label(self._arcs[first])
        stays = first > 0 and bool(label.name) and label == self._view.label(self._arcs[first - 1])
        return Cue(turn, first, at, label.name, label.kind, self._sides[first], detail, stays_on_street=stays)

    def _roundabout(self, first: int, leaves: int) -> Cue:
        exits_passed = [arc for arc in self._arcs[first : leaves - 1] if self._view.has_exit(arc)]
        side = next(filter(None, self._sides[first:leaves]), None)
        label = self._view.label(self._arcs[leaves])
        return Cue("roundabout", first, leaves, label.name, label.kind, side, str(len(exits_passed) + 1))

    def _leaves_roundabout(self, at: int, end: int) -> int | None:
        """If a roundabout is entered here and left before the next stop, the step that leaves it."""
        if not self._on_roundabout[at] or self._on_roundabout[at - 1]:
            return None
        leaves = next((step for step in range(at, end) if not self._on_roundabout[step]), None)
        if leaves is not None and any(step in self._marks.turn_arounds for step in range(at, leaves)):
            return None
        return leaves

    def _follows_roundabout_cue(self, first: int, at: int) -> bool:
        """Whether this step leaves a roundabout that was entered since the last stop, so that its exit is told."""
        leaves = at > first and self._on_roundabout[at - 1] and not self._on_roundabout[at]
        return leaves and not all(self._on_roundabout[first:at])

    def _turns_in_depot(self, at: int) -> bool:
        is_at_start = self._view.tail(self._arcs[at]) == self._view.tail(self._arcs[0])
        return self._marks.has_depot and is_at_start and self._arcs[at] == self._arcs[at - 1] ^ 1

    def _turn_onto(self, at: int) -> str:
        return self._view.turn(self._arcs[at - 1], self._arcs[at])

    def _goes_on(self, at: int) -> bool:
        return (
            self._sides[at] == self._sides[at - 1]
            and self._on_roundabout[at] == self._on_roundabout[at - 1]
            and at not in self._marks.turn_arounds
            and self._turn_onto(at) == "on"
        )

    def _length_m(self, cue: Cue) -> float:
        return self.at_m[cue.end] - self.at_m[cue.first]

    def _without_crossings(self, cues: list[Cue]) -> Iterator[Cue]:
        """Each of a walker's short hops becomes the beginning of the cue after it."""
        hop = None
        for at, cue in enumerate(cues):
            if hop:
                turn = self._view.turn(self._arcs[hop.first - 1], self._arcs[cue.first])
                cue = replace(cue, first=hop.first, turn=turn)
            if at + 1 < len(cues) and self._is_hop(cue, cues[at + 1]):
                hop = cue
            else:
                hop = None
                yield cue

    def _is_hop(self, cue: Cue, following: Cue) -> bool:
        if self._view.drives or cue.side or self._length_m(cue) >= _CROSSING_M:
            return False
        return cue.turn not in ("start", "u_turn") and following.turn != "u_turn"

    def _is_idle(self, cue: Cue) -> bool:
        has_work = any(map(self._view.has_work, self._arcs[cue.first : cue.end]))
        return not has_work and self._length_m(cue) <= _IDLE_M

    def _joined(self, cue: Cue, following: Cue) -> Cue | None:
        """The two cues as one, if the second tells the crew nothing new."""
        if following.turn != "on":
            return None
        if cue.turn == "roundabout" and self._on_roundabout[cue.end - 1]:
            if cue.side:
                return None
            return replace(cue, end=following.end, side=following.side, turn="roundabout_onto")
        if cue.side == following.side or self._is_idle(following):
            return replace(cue, end=following.end)
        if self._is_idle(cue):
            return replace(cue, end=following.end, side=following.side)
        return None

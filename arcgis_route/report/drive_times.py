"""Put one drive, and the work at its end, on the clock: the time of each step, and where the crew waits or rests."""

import math
from typing import NamedTuple

import numpy as np

from arcgis_route.base.clock import Span, overlaps
from arcgis_route.model.clock import Break
from arcgis_route.network.moves import NO_ARC, TICKS_PER_S, travel_ticks
from arcgis_route.network.outing import Limit, LimitKind
from arcgis_route.prepare.access import Access
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.pauses import DEADHEAD, Pause


class Step(NamedTuple):
    arc: int
    row: int  # of the work, or DEADHEAD
    turn: int  # the ticks of the turn onto it
    time: int  # without the turn, at the lowest speed of the shift


class Drive(NamedTuple):
    """A *position* is a place between steps: position i is before step i."""

    steps: list[Step]
    goal: int  # the position at which the work begins, or else the last
    before: int  # the arc that the crew came by, or NO_ARC
    from_yard: bool  # a crew may stand at a depot or a dump, whatever is closed around it
    to_yard: bool
    earliest: int  # at the goal, after the turn
    reason: str  # for waiting until then
    keeps_pace: bool  # the work takes just the time that was planned, since its points have windows


class Timed(NamedTuple):
    times: list[int]  # of each step, with its turn
    pauses: list[Pause]  # whose `seq` is a position
    begin: int  # at the goal, after the turn
    finish: int
    is_stuck: bool  # the crew would be in a street while it is closed
    rest_at: int | None

    @property
    def waiting(self) -> int:
        return sum(pause.duration for pause in self.pauses if pause.kind == "wait")


class _Conflict(NamedTuple):
    """The crew must come to a position later, by waiting there or before it."""

    position: int
    delay: float


class Timer:
    """Times the drives of one type of truck. Times are ticks after the start of the day."""

    def __init__(self, workload: Workload, access: Access) -> None:
        assert workload.spec.day.start_s is not None
        self._start_s = workload.spec.day.start_s
        self._workload = workload
        self._access = access
        self._lengths_m = workload.network.column("length_m")
        self._speeds_kmh = workload.network.column("speed_kmh")

    def timed(self, drive: Drive, now: int, rest: Break | None = None, rest_position: int = 0) -> Timed:
        """The earliest times that keep out of closed streets. A crew waits before it enters one, and never inside."""
        turn = drive.steps[drive.goal].turn if drive.goal < len(drive.steps) else 0
        holds = {drive.goal: (drive.earliest - turn, drive.reason)}  # by position: until when, and why
        while True:
            timed, departures, conflict = self._run(drive, now, holds, rest, rest_position)
            if conflict is None:
                return timed
            position = min(conflict.position, drive.goal)
            if position < 0 or math.isinf(conflict.delay):
                return timed._replace(is_stuck=True)
            holds[position] = (departures[position] + int(conflict.delay), "closed")

    def from_the_yard(self, drive: Drive, now: int, timed: Timed) -> Timed:
        """The same drive with its waiting done before it sets out, if it then ends no later."""
        later = self.timed(drive, now + timed.waiting)
        if later.is_stuck or later.finish > timed.finish:
            return timed
        reason = next(pause.reason for pause in timed.pauses)
        return later._replace(pauses=[Pause("wait", 0, timed.waiting, reason=reason), *later.pauses])

    def _run(
        self, drive: Drive, now: int, holds: dict[int, tuple[int, str]], rest: Break | None, rest_position: int
    ) -> tuple[Timed, list[int], _Conflict | None]:
        """The times with these holds, when the crew leaves each position, and the first conflict."""
        arcs = [drive.before, *(step.arc for step in drive.steps), NO_ARC]
        times = []
        pauses = []
        departures = []
        conflicts = []
        rest_at = None
        for position in range(len(drive.steps) + 1):
            arrival = now
            if rest and position == rest_position:
                rest_at = max(now, rest.earliest)
                pauses += [
                    Pause("wait", position, rest_at - now, reason="break"),
                    Pause("break", position, rest.duration),
                ]
                now = rest_at + rest.duration
            until, reason = holds.get(position, (now, ""))
            if until > now:
                pauses.append(Pause("wait", position, until - now, reason=reason))
                now = until
            departures.append(now)
            is_in_yard = (position == 0 and drive.from_yard) or (position == drive.goal and drive.to_yard)
            if now > arrival and not is_in_yard and self._is_inside(arcs[position : position + 2], arrival, now):
                is_resting = rest is not None and position == rest_position
                conflicts.append(_Conflict(position - 1, math.inf if is_resting else now - arrival))
            if position < len(drive.steps):
                step = drive.steps[position]
                times.append(step.turn + self._time(step, now, drive.keeps_pace))
                if delay := self._closed_for(arcs[position], step, now, now + times[-1]):
                    conflicts.append(_Conflict(position, delay))
                now += times[-1]
        turn = drive.steps[drive.goal].turn if drive.goal < len(drive.steps) else 0
        pauses = [pause for pause in pauses if pause.duration]
        timed = Timed(times, pauses, departures[drive.goal] + turn, now, is_stuck=False, rest_at=rest_at)
        return timed, departures, next(iter(conflicts), None)

    def _span(self, first: int, last: int) -> Span:
        return self._start_s + first / TICKS_PER_S, self._start_s + last / TICKS_PER_S

    def _is_inside(self, arcs: list[int], first: int, last: int) -> bool:
        """Whether the arcs on both sides of a position are closed at some time while the crew stands there.

        A walker can step into any street at that node.
        """
        span = self._span(first, last)
        network = self._workload.network

        def is_closed(arc: int) -> bool:
            return any(overlaps(limit.hours, span) for limit in self._access.on((arc,), LimitKind.CLOSED))

        if not all(map(is_closed, arcs)):
            return False
        leaving = (network.arc_tail == network.arc_head[arcs[0]]) & network.arc_open
        return network.travel.drives or all(map(is_closed, np.flatnonzero(leaving).tolist()))

    def _closed_for(self, before: int, step: Step, first: int, last: int) -> float:
        """By how many ticks a step must be put off, for its street and the turn onto it to be open."""
        kinds = (LimitKind.CLOSED,) if step.row == DEADHEAD else (LimitKind.CLOSED, LimitKind.NO_SERVICE)
        ends = [
            *self._ends(self._access.on((step.arc,), *kinds), first, last),
            *self._ends(self._access.on((before, step.arc), LimitKind.CLOSED), first, first + step.turn + 1),
        ]
        if not ends or math.isinf(max(ends)):
            return math.inf if ends else 0
        return max(math.ceil(round((max(ends) - self._start_s) * TICKS_PER_S, 3)) - first, 1)

    def _ends(self, limits: list[Limit], first: int, last: int) -> list[float]:
        return [span[1] for limit in limits for span in limit.hours if overlaps((span,), self._span(first, last))]

    def _time(self, step: Step, now: int, keeps_pace: bool) -> int:
        """A step that lasts into slower hours is slow throughout."""
        paces = self._access.on((step.arc,), LimitKind.SPEED)
        if not paces or (keeps_pace and step.row != DEADHEAD):
            return step.time
        segment = step.arc // 2
        fastest_kmh = np.inf if step.row == DEADHEAD else self._workload.spec.scope.rates.service_kmh

        def travel(speed_kmh: float) -> int:
            return int(travel_ticks(self._lengths_m[segment], np.array(min(speed_kmh, fastest_kmh))))

        work = step.time - travel(self._speeds_kmh[segment])
        time = 1
        while True:
            span = self._span(now, now + step.turn + time)
            longer = work + travel(min(pace.speed_kmh for pace in paces if overlaps(pace.hours, span)))
            if longer <= time:
                return time
            time = longer

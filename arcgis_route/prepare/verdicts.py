"""Which trucks may serve a task, in which directions, and when; or else why none can."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import ALWAYS, NEVER, Hours, hours_text, intersection, overlaps, union
from arcgis_route.base.wording import listing
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.outing import Limit
from arcgis_route.prepare.arrivals import arrival_offsets
from arcgis_route.prepare.blocks import Mode
from arcgis_route.prepare.open_hours import Passing, start_hours
from arcgis_route.prepare.point_rules import ANY_TRUCK
from arcgis_route.prepare.vehicles import Kind, periods
from arcgis_route.prepare.workload import Workload

_TURN_S = 75  # a step begins with its turn, and that too is to lie in the window
_INSTANT_S = 0.25 / TICKS_PER_S  # so that a window of no length still holds its one tick
# One set of hours must suit every truck and direction. Those that would leave less than this share of it are barred.
_LEAST_SHARE = 0.5
_NEAR_S = 300
_NO_TIME = "no crew has time for it before the dump or the depot shuts"


class Verdict(NamedTuple):
    """What is settled about one task."""

    allowed: Array  # [type of vehicle, mode]; all False if it cannot be served
    windows: list[tuple[int, int]]  # the earliest and the latest tick at which it may begin; none if any will do
    latest: list[float]  # for each mode, the last tick at which it can begin and be in time for its points
    reason: str  # why it cannot be served, or why it was not if the search finds no place for it

    @property
    def is_possible(self) -> bool:
        return bool(self.allowed.any())


class Judge:
    """Holds each task against the trucks, the streets' hours and the points' own rules."""

    def __init__(self, workload: Workload, kinds: list[Kind]) -> None:
        self._workload = workload
        self.kinds = kinds
        self._start_s = workload.spec.day.start_s or 0
        self._day: Hours = ((self._start_s, self._start_s + workload.spec.longest_day_s),)
        self.row_loads = workload.cargo.of_rows(workload.work) if workload.cargo else None
        self._points_on: dict[int, list[int]] = {}  # by row of the work, those that have rules
        rules = workload.point_rules
        if rules:
            for point in np.flatnonzero(rules.has_window | (rules.truck != ANY_TRUCK)).tolist():
                self._points_on.setdefault(int(workload.work.row_of_point[point]), []).append(point)
            times = workload.work.time[workload.work.row_of_point]
            self._offsets_s = [
                arrival_offsets(workload, np.full(len(times), is_against), times) / TICKS_PER_S
                for is_against in (False, True)
            ]

    def labels(self) -> Array:
        """A number for each row of the work. Only rows that have the same may be served in one go."""
        work = self._workload.work
        limits_on: dict[int, set[object]] = {}
        for limit in self._workload.network.limits:
            for arc in limit.path:
                rule = limit._replace(path=()) if len(limit.path) == 1 else arc
                limits_on.setdefault(arc // 2, set()).add(rule)
        numbers: dict[object, int] = {}
        cargo = self._workload.cargo
        carriers = cargo.carriers(self.row_loads) if cargo and self.row_loads is not None else np.zeros(len(work))
        labels = []
        for row, segment in enumerate(work.segment.tolist()):
            label = row if row in self._points_on else (carriers[row], frozenset(limits_on.get(segment, ())))
            labels.append(numbers.setdefault(label, len(numbers)))
        return np.array(labels)

    def verdict(self, modes: list[Mode]) -> Verdict:
        rows = [visit.row for visit in modes[0].visits]
        points = [point for row in rows for point in self._points_on.get(row, ())]
        allowed = np.array([[self._can_get_there(kind, mode) for mode in modes] for kind in self.kinds])
        if not allowed.any():
            return Verdict(allowed, [], [], self._why_shut(modes))
        may_go = self._names(allowed)
        for suits, reason in (self._as_asked(points, may_go), self._with_room(rows, may_go)):
            allowed &= suits[:, None]
            if not allowed.any():
                return Verdict(allowed, [], [], reason)
            may_go = self._names(allowed)
        is_for_some = not allowed.any(axis=1).all()
        reason = f"only {may_go} may serve it, and no such truck has time or room left" if is_for_some else _NO_TIME
        if not self._workload.spec.day.has_clock:
            return Verdict(allowed, [], [math.inf] * len(modes), reason)
        return self._timed(modes, points, allowed, reason)

    def _names(self, allowed: Array) -> str:
        return listing(kind.name for kind, modes in zip(self.kinds, allowed, strict=True) if modes.any())

    def _can_get_there(self, kind: Kind, mode: Mode) -> bool:
        if not (kind.in_reach[mode.entry] and kind.in_reach[mode.exit]):
            return False
        return not any(map(kind.access.is_lasting, kind.access.along(mode.arcs)))

    def _why_shut(self, modes: list[Mode]) -> str:
        lasting = (
            limit for kind in self.kinds for limit in kind.access.along(modes[0].arcs) if kind.access.is_lasting(limit)
        )
        limit = next(lasting, None)
        return limit.reason if limit else "no one type of truck may use all the streets that lead there and back"

    def _as_asked(self, points: list[int], may_go: str) -> tuple[Array, str]:
        rules = self._workload.point_rules
        asked = {int(rules.truck[point]) for point in points} - {ANY_TRUCK} if rules else set()
        suits = np.array([asked <= {number} for number in range(len(self.kinds))])
        names = " and ".join(self.kinds[number].name for number in sorted(asked))
        return suits, f"a point asks for {names}, and only {may_go} may go there"

    def _with_room(self, rows: list[int], may_go: str) -> tuple[Array, str]:
        work = self._workload.work
        cargo = self._workload.cargo
        load = sum(work.load[row] for row in rows)
        stops = sum(work.points[row] for row in rows)
        suits = np.array(
            [load <= each.vehicle.capacity and stops <= min(each.vehicle.day_limits or [stops]) for each in self.kinds]
        )
        if cargo and self.row_loads is not None:
            loads = self.row_loads[rows].sum(axis=0)
            suits &= (loads <= cargo.capacities).all(axis=1)
            streams = [
                each.stream for each, amount in zip(cargo.measures, loads, strict=True) if amount and each.stream
            ]
            if streams:
                return suits, f"no truck that may go there has room for its {' and '.join(dict.fromkeys(streams))}"
        return suits, f"it is too much for one load of {may_go or 'a truck'}"

    def _timed(self, modes: list[Mode], points: list[int], allowed: Array, reason: str) -> Verdict:
        wanted, latest = zip(*(self._window(mode, points) for mode in modes), strict=True)
        options = {}
        limits: list[Limit] = []
        for kind, mode in np.argwhere(allowed).tolist():
            passings = self._passings(self.kinds[kind], modes[mode])
            limits += [passing.limit for passing in passings]
            options[kind, mode] = intersection(wanted[mode], start_hours(passings)) if passings else wanted[mode]
        if all(hours == ALWAYS for hours in options.values()):
            return Verdict(allowed, [], list(latest), reason)

        work_s = min(mode.time for mode in modes) / TICKS_PER_S
        day = ((self._day[0][0], self._day[0][1] - work_s),)
        hours = _common_hours([intersection(each, day) for each in options.values()])
        for (kind, mode), own in options.items():
            allowed[kind, mode] = bool(hours) and intersection(own, hours) == hours
        windows = periods(self._workload, hours)
        if not windows:
            allowed[:] = False
        is_free = hours == day and bool(windows)
        return Verdict(allowed, [] if is_free else windows, list(latest), self._late(points, limits, bool(windows)))

    def _window(self, mode: Mode, points: list[int]) -> tuple[Hours, float]:
        """When the work is best begun for the sake of its points, and the last tick that will do."""
        rules = self._workload.point_rules
        if not points or not rules or not rules.has_window[points].any():
            return ALWAYS, math.inf
        offsets_s = self._offsets_s[mode.arcs[0] % 2][points]
        first_s = (rules.earliest_s[points] - offsets_s).max()
        last_s = (rules.latest_s[points] - offsets_s).min()
        if first_s > last_s:
            return NEVER, -math.inf
        # Where there is time enough, the whole step lies in the window.
        wholly = (rules.earliest_s[points].max() + _TURN_S, rules.latest_s[points].min() - mode.time / TICKS_PER_S)
        best = wholly if wholly[0] <= wholly[1] and wholly[1] > self._start_s else (first_s, last_s)
        if rules.earliest_s[points].max() <= self._start_s:
            best = (-math.inf, best[1])
        return ((best[0], best[1] + _INSTANT_S),), (last_s - self._start_s) * TICKS_PER_S + 0.5

    def _passings(self, kind: Kind, mode: Mode) -> list[Passing]:
        duration_s = mode.time / TICKS_PER_S
        return [
            *(Passing(limit, 0, duration_s) for limit in kind.access.along(mode.arcs)),
            *kind.approaches.passings(mode.entry, mode.exit, duration_s),
        ]

    def _late(self, points: list[int], limits: list[Limit], has_hours: bool) -> str:
        rules = self._workload.point_rules
        timed = [point for point in points if rules and rules.has_window[point]]
        if timed and rules:  # only what is shut about then is to blame
            window = (rules.earliest_s[timed[0]] - _NEAR_S, rules.latest_s[timed[0]] + _NEAR_S)
            limits = [limit for limit in limits if overlaps(intersection(limit.hours, self._day), window)]
        closed = intersection(union(span for limit in limits for span in limit.hours), self._day)
        shut = f"the street, or the way there, is shut {hours_text(closed)} ({limits[0].reason})" if closed else ""
        if not timed or not rules:
            return f"{shut}, and no crew can serve it at other hours" if shut else _NO_TIME
        cause = shut or ("no crew can be there in time" if has_hours else f"the working day is {hours_text(self._day)}")
        return f"its window ({rules.window_text(timed[0])}) cannot be met: {cause}"


def _common_hours(options: Sequence[Hours]) -> Hours:
    """The hours of the best option, less those that other options lack, as long as enough is left."""
    longest_first = sorted(options, key=_length_s, reverse=True)

    def narrowed(hours: Hours, other: Hours) -> Hours:
        common = intersection(hours, other)
        return common if _length_s(common) >= _LEAST_SHARE * _length_s(longest_first[0]) else hours

    return reduce(narrowed, longest_first)


def _length_s(hours: Hours) -> float:
    return sum(end - start for start, end in hours)

"""A search on some neighbouring tasks of a calendar. The rest of each route stays as it is."""

from copy import copy

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_shift.diary import CONTROL, DUE, NODE, NOWHERE, OFFER, Diary
from arcgis_route.solvers.calendar.by_shift.patterns import Patterns
from arcgis_route.solvers.calendar.by_shift.revisit import MOST_REMOVED, anneal, fill
from arcgis_route.solvers.routes.subproblem import Subproblem, cut_into_runs
from arcgis_route.solvers.running.budget import Budget

_FLOOR, _CEILING = 0.85, 1.1  # of the mean day
_HOT, _COLD = 12.0, 0.05  # times the travel for each visit
_BATCH = 200
_EDITS_PER_VISIT = 8


def even_range(mean_time: float) -> tuple[int, int]:
    return int(_FLOOR * mean_time), int(_CEILING * mean_time) + 1


class District:
    def __init__(self, schedule: Schedule, patterns: Patterns, is_free: Array) -> None:
        self._problem, self._patterns, self._tasks = schedule.problem, patterns, np.flatnonzero(is_free)
        self._calendar = calendar = schedule.calendar
        runs, days = cut_into_runs(self._problem, schedule.routes, is_free)
        self._subproblem = Subproblem(self._problem, self._tasks, runs)
        self._routes = len(calendar.working) * calendar.crews
        self._runs = len(runs)
        self._load(schedule, [day.modes for day in self._subproblem.local_days(days)])

    def fork(self) -> "District":
        other = copy(self)
        other._diary = Diary(*(array.copy() for array in self._diary))
        return other

    def _load(self, schedule: Schedule, walks: list[Array]) -> None:
        calendar, patterns, tasks, modes = self._calendar, self._patterns, self._tasks, self._subproblem.instance.modes
        bounds = self._routes + offsets(np.append(patterns.most_visits[tasks], np.ones(self._runs, np.int64)))
        dues, nodes, control = np.zeros(len(bounds) - 1, DUE), np.zeros(bounds[-1], NODE), np.zeros(1, CONTROL)
        dues["first_node"], dues["end_node"], free = bounds[:-1], bounds[1:], dues[: len(tasks)]
        free["first_pattern"], free["end_pattern"] = patterns.first[tasks], patterns.end[tasks]
        free["penalty"] = calendar.penalties[tasks]
        nodes["previous"] = nodes["next"] = nodes["route"] = np.arange(len(nodes))
        nodes["route"][self._routes :] = NOWHERE
        nodes["task"][self._routes :] = np.repeat(np.arange(len(dues)), np.diff(bounds))
        nodes["lateness"][free["first_node"]] = (schedule.late * calendar.penalties)[tasks]
        unused = bounds[:-1].copy()
        slots = calendar.working.searchsorted(schedule.days) * calendar.crews + np.array(schedule.crews, np.int64)
        for slot, walk, route in zip(slots.tolist(), walks, schedule.routes, strict=True):
            own = unused[modes["task"][walk]]
            unused[modes["task"][walk]] += 1
            ring = np.append(slot, own)
            nodes["next"][ring], nodes["previous"][ring], nodes["route"][ring] = (
                np.roll(ring, -1),
                np.roll(ring, 1),
                slot,
            )
            nodes["mode"][own], nodes["entry"][own], nodes["exit"][own] = (
                walk,
                modes["entry"][walk],
                modes["exit"][walk],
            )
            nodes["time"][slot] = route.time
        control["routes"], control["crews"], control["free"] = self._routes, calendar.crews, len(tasks)
        control["shift"] = self._problem.fleet.shift
        room = MOST_REMOVED * (_EDITS_PER_VISIT * int(patterns.most_visits.max()) + 1)
        scratch = np.zeros(len(calendar.working), OFFER), np.zeros(MOST_REMOVED, np.int64)
        log = np.zeros(room, NODE), np.zeros(room, np.int64)
        self._diary = Diary(control, nodes, dues, patterns.table, patterns.days, *scratch, *log)

    def add(self, tasks: Array, anchors: Array, mean_time: float) -> None:
        """Put in tasks that have no visits, in this order, each on its anchor day if it fits."""
        local, control = self._tasks.searchsorted(tasks), self._diary.control
        self._diary.dues["anchor"][local] = anchors
        control["ceiling"] = even_range(mean_time)[1]
        fill(self._subproblem.instance, self._diary, local)

    def search(self, budget: Budget, seed: int, scale: float, span: tuple[float, float]) -> None:
        """Anneal through a part of the cooling, which runs from 0 to 1."""
        control = self._diary.control
        control["random"] = seed
        while (used := budget.used) < 1:
            control["temperature"] = scale * _HOT * (_COLD / _HOT) ** (span[0] + (span[1] - span[0]) * used)
            control["floor"], control["ceiling"] = even_range(self._diary.nodes["time"][: self._routes].mean())
            anneal(self._subproblem.instance, self._diary, budget.spend(_BATCH))

    def schedule(self) -> Schedule:
        nodes, routes, slots = self._diary.nodes, [], []
        following = nodes["next"].tolist()
        for slot in range(self._routes):
            ring = [slot]
            while following[ring[-1]] != slot:
                ring.append(following[ring[-1]])
            if ring[1:]:
                routes.append(self._subproblem.route(nodes["mode"][ring[1:]]))
                slots.append(slot)
        days, crews = np.divmod(np.array(slots, np.int64), self._calendar.crews)
        return Schedule(
            self._problem, routes, None, tuple(self._calendar.working[days].tolist()), tuple(crews.tolist())
        )

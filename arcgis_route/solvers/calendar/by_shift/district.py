"""A search on some neighbouring tasks of a calendar. The rest of each route stays as it is."""

import math
from copy import copy

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_shift.diary import CONTROL, DUE, NODE, NOWHERE, OFFER, Diary
from arcgis_route.solvers.calendar.by_shift.patterns import Patterns
from arcgis_route.solvers.calendar.by_shift.revisit import MOST_REMOVED, anneal, fill
from arcgis_route.solvers.routes.runs import cut_into_runs
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget

LARGEST_WHOLE = 1500  # up to so many tasks are searched all together
DISTRICT_TASKS = 1000  # more are searched in districts of this size

# Routes within these shares of the mean count as even.
_FLOOR = 0.85
_CEILING = 1.1
# Temperatures, in multiples of the cost of a visit.
_HOT = 12.0
_COLD = 0.05
_BATCH = 200  # iterations at one temperature
_EDITS_PER_VISIT = 8  # the entries that taking a visit out and putting it back add to the log


def district_count(tasks: int) -> int:
    """How many districts it takes to hold so many tasks."""
    return 1 if tasks <= LARGEST_WHOLE else math.ceil(tasks / DISTRICT_TASKS)


def even_range(mean_time: float) -> tuple[int, int]:
    """The shortest and the longest time of a route that pays nothing for being uneven."""
    return int(_FLOOR * mean_time), int(_CEILING * mean_time) + 1


class District:
    """A calendar in the kernels' form, in which only the tasks marked by `is_free` can move."""

    def __init__(self, schedule: Schedule, patterns: Patterns, is_free: Array) -> None:
        self._problem = schedule.problem
        self._calendar = schedule.calendar
        self._tasks = np.flatnonzero(is_free)
        self._routes = len(self._calendar.working) * self._calendar.crews
        runs, days = cut_into_runs(self._problem, schedule.routes, is_free)
        self._subproblem = Subproblem(self._problem, self._tasks, runs)
        self._diary = self._empty_diary(patterns, len(runs))
        self._load(schedule, [day.modes for day in self._subproblem.local_routes(days)])

    def fork(self) -> "District":
        """A copy that another worker can search."""
        other = copy(self)
        other._diary = Diary(*(array.copy() for array in self._diary))
        return other

    def _empty_diary(self, patterns: Patterns, runs: int) -> Diary:
        control = np.zeros(1, CONTROL)
        control["routes"] = self._routes
        control["crews"] = self._calendar.crews
        control["free"] = len(self._tasks)
        control["shift"] = self._problem.fleet.shift
        dues = self._dues(patterns, runs)
        log_size = MOST_REMOVED * (_EDITS_PER_VISIT * int(patterns.most_visits.max()) + 1)
        return Diary(
            control=control,
            nodes=self._unused_nodes(dues),
            dues=dues,
            patterns=patterns.table,
            pattern_days=patterns.days,
            offers=np.zeros(len(self._calendar.working), OFFER),
            removed=np.zeros(MOST_REMOVED, np.int64),
            log_nodes=np.zeros(log_size, NODE),
            log_indices=np.zeros(log_size, np.int64),
        )

    def _dues(self, patterns: Patterns, runs: int) -> Array:
        node_counts = np.append(patterns.most_visits[self._tasks], np.ones(runs, np.int64))
        bounds = self._routes + offsets(node_counts)
        dues = np.zeros(len(node_counts), DUE)
        dues["first_node"] = bounds[:-1]
        dues["end_node"] = bounds[1:]
        free = dues[: len(self._tasks)]
        free["first_pattern"] = patterns.first[self._tasks]
        free["end_pattern"] = patterns.end[self._tasks]
        free["penalty"] = self._calendar.penalties[self._tasks]
        return dues

    def _unused_nodes(self, dues: Array) -> Array:
        """Each depot is a ring by itself, and the tasks' nodes are in no route."""
        tasks = np.repeat(np.arange(len(dues)), dues["end_node"] - dues["first_node"])
        nodes = np.zeros(self._routes + len(tasks), NODE)
        nodes["previous"] = np.arange(len(nodes))
        nodes["next"] = np.arange(len(nodes))
        nodes["route"][: self._routes] = np.arange(self._routes)
        nodes["route"][self._routes :] = NOWHERE
        nodes["task"][self._routes :] = tasks
        return nodes

    def _load(self, schedule: Schedule, local_routes: list[Array]) -> None:
        """Write a schedule into the empty diary. `local_routes` are its routes in the subproblem's modes."""
        calendar = self._calendar
        nodes = self._diary.nodes
        first_unused = self._diary.dues["first_node"].copy()
        nodes["lateness"][first_unused[: len(self._tasks)]] = (schedule.late * calendar.penalties)[self._tasks]
        depots = calendar.working.searchsorted(schedule.days) * calendar.crews + np.array(schedule.crews, np.int64)
        for depot, modes, route in zip(depots.tolist(), local_routes, schedule.routes, strict=True):
            served = self._subproblem.instance.modes[modes]
            visits = first_unused[served["task"]]
            first_unused[served["task"]] += 1
            ring = np.append(depot, visits)
            nodes["next"][ring] = np.roll(ring, -1)
            nodes["previous"][ring] = np.roll(ring, 1)
            nodes["route"][ring] = depot
            nodes["mode"][visits] = modes
            nodes["entry"][visits] = served["entry"]
            nodes["exit"][visits] = served["exit"]
            nodes["time"][depot] = route.time

    def add(self, tasks: Array, anchors: Array, mean_time: float) -> None:
        """Put in free tasks that have no visits, in this order.

        Args:
            anchors: For each task, a working day that its pattern should have if that fits.
            mean_time: A guess at the mean time of a route once all tasks are in.
        """
        local = self._tasks.searchsorted(tasks)
        self._diary.dues["anchor"][local] = anchors
        _, ceiling = even_range(mean_time)
        self._diary.control["ceiling"] = ceiling
        fill(self._subproblem.instance, self._diary, local)

    def search(self, budget: Budget, seed: int, scale: float, cooled_from: float, cooled_to: float) -> None:
        """Anneal through a stage of the cooling, which runs from 0 to 1. `scale` is the cost of a visit."""
        control = self._diary.control
        control["random"] = seed
        while (used := budget.used) < 1:
            cooled = cooled_from + (cooled_to - cooled_from) * used
            control["temperature"] = scale * _HOT * (_COLD / _HOT) ** cooled
            control["floor"], control["ceiling"] = even_range(self._diary.nodes["time"][: self._routes].mean())
            anneal(self._subproblem.instance, self._diary, budget.spend(_BATCH))

    def schedule(self) -> Schedule:
        """The whole calendar as it now stands."""
        nodes = self._diary.nodes
        following = nodes["next"].tolist()
        routes = []
        depots = []
        for depot in range(self._routes):
            visits = []
            node = following[depot]
            while node != depot:
                visits.append(node)
                node = following[node]
            if visits:
                routes.append(self._subproblem.route(nodes["mode"][visits]))
                depots.append(depot)
        working_days, crews = np.divmod(np.array(depots, np.int64), self._calendar.crews)
        days = self._calendar.working[working_days]
        return Schedule(self._problem, routes, days=tuple(days.tolist()), crews=tuple(crews.tolist()))

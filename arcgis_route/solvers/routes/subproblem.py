"""A part of a problem that is small enough for a dense matrix."""

from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.base.errors import InputError
from arcgis_route.model.dumps import cheapest
from arcgis_route.model.problem import SITE, Problem, centre_of
from arcgis_route.model.solution import COST, TIME, Route
from arcgis_route.solvers.routes.days import Day
from arcgis_route.solvers.routes.kernels.state import DEPOT, SUBPROBLEM_MODE, TASK, Instance
from arcgis_route.solvers.routes.neighbours import linked_plots, nearest_tasks

_MOST_TASKS = 6000


def check_one_matrix(problem: Problem, method: str) -> None:
    """For a method that needs every pair of tasks in one matrix."""
    if problem.size > _MOST_TASKS:
        raise InputError(
            f"--method {method} takes up to {_MOST_TASKS:,} tasks, and here are {problem.size:,}. "
            "Use the default method, or plan a part of the area with --within."
        )


class Subproblem:
    """Some of a problem's tasks, renumbered, and runs: stretches of routes that stay as they are.

    A run is one more task, with one way. Pieces let a search work on one end of a very long route.
    The last rows and columns of the matrices are the places of the dumps.
    """

    def __init__(self, problem: Problem, tasks: Array, runs: list[Route] | None = None) -> None:
        self.problem, self._runs = problem, runs or []
        counts = np.diff(problem.first_mode)[tasks]
        self._modes = ranges(problem.first_mode[tasks], counts)
        free = problem.modes[self._modes]
        entries = np.concatenate([free["entry"], [problem.modes["entry"][run.modes[0]] for run in self._runs]])
        exits = np.concatenate([free["exit"], [problem.modes["exit"][run.modes[-1]] for run in self._runs]])
        modes = np.zeros(len(entries), SUBPROBLEM_MODE)
        (sources, modes["exit"]), (targets, modes["entry"]) = _numbered(exits), _numbered(entries)
        modes["cost"] = np.concatenate([free["cost"], [run.cost for run in self._runs]])
        modes["time"] = np.concatenate([free["time"], [run.time for run in self._runs]])
        cost, time = _matrices(problem, np.append(problem.start, sources), np.append(problem.end, targets))
        self.dump_rows, self.dump_columns = (
            np.arange(len(sources) + 1, len(cost)),
            np.arange(len(targets) + 1, cost.shape[1]),
        )

        counts = np.concatenate([counts, np.ones(len(self._runs), np.int64)])
        table, first = np.zeros(len(counts), TASK), offsets(counts)
        table["first_mode"], table["end_mode"] = first[:-1], first[1:]
        table["load"] = np.concatenate([problem.loads[tasks], np.array([run.load for run in self._runs], np.int64)])
        round_trips = cost[DEPOT, modes["entry"]].astype(np.int64) + cost[modes["exit"], DEPOT]
        table["remoteness"] = np.minimum.reduceat(round_trips, first[:-1])
        modes["task"] = np.repeat(np.arange(len(counts)), counts)
        modes["other"] = (first[:-1] + first[1:] - 1)[modes["task"]] - np.arange(len(modes))
        in_runs = [problem.modes["task"][run.modes] for run in self._runs]
        if problem.sites is not None:
            fixed = [centre_of(problem.sites[own]) for own in in_runs]
            table[list(SITE.names or ())] = np.concatenate([problem.sites[tasks], np.array(fixed, SITE)])
        plots, links = linked_plots(problem.borders, tasks, in_runs, table)
        self.instance = Instance(cost, time, modes, table, nearest_tasks(cost, modes, table), plots, links)
        # The cost for each task, before there are routes.
        self.scale = max(float(free["cost"].mean()) - problem.service_cost / problem.size, 1.0)
        if not free["cost"].any():
            self.scale = max(float(np.sort(cost[1:, 1:], axis=1)[:, :3].mean()), 1.0)

    @classmethod
    def of_all(cls, problem: Problem, method: str) -> "Subproblem":
        check_one_matrix(problem, method)
        return cls(problem, np.arange(problem.size))

    @classmethod
    def of_routes(cls, problem: Problem, routes: list[Route], is_free: Array) -> tuple["Subproblem", list[Day]]:
        """The piece in which only the free tasks come apart, and the routes as its days."""
        runs, days = cut_into_runs(problem, routes, is_free)
        modes = np.concatenate([day.modes for day in days])
        subproblem = cls(problem, problem.modes["task"][modes[modes < len(problem.modes)]], runs)
        return subproblem, subproblem.local_days(days)

    def local_days(self, routes: list[Route] | list[Day]) -> list[Day]:
        """The problem's ways as the piece's. Run i is numbered as if it came i places after the last way."""
        local = np.zeros(len(self.problem.modes) + len(self._runs), np.int64)
        local[self._modes] = np.arange(len(self._modes))
        local[len(self.problem.modes) :] = len(self._modes) + np.arange(len(self._runs))
        return [Day(local[route.modes], route.unloads, route.vehicle) for route in routes]

    def legs(self, local: Array) -> Array:
        """[cost, time] before each way and after the last, with no unloading between them."""
        instance, served = self.instance, self.instance.modes[local]
        rows, columns = np.append(DEPOT, served["exit"]), np.append(served["entry"], DEPOT)
        legs = np.empty((len(rows), 2), np.int64)
        legs[:, COST], legs[:, TIME] = instance.cost[rows, columns], instance.time[rows, columns]
        return legs

    def unloading_legs(self, local: Array, at: Array) -> tuple[Array, Array]:
        """[cost, time] of some legs by way of the best dump, and which that is."""
        served = self.instance.modes[local]
        to = served["exit"][at - 1, None], self.dump_columns
        onward = self.dump_rows, np.append(served["entry"], DEPOT)[at, None]
        return cheapest(np.stack([matrix[to] + matrix[onward] for matrix in self.instance[:2]], axis=-1))

    def route(self, local: Array, unloads: tuple[int, ...] = (), vehicle: int = 0) -> Route:
        """Back from the piece's ways to the problem's."""
        legs, sizes = self.legs(local), np.ones(len(local), np.int64)
        run_places = np.flatnonzero(local >= len(self._modes)).tolist()
        all_modes, all_legs = [], []
        for before, at in pairwise([-1, *run_places, len(local)]):
            all_modes.append(self._modes[local[before + 1 : at]])
            all_legs.append(legs[before + 1 : at + 1])
            if at < len(local):
                run = self._runs[local[at] - len(self._modes)]
                all_modes.append(run.modes)
                all_legs.append(run.legs[1:-1])
                sizes[at] = len(run.modes)
        unloads = unloads and tuple(offsets(sizes)[list(unloads)].tolist())
        return Route.of(self.problem, np.concatenate(all_modes), np.concatenate(all_legs), unloads, vehicle)


def cut_into_runs(problem: Problem, routes: list[Route], is_free: Array) -> tuple[list[Route], list[Day]]:
    """The stretches between the free tasks, and the routes with each as one mode. See `Subproblem.local_days`."""
    runs: list[Route] = []
    days = []
    for route in routes:
        free = is_free[problem.modes["task"][route.modes]]
        is_start = free | np.append(True, free[:-1])
        is_start[list(route.unloads)] = True
        starts = np.flatnonzero(is_start)
        ends = np.append(starts[1:], len(free))
        day = Day(route.modes, route.unloads, route.vehicle).only(is_start)
        for i in np.flatnonzero(~free[starts]).tolist():
            legs = route.legs[starts[i] : ends[i] + 1].copy()
            legs[0] = legs[-1] = 0
            day.modes[i] = len(problem.modes) + len(runs)
            runs.append(Route.of(problem, route.modes[starts[i] : ends[i]], legs))
        days.append(day)
    return runs, days


def _matrices(problem: Problem, sources: Array, targets: Array) -> tuple[Array, Array]:
    """Going to a dump includes the unloading. The way to the depot is by a dump, unless it starts from one."""
    dumps = problem.dumps
    if not dumps:
        cost, time = problem.graph.matrices(sources, targets)
    else:
        both = np.stack(problem.graph.matrices(np.append(sources, dumps.places), np.append(targets, dumps.places)), -1)
        rows, columns = len(sources), len(targets)
        both[:, columns:] += (dumps.cost, dumps.time)
        both[:rows, DEPOT] = cheapest(both[:rows, columns:] + both[rows:, DEPOT])[0]
        both[np.arange(rows, len(both)), np.arange(columns, both.shape[1])] = 0
        cost, time = np.ascontiguousarray(both[..., COST]), np.ascontiguousarray(both[..., TIME])
    cost[DEPOT, DEPOT] = time[DEPOT, DEPOT] = 0
    return cost, time


def _numbered(places: Array) -> tuple[Array, Array]:
    """The distinct places, and each one's number from 1. Order of appearance keeps neighbours close in memory."""
    distinct, first, index = np.unique(places.astype(np.int64), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return distinct[order], np.argsort(order)[index] + 1

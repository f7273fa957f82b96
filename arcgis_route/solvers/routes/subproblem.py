"""A part of a problem that is small enough for a dense matrix."""

from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.base.errors import InputError
from arcgis_route.model.dumps import cheapest
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, TIME, Route
from arcgis_route.solvers.routes.kernels.state import DEPOT, SUBPROBLEM_MODE, TASK, Instance
from arcgis_route.solvers.routes.local_route import LocalRoute
from arcgis_route.solvers.routes.matrices import Layout
from arcgis_route.solvers.routes.neighbours import nearest_tasks
from arcgis_route.solvers.routes.rich_tables import RichTables
from arcgis_route.solvers.routes.runs import cut_into_runs
from arcgis_route.solvers.routes.territory import (
    change_charges,
    distance_charges,
    link_plots,
    set_sites,
    trespass_charges,
)
from arcgis_route.solvers.running.team import SentOnce

_MOST_TASKS = 6000
_NEAREST_FOR_SCALE = 3
_PIN_CHARGE = 1 << 44  # more than any gain or penalty, and small enough to add up in 64 bits


def check_one_matrix(problem: Problem, method: str) -> None:
    """Refuse a problem that is too large for a method that needs every pair of tasks in one matrix."""
    if problem.size > _MOST_TASKS:
        raise InputError(
            f"--method {method} takes up to {_MOST_TASKS:,} tasks, and here are {problem.size:,}. "
            "Use the default method, or plan a part of the area with --within."
        )


class Subproblem(SentOnce):
    """Some of a problem's tasks, with *local* numbers for them and their modes, and the matrices between them.

    A *run* is a stretch of a route that stays as it is. It counts as one more task, with one mode, and comes after
    the *free* tasks. Runs let a search work on one end of a very long route.

    Attributes:
        instance: The arrays that the kernels read. Its costs include the charges for changing street; `legs` does not.
        layout: Where the depots and dumps are in the matrices.
        costs: [graph, row, column]. The instance has the first, which is that of the problem's graph.
        times: Likewise.
        tables: What else the kernels read, if the problem is rich.
        scale: A guess at the cost of travel for each task, for use before there are routes.
    """

    def __init__(self, problem: Problem, tasks: Array, runs: list[Route] | None = None) -> None:
        """`tasks` has the problem's numbers for the free tasks."""
        self.problem = problem
        self._runs = runs or []
        mode_counts = np.diff(problem.first_mode)[tasks]
        self._free_modes = ranges(problem.first_mode[tasks], mode_counts)  # the problem's number for each
        free = problem.modes[self._free_modes]

        modes, exits, entries = _mode_table(problem, free, self._runs)
        self.layout = Layout(problem, exits, entries)
        self.costs, self.times = self.layout.matrices()
        cost = self.costs[0]

        mode_counts = np.concatenate([mode_counts, np.ones(len(self._runs), np.int64)])
        table = _task_table(modes, mode_counts, cost)
        run_loads = np.array([run.load for run in self._runs], np.int64)
        table["load"] = np.concatenate([problem.loads[tasks], run_loads])
        run_tasks = [problem.modes["task"][run.modes] for run in self._runs]
        self._members = np.concatenate([tasks, *run_tasks])  # the problem's tasks, by the local task that holds them
        self._member_counts = np.array([1] * len(tasks) + [len(run) for run in run_tasks])
        set_sites(problem.sites, tasks, run_tasks, table)
        plots, links = link_plots(problem, tasks, run_tasks, table)

        self.tables = None
        mismatches = None
        if problem.is_rich:
            own_modes = [self._free_modes, *(run.modes for run in self._runs)]
            self.tables = RichTables(problem, self.layout, self._members, self._member_counts, own_modes)
            mismatches = self.tables.mismatches(modes["time"][table["first_mode"]])
        neighbours = nearest_tasks(cost, modes, table, mismatches)
        self.scale = _guess_scale(problem, free, cost)
        self._travel_costs = self.costs
        if problem.streets is not None:
            self.costs = self.costs + change_charges(problem.streets, tasks, run_tasks, modes, cost)
        self.instance = Instance(self.costs[0], self.times[0], modes, table, neighbours, plots, links)

    def __getstate__(self) -> dict[str, object]:
        """The instance's matrices are views, which would be sent to a cluster as copies."""
        return vars(self) | {"instance": self.instance._replace(cost=np.empty(0), time=np.empty(0))}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.instance = self.instance._replace(cost=self.costs[0], time=self.times[0])

    @classmethod
    def of_all(cls, problem: Problem, method: str) -> "Subproblem":
        """The whole problem, whose numbers are then the local ones. `method` is named if it is too large."""
        check_one_matrix(problem, method)
        return cls(problem, np.arange(problem.size))

    @classmethod
    def of_routes(cls, problem: Problem, routes: list[Route], is_free: Array) -> tuple["Subproblem", list[LocalRoute]]:
        """The subproblem of these routes in which only the free tasks come apart, and the routes in its numbers."""
        runs, shortened = cut_into_runs(problem, routes, is_free)
        modes = np.concatenate([route.modes for route in shortened])
        free_modes = modes[modes < len(problem.modes)]
        subproblem = cls(problem, problem.modes["task"][free_modes], runs)
        return subproblem, subproblem.local_routes(shortened)

    def local_routes(self, routes: list[Route] | list[LocalRoute]) -> list[LocalRoute]:
        """The routes with local numbers for their modes. Runs in them are numbered as by `cut_into_runs`."""
        first_run = len(self.problem.modes)
        local = np.zeros(first_run + len(self._runs), np.int64)
        local[self._free_modes] = np.arange(len(self._free_modes))
        local[first_run:] = len(self._free_modes) + np.arange(len(self._runs))
        return [LocalRoute(local[route.modes], route.unloads, route.vehicle) for route in routes]

    def site_charges(self, routes: list[LocalRoute]) -> Array:
        """[task, route]: what each task would pay in each route, as these lie now. With no sites or pins, no rows."""
        pinned = self.problem.pinned
        if self.problem.sites is None and pinned is None:
            return np.zeros((0, len(routes)), np.int64)
        own_tasks = [self.instance.modes["task"][route.modes] for route in routes]
        charges = distance_charges(self.instance.tasks, own_tasks)
        if self.problem.fences is not None:
            charges += trespass_charges(self.problem.fences, self._members, self._member_counts, own_tasks)
        if pinned is not None:
            is_pinned = np.logical_or.reduceat(pinned[self._members], offsets(self._member_counts)[:-1])
            for slot, tasks in enumerate(own_tasks):
                is_elsewhere = np.arange(len(routes)) != slot
                charges[tasks[is_pinned[tasks]]] += _PIN_CHARGE * is_elsewhere
        return charges

    def legs(self, local: Array, vehicle: int = 0) -> Array:
        """[cost, time] of the leg before each of these local modes and after the last, with no unloading between."""
        served = self.instance.modes[local]
        graph = self.layout.graph_of_kind[vehicle] if self.tables else 0
        rows = np.append(DEPOT, served["exit"])
        columns = np.append(served["entry"], DEPOT)
        legs = np.empty((len(rows), 2), np.int64)
        legs[:, COST] = self._travel_costs[graph, rows, columns]
        legs[:, TIME] = self.times[graph, rows, columns]
        return legs

    def end_legs(self, local: Array, vehicle: int | None = None) -> Array:
        """[cost, time] of the first and the last leg together: from the vehicle's depot, or else the problem's."""
        start = DEPOT if vehicle is None else self.layout.start_rows[vehicle]
        end = DEPOT if vehicle is None else self.layout.end_columns[vehicle]
        rows = [start, self.instance.modes["exit"][local[-1]]]
        columns = [self.instance.modes["entry"][local[0]], end]
        return np.array([self.costs[0, rows, columns].sum(), self.times[0, rows, columns].sum()])

    def unloading_legs(self, local: Array, at: Array) -> tuple[Array, Array]:
        """[cost, time] of the legs numbered `at` if each goes by its best dump, and which dump that is."""
        instance = self.instance
        served = instance.modes[local]
        exits = served["exit"][at - 1, None]
        entries = np.append(served["entry"], DEPOT)[at, None]
        rows = self.layout.dump_rows
        columns = self.layout.dump_columns
        cost = instance.cost[exits, columns] + instance.cost[rows, entries]
        time = instance.time[exits, columns] + instance.time[rows, entries]
        return cheapest(np.stack([cost, time], axis=-1))

    def route(self, local: Array, unloads: tuple[int, ...] = (), vehicle: int = 0) -> Route:
        """The route of these local modes in the problem's numbers, with its runs opened out."""
        first_run = len(self._free_modes)
        legs = self.legs(local, vehicle)
        sizes = np.ones(len(local), np.int64)  # how many of the problem's modes each local one stands for
        run_positions = np.flatnonzero(local >= first_run).tolist()
        all_modes = []
        all_legs = []
        for before, at in pairwise([-1, *run_positions, len(local)]):
            all_modes.append(self._free_modes[local[before + 1 : at]])
            all_legs.append(legs[before + 1 : at + 1])
            if at < len(local):
                run = self._runs[local[at] - first_run]
                all_modes.append(run.modes)
                all_legs.append(run.legs[1:-1])
                sizes[at] = len(run.modes)
        if unloads:
            unloads = tuple(offsets(sizes)[list(unloads)].tolist())
        modes = np.concatenate(all_modes)
        legs = np.concatenate(all_legs)
        if self.tables:
            graphs = self.layout.graph_of_kind
            runs = (self._runs[local[at] - first_run] for at in run_positions)
            has_own_legs = all(graphs[run.vehicle] == graphs[vehicle] for run in runs)
            return Route.rich(self.problem, modes, legs[1:-1] if has_own_legs else None, unloads, vehicle)
        return Route.of(self.problem, modes, legs, unloads, vehicle)


def _mode_table(problem: Problem, free: Array, runs: list[Route]) -> tuple[Array, Array, Array]:
    """The table of SUBPROBLEM_MODE, and the graph's places for its rows and its columns, each from 1."""
    entries = np.concatenate([free["entry"], [problem.modes["entry"][run.modes[0]] for run in runs]])
    exits = np.concatenate([free["exit"], [problem.modes["exit"][run.modes[-1]] for run in runs]])
    modes = np.zeros(len(entries), SUBPROBLEM_MODE)
    sources, modes["exit"] = _numbered(exits)
    targets, modes["entry"] = _numbered(entries)
    modes["cost"] = np.concatenate([free["cost"], [run.cost for run in runs]])
    modes["time"] = np.concatenate([free["time"], [run.time for run in runs]])
    return modes, sources, targets


def _numbered(places: Array) -> tuple[Array, Array]:
    """The distinct places, and each one's number from 1. Order of appearance keeps neighbours close in memory."""
    distinct, first, index = np.unique(places.astype(np.int64), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return distinct[order], np.argsort(order)[index] + 1


def _task_table(modes: Array, mode_counts: Array, cost: Array) -> Array:
    """The table of TASK, with each one's modes and remoteness. Each mode is given its task and its opposite."""
    bounds = offsets(mode_counts)
    first = bounds[:-1]
    end = bounds[1:]
    modes["task"] = np.repeat(np.arange(len(mode_counts)), mode_counts)
    # A task's first mode is opposite to its last, its second to its last but one, and so on.
    modes["other"] = (first + end - 1)[modes["task"]] - np.arange(len(modes))

    table = np.zeros(len(mode_counts), TASK)
    table["first_mode"] = first
    table["end_mode"] = end
    out_and_home = cost[DEPOT, modes["entry"]].astype(np.int64) + cost[modes["exit"], DEPOT]
    table["remoteness"] = np.minimum.reduceat(out_and_home, first)
    return table


def _guess_scale(problem: Problem, free: Array, cost: Array) -> float:
    """The mean travel within a task; or, where tasks are points, the mean leg to one of the nearest."""
    if free["cost"].any():
        travel = float(free["cost"].mean()) - problem.service_cost / problem.size
    else:
        travel = float(np.sort(cost[1:, 1:], axis=1)[:, :_NEAREST_FOR_SCALE].mean())
    return max(travel, 1.0)

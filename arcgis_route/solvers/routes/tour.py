"""One tour through every task, with no depot and no limits. splitter.py cuts it into routes."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_SMALLEST_CELL = 10  # tasks, on average
_LARGEST_CELL = 600
_COOLED_FROM = 0.3


class _Cell(NamedTuple):
    tasks: Array
    seed: int


def giant_tour(problem: Problem, cell_count: int, budget: Budget, team: Team) -> Route:
    """Tour compact cells of tasks one by one, so that stretches of the tour make compact routes.

    Args:
        cell_count: How many cells are wanted, which is best the number of routes. It gives way where cells would be
            very small or very large.
    """
    open_problem = Problem(
        problem.graph, problem.modes, problem.loads, Fleet(), service_cost=problem.service_cost, streets=problem.streets
    )
    most_cells = problem.size // _SMALLEST_CELL
    fewest_cells = math.ceil(problem.size / _LARGEST_CELL)
    cells = bisect(problem, np.arange(problem.size), max(min(cell_count, most_cells), fewest_cells))
    tours = []
    for first in range(0, len(cells), team.size):
        batch = [_Cell(tasks, team.seed()) for tasks in cells[first : first + team.size]]
        share = budget.take(len(batch) / (len(cells) - first))
        tours += team.share_out(partial(_tour_cell, open_problem), batch, share)
    return join(problem, tours)


def _tour_cell(problem: Problem, cell: _Cell, budget: Budget) -> Route:
    subproblem = Subproblem(problem, cell.tasks)
    annealer = Annealer(subproblem, 1, cell.seed)
    annealer.start_from([], Limits())
    annealer.run(budget, subproblem.scale, _COOLED_FROM)
    return annealer.best()[0]


def bisect(problem: Problem, tasks: Array, count: int) -> list[Array]:
    """Halve the work across the line between two tasks that lie far apart, until there are `count` cells."""
    if count == 1 or len(tasks) < 2:
        return [tasks]
    places = problem.modes["entry"][problem.first_mode[tasks]]

    def times_from(index: int) -> Array:
        _, times = problem.graph.matrices(places[index : index + 1], places)
        return times[0].astype(np.int64)

    from_one_end = times_from(int(np.argmax(times_from(0))))
    from_other_end = times_from(int(np.argmax(from_one_end)))
    tasks = tasks[np.argsort(from_one_end - from_other_end, kind="stable")]

    work = np.cumsum(problem.modes["time"][problem.first_mode[tasks]] + 1)  # a task that takes no time still counts
    first_count = count // 2
    cut = int(np.clip(np.searchsorted(work, work[-1] * first_count / count), 1, len(tasks) - 1))
    return bisect(problem, tasks[:cut], first_count) + bisect(problem, tasks[cut:], count - first_count)


def join(problem: Problem, routes: list[Route]) -> Route:
    """Chain the routes into one tour with no depot, each followed by the one that starts nearest."""
    exits = problem.modes["exit"][[route.modes[-1] for route in routes]]
    entries = problem.modes["entry"][[route.modes[0] for route in routes]]
    cost, time = problem.graph.matrices(exits, entries)
    at = int(np.argmax(cost.sum(axis=1, dtype=np.int64)))  # the most remote goes first
    is_left = np.ones(len(routes), bool)
    modes = []
    legs = [np.zeros((1, 2), np.int64)]
    while is_left[at]:
        is_left[at] = False
        following = int(np.argmin(np.where(is_left, cost[at], np.iinfo(np.int32).max)))
        onward = [cost[at, following], time[at, following]] if is_left.any() else [0, 0]
        modes.append(routes[at].modes)
        legs.append(routes[at].direct_legs(problem))
        legs.append(np.array([onward], np.int64))
        at = following
    return Route.summed(problem, np.concatenate(modes), np.concatenate(legs))

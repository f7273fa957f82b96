"""One tour through every task."""

from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_LARGEST_CELL = 600


def giant_tour(problem: Problem, cell_count: int, budget: Budget, team: Team) -> Route:
    """Tour compact cells of tasks one by one, so that stretches of the tour make compact routes."""
    open_problem = replace(problem, start=NONE, end=NONE, sites=None, borders=None, dumps=None)
    cell_count = max(min(cell_count, problem.size // 10), -(-problem.size // _LARGEST_CELL))
    cells = bisect(problem, np.arange(problem.size), cell_count)

    def tour(job: tuple[Array, int], share: Budget) -> Route:
        tasks, seed = job
        annealer = Annealer(Subproblem(open_problem, tasks), 1, seed)
        annealer.start_from([], Limits())
        annealer.run(share, annealer.subproblem.scale, cooled_from=0.3)
        return annealer.best()[0]

    tours = []
    for first in range(0, len(cells), team.size):
        batch = cells[first : first + team.size]
        share = budget.take(len(batch) / (len(cells) - first))
        tours += team.share_out(tour, [(tasks, team.seed()) for tasks in batch], share)
    return join(problem, tours)


def bisect(problem: Problem, tasks: Array, count: int) -> list[Array]:
    """Halve the work across the line between two tasks that lie far apart, until there are `count` cells."""
    if count == 1 or len(tasks) < 2:
        return [tasks]
    places = problem.modes["entry"][problem.first_mode[tasks]]

    def apart(index: int) -> Array:
        return problem.graph.matrices(places[index : index + 1], places)[1][0].astype(np.int64)

    from_one_end = apart(int(np.argmax(apart(0))))
    tasks = tasks[np.argsort(from_one_end - apart(int(np.argmax(from_one_end))), kind="stable")]
    work = np.cumsum(problem.modes["time"][problem.first_mode[tasks]] + 1)
    cut = int(np.clip(np.searchsorted(work, work[-1] * (count // 2) / count), 1, len(tasks) - 1))
    return bisect(problem, tasks[:cut], count // 2) + bisect(problem, tasks[cut:], count - count // 2)


def join(problem: Problem, routes: list[Route]) -> Route:
    """Chain the routes into one tour with no depot, each followed by the one that starts nearest."""
    exits = problem.modes["exit"][[route.modes[-1] for route in routes]]
    cost, time = problem.graph.matrices(exits, problem.modes["entry"][[route.modes[0] for route in routes]])
    at, is_left = int(np.argmax(cost.sum(axis=1, dtype=np.int64))), np.ones(len(routes), bool)
    modes, legs = [], [np.zeros((1, 2), np.int64)]
    while is_left[at]:
        is_left[at] = False
        following = int(np.argmin(np.where(is_left, cost[at], np.iinfo(np.int32).max)))
        link = [cost[at, following], time[at, following]] if is_left.any() else [0, 0]
        modes.append(routes[at].modes)
        legs += [routes[at].direct_legs(problem), np.array([link], np.int64)]
        at = following
    return Route.of(problem, np.concatenate(modes), np.concatenate(legs))

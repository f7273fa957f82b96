"""Anneal a long tour one district at a time, each from warm to cold, so that no district is left worse."""

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.groups import neglected_tasks
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_DISTRICT_TASKS = 400
_ITERATIONS_PER_TASK = 100
_COOLED_FROM = 0.4
_OVERLAP = 1.3  # districts overlap, so it takes this many times more of them to cover the tour
_MOST_SWEEPS = 10  # over the whole tour


def polish(problem: Problem, route: Route, budget: Budget, team: Team) -> Route:
    """The tour after as many districts as the budget allows. It never costs more than before."""
    district_size = min(problem.size, _DISTRICT_TASKS)
    visits = np.zeros(problem.size)  # how much attention each task has had
    task_cost = max(route.cost / problem.size, 1)
    for rounds_left in range(_round_count(problem.size, district_size, budget), 0, -1):
        if budget.used >= 1:
            break
        district = neglected_tasks(problem, visits, district_size, team.random)
        subproblem, local_routes = Subproblem.of_routes(problem, [route], district)
        annealer = Annealer(subproblem, 1, team.seed())
        annealer.start_from(local_routes, Limits())
        annealer.run(budget.take(1 / rounds_left), task_cost, _COOLED_FROM)
        route = min(route, *annealer.best(), key=lambda each: each.cost)
    return route


def _round_count(task_count: int, district_size: int, budget: Budget) -> int:
    """How many districts to anneal: enough to cover the tour once, and more if the budget allows."""
    one_sweep = task_count / district_size
    if district_size < task_count:
        one_sweep *= _OVERLAP
    affordable = budget.likely_iterations / district_size / _ITERATIONS_PER_TASK
    return int(np.clip(affordable, one_sweep, _MOST_SWEEPS * one_sweep))

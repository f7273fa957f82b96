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
_MOST_SWEEPS = 10


def polish(problem: Problem, route: Route, budget: Budget, team: Team) -> Route:
    size = min(problem.size, _DISTRICT_TASKS)
    sweep = problem.size / size * (1.3 if size < problem.size else 1)
    rounds = int(np.clip(budget.likely_iterations / size / _ITERATIONS_PER_TASK, sweep, _MOST_SWEEPS * sweep))
    visits, scale = np.zeros(problem.size), max(route.cost / problem.size, 1)
    for left in range(rounds, 0, -1):
        if budget.used >= 1:
            break
        subproblem, days = Subproblem.of_routes(problem, [route], neglected_tasks(problem, visits, size, team.random))
        annealer = Annealer(subproblem, 1, team.seed())
        annealer.start_from(days, Limits())
        annealer.run(budget.take(1 / left), scale, _COOLED_FROM)
        route = min(route, *annealer.best(), key=lambda each: each.cost)
    return route

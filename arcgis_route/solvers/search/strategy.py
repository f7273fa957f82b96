"""The search from first tour to final routes."""

import math

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.effort import Budget
from arcgis_route.solvers.search.evolve import evolve, population_size
from arcgis_route.solvers.search.groups import improve_by_groups
from arcgis_route.solvers.search.team import Team
from arcgis_route.solvers.search.tour import Splitter, giant_tour, join
from arcgis_route.solvers.search.whole import improve_whole

LARGEST_WHOLE = 1500  # tasks
_REDUCTION_TRIES = 3


def find_routes(problem: Problem, budget: Budget, team: Team) -> Solution:
    fleet = problem.fleet
    work = int(np.minimum.reduceat(problem.ways["time"], problem.first_way[:-1]).sum())
    expected = fleet.most_routes or _routes_needed(problem, work)
    splitter = Splitter(problem, giant_tour(problem, expected, budget.take(0.08, 50 * problem.size), team))
    routes = splitter.to_fit()
    if fleet.most_routes and (fleet.even or len(routes) > fleet.most_routes):
        routes = splitter.into(fleet.most_routes)
    elif fleet.even:
        routes = splitter.into(len(routes))
    solution = Solution(problem, routes)
    team.show(solution)
    if fleet.fewest and len(routes) > _routes_needed(problem, work):
        return _improve(_reduce(solution, budget, team), budget, team, cooled_from=0.3)
    return _improve(solution, budget, team)


def _routes_needed(problem: Problem, time: float) -> int:
    fleet = problem.fleet
    return max(math.ceil(time / fleet.shift), -(-int(problem.loads.sum()) // fleet.capacity), 1)


def _reduce(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Share the work among fewer routes, for as long as the search can bring them within the limits.

    Cutting all routes anew spreads the excess thinly, where dissolving one would heap it in one place.
    """
    problem, too_few = solution.problem, 0
    solution = _improve(solution, budget.take(0.2), team)
    for _ in range(_REDUCTION_TRIES):
        count = len(solution.routes)
        # One route fewer also saves its way out and home; and the routes are not yet at their best.
        travel = min(int(route.legs[0, 1] + route.legs[-1, 1]) for route in solution.routes)
        needed = _routes_needed(problem, 0.99 * sum(route.time for route in solution.routes) - travel)
        target = (max(needed, too_few + 1) + count - 1) // 2 if too_few else needed
        if not too_few < target < count or budget.used >= 1:
            break
        routes = Splitter(problem, join(problem, solution.routes)).into(target)
        fewer = _improve(Solution(problem, routes), budget.take(0.25), team)
        if fewer.excess:
            too_few = target
        else:
            solution = fewer
    return solution


def _improve(solution: Solution, budget: Budget, team: Team, cooled_from: float = 0) -> Solution:
    problem, count = solution.problem, len(solution.routes)
    fleet = problem.fleet
    slots = count if fleet.even or fleet.fewest else min(fleet.most_routes or count + 3, problem.size)
    if problem.size > LARGEST_WHOLE:
        return improve_by_groups(solution, slots, budget, team, cooled_from)
    if size := population_size(solution, budget, team):
        return evolve(solution, size, slots, budget, team)
    return improve_whole(solution, slots, budget, team, cooled_from)

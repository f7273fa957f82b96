"""The search from first tour to final routes."""

import math
from dataclasses import replace

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Solution
from arcgis_route.solvers.effort import Budget
from arcgis_route.solvers.search.evolve import evolve, population_size
from arcgis_route.solvers.search.groups import improve_by_groups
from arcgis_route.solvers.search.team import Team
from arcgis_route.solvers.search.tour import Splitter, giant_tour, join
from arcgis_route.solvers.search.whole import improve_whole

LARGEST_WHOLE = 1500  # tasks
_SURVEY_SHARE = 0.15
_TRY_SHARE = 0.5
_SLACK = 1.01  # routes cannot all be filled to the minute
_NEAR_MISS = 0.1
_REPAIR_FROM = 0.4
_POLISH_FROM = 0.5


def usual_iterations(tasks: int) -> int:
    return int(min(3000 * tasks, 40_000 * tasks**0.5))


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
        return _with_fewest(solution, budget, team)
    return _improve(solution, budget, team)


def _routes_needed(problem: Problem, time: float) -> int:
    fleet = problem.fleet
    return max(math.ceil(time / fleet.shift), -(-int(problem.loads.sum()) // fleet.capacity), 1)


def _with_fewest(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Learn from a short search how much work there is, then share it among as few routes as will hold it.

    Cutting all routes anew spreads the excess thinly, where dissolving one would heap it in one place.
    """
    problem = solution.problem
    uneven = replace(problem, fleet=replace(problem.fleet, longest_over_mean=None))
    best = Solution(problem, _improve(Solution(uneven, solution.routes), budget.take(_SURVEY_SHARE), team).routes)
    # The second try is a hopeful one: a tight limit can squeeze a tenth of a route out of the deadheading.
    for slack in (_SLACK, 0.995 - 0.1 / len(best.routes)):
        # One route fewer also saves its way out and home.
        travel = min(int(route.legs[0, TIME] + route.legs[-1, TIME]) for route in best.routes)
        target = _routes_needed(problem, slack * sum(route.time for route in best.routes) - travel)
        if target >= len(best.routes) or budget.used >= 1:
            continue
        routes = Splitter(problem, join(problem, best.routes)).into(target)
        fewer = _improve(Solution(problem, routes), budget.take(_TRY_SHARE), team)
        if 0 < fewer.excess < _NEAR_MISS:
            fewer = Solution(problem, _improve(_less_compact(fewer), budget.take(0.4), team, _REPAIR_FROM).routes)
        while fewer.excess and len(fewer.routes) + 1 < len(best.routes) and budget.used < 1:
            fewer = _improve(_halve_fullest(fewer), budget.take(0.3), team, cooled_from=_REPAIR_FROM)
        best = best if fewer.excess else fewer
        if len(best.routes) > target:
            break
    return _improve(best, budget, team, cooled_from=_POLISH_FROM)


def _less_compact(solution: Solution) -> Solution:
    """A crew saved is worth more than round territories."""
    if solution.problem.sites is None:
        return solution
    sites = solution.problem.sites.copy()
    sites["pull"] /= 4
    return Solution(replace(solution.problem, sites=sites), solution.routes)


def _halve_fullest(solution: Solution) -> Solution:
    """One more route, where the excess is. The others keep what the search has made of them."""
    problem, routes = solution.problem, solution.routes
    fullest = max(routes, key=lambda route: (len(route.ways) > 1, Solution(problem, [route]).excess))
    halves = Splitter(problem, join(problem, [fullest])).into(2)
    return Solution(problem, [route for route in routes if route is not fullest] + halves)


def _improve(solution: Solution, budget: Budget, team: Team, cooled_from: float = 0) -> Solution:
    problem, count = solution.problem, len(solution.routes)
    fleet = problem.fleet
    slots = count if fleet.even or fleet.fewest else min(fleet.most_routes or count + 3, problem.size)
    if problem.size > LARGEST_WHOLE:
        return improve_by_groups(solution, slots, budget, team, cooled_from)
    if size := population_size(solution, budget, team):
        return evolve(solution, size, slots, budget, team)
    return improve_whole(solution, slots, budget, team, cooled_from)

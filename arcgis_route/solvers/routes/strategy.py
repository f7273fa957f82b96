"""The search from first tour to final routes."""

import math
from dataclasses import replace

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Solution
from arcgis_route.solvers.routes.improve import halve_fullest, improve
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.tour import giant_tour, join
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_SURVEY_SHARE = 0.15
_TRY_SHARE = 0.5
_SLACK = 1.01  # routes cannot all be filled to the minute
_NEAR_MISS = 0.1
_REPAIR_FROM = 0.4
_POLISH_FROM = 0.5
_SHORT_ROUTE = 25  # tasks
_STRETCHES = 1, 1.02, 1.05  # of the shift: the search may shorten routes that far
_PROMISING = 1.03


def usual_iterations(tasks: int) -> int:
    return int(min(3000 * tasks, 40_000 * tasks**0.5, 4_000_000))


def find_routes(problem: Problem, budget: Budget, team: Team) -> Solution:
    fleet = problem.fleet
    work = int(np.minimum.reduceat(problem.modes["time"], problem.first_mode[:-1]).sum())
    chooses_mix = bool(fleet.mix) and not fleet.even
    expected = fleet.most_routes if fleet.most_routes and not chooses_mix else _routes_needed(problem, work)
    splitter = Splitter(problem, giant_tour(problem, expected, budget.take(0.08, 50 * problem.size), team))
    if chooses_mix:
        return _with_best_mix(Solution(problem, splitter.cheapest()), budget, team)
    routes = splitter.to_fit()
    if fleet.most_routes and (fleet.even or len(routes) > fleet.most_routes):
        routes = splitter.into(fleet.most_routes)
    elif fleet.even:
        routes = splitter.into(len(routes))
    solution = Solution(problem, routes)
    team.show(solution)
    if fleet.fewest and len(routes) > _routes_needed(problem, work):
        return _with_fewest(solution, budget, team)
    return improve(solution, budget, team)


def _routes_needed(problem: Problem, time: float) -> int:
    fleet = problem.fleet
    by_load = 1 if problem.dumps else -(-int(problem.loads.sum()) // fleet.capacity)
    return max(math.ceil(time / fleet.shift), by_load, 1)


def _with_fewest(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Learn from a short search how much work there is, then share it among as few routes as will hold it.

    Cutting all routes anew spreads the excess thinly, where dissolving one would heap it in one place.
    """
    problem = solution.problem
    uneven = replace(problem, fleet=replace(problem.fleet, longest_over_mean=None))
    best = Solution(problem, improve(Solution(uneven, solution.routes), budget.take(_SURVEY_SHARE), team).routes)
    # The second try is a hopeful one: a tight limit can squeeze a tenth of a route out of the deadheading.
    for slack in (_SLACK, 0.995 - 0.1 / len(best.routes)):
        # One route fewer also saves its way out and home.
        travel = min(int(route.legs[0, TIME] + route.legs[-1, TIME]) for route in best.routes)
        target = _routes_needed(problem, slack * sum(route.time for route in best.routes) - travel)
        if target >= len(best.routes) or budget.used >= 1:
            continue
        routes = Splitter(problem, join(problem, best.routes)).into(target)
        fewer = improve(Solution(problem, routes), budget.take(_TRY_SHARE), team)
        if 0 < fewer.excess < _NEAR_MISS:
            fewer = Solution(problem, improve(_less_compact(fewer), budget.take(0.4), team, _REPAIR_FROM).routes)
        while fewer.excess and len(fewer.routes) + 1 < len(best.routes) and budget.used < 1:
            fewer = improve(halve_fullest(fewer), budget.take(0.3), team, cooled_from=_REPAIR_FROM)
        best = best if fewer.excess else fewer
        if len(best.routes) > target:
            break
    return improve(best, budget, team, cooled_from=_POLISH_FROM)


def _with_best_mix(solution: Solution, budget: Budget, team: Team) -> Solution:
    """A ruin of ten tasks cannot empty a long route, so other line-ups come from cutting surveyed routes anew."""
    problem = solution.problem
    team.show(solution)
    if problem.size <= _SHORT_ROUTE * len(solution.routes):
        return improve(solution, budget, team)
    best = improve(solution, budget.take(_SURVEY_SHARE), team)
    tried = [sorted(route.vehicle for route in best.routes)]
    for stretch in _STRETCHES:
        routes = Splitter(problem, join(problem, best.routes)).cheapest(stretch)
        line_up, other = sorted(route.vehicle for route in routes), Solution(problem, routes)
        if line_up not in tried and (best.excess or other.cost < best.cost * _PROMISING) and budget.used < 1:
            tried.append(line_up)
            best = min(best, improve(other, budget.take(0.25), team), key=lambda each: (each.excess, each.cost))
    return improve(best, budget, team, cooled_from=_REPAIR_FROM)


def _less_compact(solution: Solution) -> Solution:
    """A crew saved is worth more than round territories."""
    if solution.problem.sites is None:
        return solution
    sites = solution.problem.sites.copy()
    sites["pull"] /= 4
    return Solution(replace(solution.problem, sites=sites), solution.routes)

"""The search from first tour to final routes. Each share of a budget here is a share of what is left of it."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Route, Solution
from arcgis_route.solvers.routes.balance import rank
from arcgis_route.solvers.routes.first_routes import cheaply, cut_tour, evenly, working_time
from arcgis_route.solvers.routes.improve import halve_fullest, improve
from arcgis_route.solvers.routes.slicing import sliced, suits_slicing
from arcgis_route.solvers.routes.tour import giant_tour, join
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_ITERATIONS_PER_TASK = 3000
_ITERATIONS_PER_ROOT_OF_TASKS = 40_000
_MOST_ITERATIONS = 4_000_000

_TOUR_SHARE = 0.08
_TOUR_ITERATIONS_PER_TASK = 50
_SURVEY_SHARE = 0.15  # for a short search that measures the work
# Where in the cooling a later search begins.
_REPAIR_FROM = 0.4
_POLISH_FROM = 0.5

# The search for the fewest routes.
_SLACK = 1.01  # routes cannot all be filled to the minute
_HOPEFUL_SLACK = 0.995
_SQUEEZE = 0.1  # of a route: what a tight limit can squeeze out of the deadheading
_TRY_SHARE = 0.5
_NEAR_MISS = 0.1  # an excess that less compact routes may get rid of
_NEAR_MISS_SHARE = 0.4
_NEAR_MISS_PULL = 0.25
_HALVED_SHARE = 0.3

# Adding routes until windows can be met.
_ADDING_SHARE = 0.08
_MOST_FOR_ADDING = 0.6  # of the whole budget
_BREAKING_PER_ADDED = 4  # routes

# The search for the best mix of vehicles.
_SHORT_ROUTE = 25  # tasks
_STRETCHES = (1, 1.02, 1.05)  # of the shift: the search may shorten routes that far
_PROMISING = 1.03  # times the best cost
_LINE_UP_SHARE = 0.25


def usual_iterations(tasks: int) -> int:
    """How long to search when the user sets no limit."""
    return int(min(_ITERATIONS_PER_TASK * tasks, _ITERATIONS_PER_ROOT_OF_TASKS * tasks**0.5, _MOST_ITERATIONS))


def find_routes(problem: Problem, budget: Budget, team: Team) -> Solution:
    """Tour all tasks, cut the tour into routes, and improve those toward what the fleet asks for."""
    fleet = problem.fleet
    chooses_mix = bool(fleet.mix) and not fleet.even
    service_time = int(np.minimum.reduceat(problem.modes["time"], problem.first_mode[:-1]).sum())
    fewest_possible = _routes_needed(problem, service_time)
    cell_count = fleet.most_routes if fleet.most_routes and not chooses_mix else fewest_possible
    tour = giant_tour(problem, cell_count, budget.take(_TOUR_SHARE, _TOUR_ITERATIONS_PER_TASK * problem.size), team)

    routes = cut_tour(problem, tour, None, cheaply) if chooses_mix else _first_routes(problem, tour)
    solution = Solution(problem, routes)
    team.show(solution)
    if chooses_mix:
        return _with_best_mix(solution, budget, team)
    if problem.is_rich and (fleet.even or fleet.fewest):
        solution = _with_enough_routes(solution, budget, team)
    if fleet.fewest and len(solution.routes) > fewest_possible:
        return _with_fewest(solution, budget, team)
    return improve(solution, budget, team)


def _routes_needed(problem: Problem, time: float) -> int:
    """The fewest routes that could hold so much time, and the problem's load."""
    fleet = problem.fleet
    by_time = math.ceil(time / working_time(problem))
    by_load = 1 if problem.dumps else -(-int(problem.loads.sum()) // fleet.capacity)
    by_limits = [1]
    if problem.tallies is not None and all(vehicle.day_limits for vehicle in fleet.vehicles):
        most = np.max([vehicle.day_limits for vehicle in fleet.vehicles], axis=0).clip(1)
        by_limits += (-(-problem.tallies.sum(axis=0) // most)).tolist()
    return max(by_time, by_load, *by_limits)


def _first_routes(problem: Problem, tour: Route) -> list[Route]:
    fleet = problem.fleet
    routes = cut_tour(problem, tour, None, evenly)
    if fleet.most_routes and (fleet.even or len(routes) > fleet.most_routes):
        return _even_routes(problem, tour, fleet.most_routes)
    if fleet.even:
        return _even_routes(problem, tour, len(routes))
    return routes


def _even_routes(problem: Problem, tour: Route, count: int) -> list[Route]:
    if suits_slicing(problem, count):
        return sliced(problem, tour, count)
    return cut_tour(problem, tour, count, evenly)


def _with_enough_routes(solution: Solution, budget: Budget, team: Team) -> Solution:
    """The first routes were cut with no regard for windows. Add more while a short search cannot make them fit."""
    most_routes = min(solution.problem.fleet.route_limit, solution.problem.size)
    cooled_from = 0.0
    while solution.excess and len(solution.routes) < most_routes and budget.used < _MOST_FOR_ADDING:
        solution = improve(solution, budget.take(_ADDING_SHARE), team, cooled_from)
        cooled_from = _REPAIR_FROM
        breaking = sum(Solution(solution.problem, [route]).excess > 0 for route in solution.routes)
        for _ in range(min(math.ceil(breaking / _BREAKING_PER_ADDED), most_routes - len(solution.routes))):
            solution = halve_fullest(solution)
    return solution


def _with_fewest(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Learn from a short search how much work there is, then share it among as few routes as will hold it."""
    problem = solution.problem
    uneven = replace(problem, fleet=replace(problem.fleet, longest_over_mean=None))
    surveyed = improve(Solution(uneven, solution.routes), budget.take(_SURVEY_SHARE), team)
    best = Solution(problem, surveyed.routes)
    for slack in (_SLACK, _HOPEFUL_SLACK - _SQUEEZE / len(best.routes)):
        # One route fewer also saves its legs out and home.
        saved = min(int(route.legs[0, TIME] + route.legs[-1, TIME]) for route in best.routes)
        target = _routes_needed(problem, slack * sum(route.time for route in best.routes) - saved)
        if target >= len(best.routes) or budget.used >= 1:
            continue
        fewer = _try_fewer(best, target, budget, team)
        if not fewer.excess:
            best = fewer
        if len(best.routes) > target:
            break
    return improve(best, budget, team, cooled_from=_POLISH_FROM)


def _try_fewer(solution: Solution, target: int, budget: Budget, team: Team) -> Solution:
    """Search with `target` routes, and add one at a time while they break the limits and would still be fewer.

    Cutting all routes anew spreads the excess thinly, where dissolving one would heap it in one place.
    """
    problem = solution.problem
    routes = _even_routes(problem, join(problem, solution.routes), target)
    fewer = improve(Solution(problem, routes), budget.take(_TRY_SHARE), team)
    if 0 < fewer.excess < _NEAR_MISS:
        # A crew saved is worth more than round territories.
        less_compact = Solution(problem.loosened(_NEAR_MISS_PULL), fewer.routes)
        repaired = improve(less_compact, budget.take(_NEAR_MISS_SHARE), team, cooled_from=_REPAIR_FROM)
        fewer = Solution(problem, repaired.routes)
    while fewer.excess and len(fewer.routes) + 1 < len(solution.routes) and budget.used < 1:
        fewer = improve(halve_fullest(fewer), budget.take(_HALVED_SHARE), team, cooled_from=_REPAIR_FROM)
    return fewer


def _with_best_mix(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Search for the cheapest line-up of vehicles too.

    A ruin of ten tasks cannot empty a long route, so other line-ups come from cutting surveyed routes anew.
    """
    problem = solution.problem
    if problem.size <= _SHORT_ROUTE * len(solution.routes):
        return improve(solution, budget, team)
    best = improve(solution, budget.take(_SURVEY_SHARE), team)
    tried = [_line_up(best)]
    for stretch in _STRETCHES:
        recut = Solution(
            problem, cut_tour(problem, join(problem, best.routes), None, partial(cheaply, stretch=stretch))
        )
        is_promising = best.excess > 0 or recut.cost < best.cost * _PROMISING
        if _line_up(recut) not in tried and is_promising and budget.used < 1:
            tried.append(_line_up(recut))
            improved = improve(recut, budget.take(_LINE_UP_SHARE), team)
            best = min(best, improved, key=lambda each: rank(each, len(each.routes)))
    return improve(best, budget, team, cooled_from=_REPAIR_FROM)


def _line_up(solution: Solution) -> list[int]:
    return sorted(route.vehicle for route in solution.routes)

"""Improve routes by the method that suits their size and the budget."""

from dataclasses import replace

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.evolve import evolve, population_size
from arcgis_route.solvers.routes.groups import improve_by_groups
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.tour import join
from arcgis_route.solvers.routes.whole import improve_whole
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

LARGEST_WHOLE = 1500  # tasks
_SPARE_SLOTS = 3


def improve(solution: Solution, budget: Budget, team: Team, cooled_from: float = 0) -> Solution:
    """The best solution that is found from this one.

    Args:
        cooled_from: Where in the cooling to begin, from 0 for hot to 1 for cold. A later start keeps more of the
            routes as they are. A population always begins hot.
    """
    slots = _slots(solution)
    if solution.problem.size > LARGEST_WHOLE:
        return improve_by_groups(solution, slots, budget, team, cooled_from)
    is_free = solution.problem.pinned is None  # crossing two solutions would part tasks from their routes
    if is_free and (size := population_size(solution, budget, team)):
        return evolve(solution, size, slots, budget, team)
    return improve_whole(solution, slots, budget, team, cooled_from)


def _slots(solution: Solution) -> int:
    """The most routes that the search may use."""
    fleet = solution.problem.fleet
    count = len(solution.routes)
    if fleet.even or fleet.fewest:
        return count
    if fleet.most_routes:
        wanted = fleet.most_routes
    elif len(fleet.vehicles) > 1:  # smaller vehicles may take the place of each large one
        wanted = 2 * count + _SPARE_SLOTS
    else:
        wanted = count + _SPARE_SLOTS
    return min(wanted, fleet.route_limit, solution.problem.size)


def halve_fullest(solution: Solution) -> Solution:
    """Add a route by halving the one that breaks the limits most. The others stay as the search has made them."""
    problem = solution.problem
    fullest = max(solution.routes, key=lambda route: (len(route.modes) > 1, Solution(problem, [route]).excess))
    others = [route for route in solution.routes if route is not fullest]
    rest = replace(problem, fleet=problem.fleet.without(route.vehicle for route in others))
    halves = Splitter(rest, join(problem, [fullest])).into(2)
    return Solution(problem, others + halves)


def within_fleet(problem: Problem, routes: list[Route]) -> Solution:
    """The routes, cut anew if they need more crews or vehicles than there are."""
    fleet = problem.fleet
    left = fleet.without(route.vehicle for route in routes)
    if len(routes) <= fleet.route_limit and all(vehicle.available >= 0 for vehicle in left.vehicles):
        return Solution(problem, routes)
    splitter = Splitter(problem, join(problem, routes))
    if fleet.even and fleet.most_routes:
        return Solution(problem, splitter.into(fleet.route_limit))
    return Solution(problem, splitter.cheapest())

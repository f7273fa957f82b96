"""Improve routes by the method that suits their size and the budget."""

from dataclasses import replace

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.evolve import evolve, population_size
from arcgis_route.solvers.routes.first_routes import cheaply, cut_tour, evenly, with_unloads
from arcgis_route.solvers.routes.groups import improve_by_groups
from arcgis_route.solvers.routes.late import at_fault, is_late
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
    elif len(fleet.vehicles) > 1 or solution.problem.clock:  # smaller vehicles, or windows, may need many more
        wanted = 2 * count + _SPARE_SLOTS
    else:
        wanted = count + _SPARE_SLOTS
    return min(wanted, fleet.route_limit, solution.problem.size)


def halve_fullest(solution: Solution) -> Solution:
    """Add a route by halving the one that breaks the limits most. The others stay as the search has made them."""
    problem = solution.problem
    fullest = max(solution.routes, key=lambda route: (len(route.modes) > 1, Solution(problem, [route]).excess))
    return _halve(solution, fullest)


def _halve(solution: Solution, halved: Route) -> Solution:
    """The other routes, and then the two parts of this one. If it is late, one part is the work that is to blame."""
    problem = solution.problem
    others = [route for route in solution.routes if route is not halved]
    rest = problem.with_fleet(problem.fleet.without(route.vehicle for route in others))
    if not problem.is_rich or len(halved.modes) < 2:
        return replace(solution, routes=others + Splitter(rest, join(problem, [halved])).into(2), lower_bound=None)

    moves = np.arange(len(halved.modes)) >= len(halved.modes) // 2
    if is_late(solution, halved) and not (to_blame := at_fault(solution, halved)).all():
        moves = to_blame
    staying = with_unloads(problem, halved.modes[~moves], halved.vehicle)
    idle = rest.fleet.without([halved.vehicle]).vehicles
    options = [with_unloads(problem, halved.modes[moves], kind) for kind, each in enumerate(idle) if each.available]
    moved = min((Solution(problem, [route]) for route in options), key=lambda alone: (alone.excess, alone.cost))
    return replace(solution, routes=[*others, staying, *moved.routes], lower_bound=None)


def within_fleet(problem: Problem, routes: list[Route]) -> Solution:
    """The routes, cut anew if they need more crews or vehicles than there are."""
    fleet = problem.fleet
    left = fleet.without(route.vehicle for route in routes)
    if len(routes) <= fleet.route_limit and all(vehicle.available >= 0 for vehicle in left.vehicles):
        return Solution(problem, routes)
    tour = join(problem, routes)
    if fleet.even and fleet.most_routes:
        return Solution(problem, cut_tour(problem, tour, fleet.route_limit, evenly))
    return Solution(problem, cut_tour(problem, tour, None, cheaply))

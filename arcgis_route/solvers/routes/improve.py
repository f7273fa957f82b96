"""Improve routes in the way that suits their size and the budget."""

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


def improve(solution: Solution, budget: Budget, team: Team, cooled_from: float = 0) -> Solution:
    problem, count = solution.problem, len(solution.routes)
    fleet = problem.fleet
    wanted = fleet.most_routes or count + 3 + count * (len(fleet.vehicles) > 1)
    slots = count if fleet.even or fleet.fewest else min(wanted, fleet.route_limit, problem.size)
    if problem.size > LARGEST_WHOLE:
        return improve_by_groups(solution, slots, budget, team, cooled_from)
    if size := population_size(solution, budget, team):
        return evolve(solution, size, slots, budget, team)
    return improve_whole(solution, slots, budget, team, cooled_from)


def halve_fullest(solution: Solution) -> Solution:
    """One more route, where the excess is. The others keep what the search has made of them."""
    problem, routes = solution.problem, solution.routes
    fullest = max(routes, key=lambda route: (len(route.modes) > 1, Solution(problem, [route]).excess))
    others = [route for route in routes if route is not fullest]
    rest = replace(problem, fleet=problem.fleet.without(route.vehicle for route in others))
    return Solution(problem, others + Splitter(rest, join(problem, [fullest])).into(2))


def within_fleet(problem: Problem, routes: list[Route]) -> Solution:
    """The routes, cut anew if they need more crews or vehicles than there are."""
    fleet = problem.fleet
    left = fleet.without(route.vehicle for route in routes)
    if len(routes) <= fleet.route_limit and all(vehicle.available >= 0 for vehicle in left.vehicles):
        return Solution(problem, routes)
    splitter = Splitter(problem, join(problem, routes))
    return Solution(
        problem, splitter.into(fleet.route_limit) if fleet.even and fleet.most_routes else splitter.cheapest()
    )

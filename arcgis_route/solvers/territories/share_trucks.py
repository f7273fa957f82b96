"""Give routes that were planned one by one the trucks that there are."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.first_routes import with_unloads

_OVERLOAD_FACTOR = 1e6  # makes a truck that is too small the last choice


def share_trucks(solution: Solution, days: Array, available: list[int]) -> Solution:
    """Where a day's routes want more trucks of a type than there are, assign the trucks at least cost.

    Args:
        solution: Routes that each have the truck which suits them best.
        days: The day of each route.
        available: How many of each type can be out on one day.
    """
    problem = solution.problem
    routes = list(solution.routes)
    for day in np.unique(days):
        own = np.flatnonzero(days == day)
        counts = np.minimum(available, len(own))
        wanted = np.bincount([routes[number].vehicle for number in own], minlength=len(counts))
        if (wanted <= counts).all():
            continue
        if counts.sum() < len(own):
            raise NoPlanError(f"Day {day} has {len(own)} sectors, and --fleet {counts.sum()} trucks. Move a sector.")
        variants = [_with_each_vehicle(problem, routes[number]) for number in own]
        costs = np.array([[_price(problem, route) for route in row] for row in variants])
        vehicles = np.repeat(np.arange(len(counts)), counts)
        for row, column in zip(*linear_sum_assignment(costs[:, vehicles]), strict=True):
            routes[own[row]] = variants[row][vehicles[column]]
    return Solution(problem, routes)


def _with_each_vehicle(problem: Problem, route: Route) -> list[Route]:
    """The same tasks in the same order, with the trips cut to suit each type of truck."""
    return [with_unloads(problem, route.modes, vehicle) for vehicle in range(len(problem.fleet.vehicles))]


def _price(problem: Problem, route: Route) -> float:
    alone = Solution(problem, [route])
    return alone.cost * _OVERLOAD_FACTOR if alone.excess else alone.cost

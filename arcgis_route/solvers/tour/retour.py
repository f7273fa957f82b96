"""Shorten each trip of some routes as a postman's tour between its first task and its last."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Junctions, Part, Problem
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.routes.balance import rank
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.strategy import quick_tour

_FEWEST_TASKS = 12
_MARGIN = 6  # times the cost of a mean task: how far a trip may stray from the streets that it uses now


class _Trip(NamedTuple):
    """The modes from `first` up to `end` of one of the routes. Its first and last modes stay as they are."""

    route: int
    first: int
    end: int

    @property
    def inner_modes(self) -> slice:
        return slice(self.first + 1, self.end - 1)

    @property
    def inner_legs(self) -> slice:
        return slice(self.first + 1, self.end)


def retour(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Tour each trip anew. A new order is kept only where the whole solution ranks better with it."""
    problem = solution.problem
    graph = problem.graph
    route_count = len(solution.routes)
    matrix = sparse.csr_array((graph.costs.astype(float), (graph.tails, graph.heads)), (graph.size, graph.size))
    trips = _long_trips(solution)
    for done, trip in enumerate(trips):
        if budget.seconds_left == 0 or budget.stop.is_set():
            break
        route = solution.routes[trip.route]
        part = _surroundings(problem, matrix, route.modes[trip.first : trip.end])
        tour = quick_tour(part.problem, budget.take(1 / (len(trips) - done), 0), Team.alone(team.seed()))
        inner_cost = (
            route.legs[trip.inner_legs, COST].sum() + problem.modes["cost"][route.modes[trip.inner_modes]].sum()
        )
        if tour.cost < inner_cost:
            other = _with_trip_replaced(solution, trip, part.mode_numbers[tour.modes])
            solution = min(solution, other, key=lambda each: rank(each, route_count))
    return solution


def _long_trips(solution: Solution) -> list[_Trip]:
    return [
        _Trip(number, first, end)
        for number, route in enumerate(solution.routes)
        for first, end in pairwise([0, *route.unloads, len(route.modes)])
        if end - first >= _FEWEST_TASKS
    ]


def _with_trip_replaced(solution: Solution, trip: _Trip, inner_modes: Array) -> Solution:
    """The legs are measured on the whole graph, as they will be traced: a shorter one may leave the surroundings."""
    route = solution.routes[trip.route]
    modes = route.modes.copy()
    modes[trip.inner_modes] = inner_modes
    legs = route.legs.copy()
    served = solution.problem.modes[modes[trip.first : trip.end]]
    legs[trip.inner_legs] = solution.problem.graph.between(served["exit"][:-1], served["entry"][1:])
    routes = list(solution.routes)
    routes[trip.route] = Route.of(solution.problem, modes, legs, route.unloads, route.vehicle)
    return Solution(solution.problem, routes)


def _surroundings(problem: Problem, matrix: sparse.csr_array, trip_modes: Array) -> Part:
    """The trip's inner tasks as a problem of one tour, on the streets near it. `matrix` holds the graph's costs."""
    graph = problem.graph
    served = problem.modes[trip_modes]
    is_near = _is_near(graph, matrix, served)
    places = np.flatnonzero(is_near)
    edges = np.flatnonzero(is_near[graph.tails] & is_near[graph.heads])
    renumbered = places.searchsorted
    near = Graph(
        len(places),
        renumbered(graph.tails[edges]),
        renumbered(graph.heads[edges]),
        graph.costs[edges],
        graph.times[edges],
    )
    start = int(renumbered(served["exit"][0]))
    end = int(renumbered(served["entry"][-1]))

    part, mode_numbers = problem.part(np.sort(served["task"][1:-1]), Fleet(most_routes=1))
    usable = places[near.components == near.components[start]]
    is_kept = np.isin(part.modes["entry"], usable) & np.isin(part.modes["exit"], usable)
    modes = part.modes[is_kept]
    modes["entry"] = renumbered(modes["entry"])
    modes["exit"] = renumbered(modes["exit"])

    junctions = problem.junctions
    if junctions:
        junctions = Junctions(junctions.of_place[places], junctions.is_turn[edges], junctions.awkwardness[edges])
    return Part(Problem(near, modes, part.loads, part.fleet, start, end, junctions=junctions), mode_numbers[is_kept])


def _is_near(graph: Graph, matrix: sparse.csr_array, served: Array) -> Array:
    """For each place, whether it is within the margin of the path through these modes.

    That includes the path back from the last to the first. Without it, one-way streets can leave no flow that balances
    a tour.
    """
    waypoints = np.column_stack([served["entry"], served["exit"]]).ravel().tolist()
    edges = np.concatenate(graph.paths(list(pairwise([*waypoints, waypoints[0]]))))
    on_path = np.append(graph.tails[edges], waypoints)
    distances = sparse.csgraph.dijkstra(matrix, indices=on_path, min_only=True, limit=_MARGIN * served["cost"].mean())
    return np.isfinite(distances)

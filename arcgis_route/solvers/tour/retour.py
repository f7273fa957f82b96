"""Shorten each trip of some routes as a postman's tour between its first task and its last."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Junctions, Problem
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.routes.balance import rank
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.strategy import quick_tour

_FEWEST_TASKS = 12
_MARGIN = 6  # times the cost of a mean task: how far a trip may stray from the streets that it uses now


def retour(solution: Solution, budget: Budget, team: Team) -> Solution:
    """A new order is kept only where the whole solution ranks better with it."""
    problem, graph, count = solution.problem, solution.problem.graph, len(solution.routes)
    matrix = sparse.csr_array((graph.costs.astype(float), (graph.tails, graph.heads)), (graph.size,) * 2)
    trips = [
        (number, first, end)
        for number, route in enumerate(solution.routes)
        for first, end in pairwise([0, *route.unloads, len(route.modes)])
        if end - first >= _FEWEST_TASKS
    ]
    for done, (number, first, end) in enumerate(trips):
        if budget.seconds_left == 0 or budget.stop.is_set():
            break
        route = solution.routes[number]
        part, numbers = _surroundings(problem, matrix, route.modes[first:end])
        found = quick_tour(part, budget.take(1 / (len(trips) - done), 0), Team.alone(team.seed()))
        if (
            found.cost
            < route.legs[first + 1 : end, COST].sum() + problem.modes["cost"][route.modes[first + 1 : end - 1]].sum()
        ):
            modes, legs = route.modes.copy(), route.legs.copy()
            modes[first + 1 : end - 1], legs[first + 1 : end] = numbers[found.modes], found.legs
            routes = list(solution.routes)
            routes[number] = Route.of(problem, modes, legs, route.unloads, route.vehicle)
            solution = min(solution, Solution(problem, routes), key=lambda each: rank(each, count))
    return solution


def _surroundings(problem: Problem, matrix: sparse.csr_array, trip: Array) -> tuple[Problem, Array]:
    """The trip's inner tasks as a problem on the streets near it, and the number here of each of its ways.

    The way back from its end is included. Without that, one-way streets can leave no flow that balances a tour.
    """
    graph, served = problem.graph, problem.modes[trip]
    marks = np.column_stack([served["entry"], served["exit"]]).ravel().tolist()
    used = np.append(graph.tails[np.concatenate(graph.paths(list(pairwise([*marks, marks[0]]))))], marks)
    apart = sparse.csgraph.dijkstra(matrix, indices=used, min_only=True, limit=_MARGIN * served["cost"].mean())
    places = np.flatnonzero(np.isfinite(apart))
    edges = np.flatnonzero(np.isfinite(apart[graph.tails] + apart[graph.heads]))
    tails, heads = (places.searchsorted(own[edges]) for own in (graph.tails, graph.heads))
    near = Graph(len(places), tails, heads, graph.costs[edges], graph.times[edges])
    start, end = places.searchsorted([served["exit"][0], served["entry"][-1]]).tolist()

    tasks = np.sort(served["task"][1:-1])
    part, numbers = problem.part(tasks, Fleet(most_routes=1))
    usable = places[near.components == near.components[start]]
    is_kept = np.isin(part.modes["entry"], usable) & np.isin(part.modes["exit"], usable)
    modes = part.modes[is_kept]
    modes["entry"], modes["exit"] = places.searchsorted(modes["entry"]), places.searchsorted(modes["exit"])
    turns = problem.junctions
    turns = turns and Junctions(turns.of_place[places], turns.is_turn[edges], turns.awkwardness[edges])
    return Problem(near, modes, part.loads, part.fleet, start, end, junctions=turns), numbers[is_kept]

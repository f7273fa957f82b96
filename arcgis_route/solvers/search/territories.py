"""Routes whose tasks hang together: a free search, then strays handed over, then a search that allows none."""

from dataclasses import replace

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.effort import Budget
from arcgis_route.solvers.search.improve import halve_fullest, improve
from arcgis_route.solvers.search.splitter import Splitter
from arcgis_route.solvers.search.strategy import find_routes
from arcgis_route.solvers.search.team import Team
from arcgis_route.solvers.search.tour import join

_FREE_SHARE = 0.4
_JOINED_FROM = 0.2


def find_territories(problem: Problem, budget: Budget, team: Team) -> Solution:
    fleet = problem.fleet
    free = replace(problem, fleet=replace(fleet, connected=False))
    routes = find_routes(free, budget.take(_FREE_SHARE), team).routes
    solution = improve(join_up(Solution(problem, routes)), budget.take(0.6 if fleet.fewest else 1), team, _JOINED_FROM)
    most = min(fleet.route_limit, problem.size)
    if fleet.fewest and solution.excess and len(solution.routes) < most:
        routes = Splitter(free, join(free, solution.routes)).into(len(solution.routes) + 1)
        routes = improve(Solution(free, routes), budget.take(_FREE_SHARE), team).routes
        solution = improve(join_up(Solution(problem, routes)), budget.take(0.6), team, _JOINED_FROM)
    while fleet.fewest and solution.excess and len(solution.routes) < most:
        solution = improve(join_up(halve_fullest(solution)), budget.take(0.5), team, _JOINED_FROM)
    return improve(solution, budget, team, cooled_from=0.5) if budget.used < 1 else solution


def join_up(solution: Solution) -> Solution:
    """Each route keeps its largest part. The other parts go to the route that they have most border with."""
    problem, parts, owners = solution.problem, solution.parts(), solution.owners.copy()
    assert problem.borders is not None
    work = np.bincount(parts, problem.ways["time"][problem.first_way[:-1]] + 1)
    is_settled = np.zeros(problem.size, bool)
    for number in range(len(solution.routes)):
        own = parts[owners == number]
        is_settled[parts == own[np.argmax(work[own])]] = True
    routes, pairs = [route.ways for route in solution.routes], problem.borders.tocoo()
    while len(edges := np.flatnonzero(~is_settled[pairs.row] & is_settled[pairs.col])):
        part = parts[pairs.row[edges[0]]]
        edges = edges[parts[pairs.row[edges]] == part]
        taker = int(np.argmax(np.bincount(owners[pairs.col[edges]], pairs.data[edges])))
        anchor = pairs.col[edges[owners[pairs.col[edges]] == taker][0]]
        giver = owners[pairs.row[edges[0]]]
        is_given = parts[problem.ways["task"][routes[giver]]] == part
        given, routes[giver] = routes[giver][is_given], routes[giver][~is_given]
        after = np.flatnonzero(problem.ways["task"][routes[taker]] == anchor)[0] + 1
        routes[taker] = np.insert(routes[taker], after, given)
        owners[parts == part], is_settled[parts == part] = taker, True
    return Solution(problem, [_changed(problem, old, new) for old, new in zip(solution.routes, routes, strict=True)])


def _changed(problem: Problem, route: Route, ways: Array) -> Route:
    if np.array_equal(route.ways, ways):
        return route
    splitter = Splitter(problem, Route.through(problem, ways))
    return splitter.routes([splitter.whole(0, len(ways), route.vehicle)])[0]

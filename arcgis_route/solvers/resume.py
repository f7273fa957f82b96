"""Go on from the routes of an earlier plan: freely if nothing has changed, and else altering few of them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.calendar.by_shift.strategy import resume_calendar
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.improve import halve_fullest, improve, within_fleet
from arcgis_route.solvers.routes.sequence import NEW, place_new
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.routes.tour import join
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.territories.handover import join_up, spliced
from arcgis_route.solvers.tour.strategy import find_tour
from arcgis_route.solvers.tour.tours import is_one_tour

_GO_ON_FROM, _MEND_FROM = 0.35, 0.7  # in the cooling
_MOST_FREE = 1200
_MOST_HELPERS = 8
_ITERATIONS_PER_TASK = 300
_WORTH_A_CHANGE = 0.005  # of a route's cost: crews know their order


class Former(NamedTuple):
    route: Route
    is_same: bool  # in time and load, as it was in its plan
    day: int
    crew: int


def route_through(problem: Problem, options: list[list[int]], unloads: tuple[int, ...], vehicle: int) -> Route:
    """One of each list of ways, chosen to suit its neighbours."""
    modes, table = np.array([own[0] for own in options]), problem.modes
    pairs = np.array([(at, mode) for at, own in enumerate(options) if own[1:] for mode in own], np.int64).reshape(-1, 2)
    for look_ahead in (0, 0, 1) if len(pairs) else ():
        at, mode = pairs.T
        before, after = np.append(problem.start, table["exit"][modes]), np.append(table["entry"][modes], problem.end)
        costs = problem.graph.between(before[at], table["entry"][mode])[:, COST] + table["cost"][mode]
        costs += look_ahead * problem.graph.between(table["exit"][mode], after[at + 1])[:, COST]
        order = np.argsort(-costs, kind="stable")
        modes[at[order]] = mode[order]
    return Route.of(problem, modes, Route.through(problem, modes).legs, unloads, vehicle)


def resume(problem: Problem, budget: Budget, team: Team, formers: list[Former], has_changed: bool) -> Solution:
    routes, fleet = [former.route for former in formers], problem.fleet
    if problem.calendar:
        days, crews = tuple(former.day for former in formers), tuple(former.crew for former in formers)
        is_same = [former.is_same for former in formers] if has_changed else None
        return resume_calendar(Schedule(problem, routes, None, days, crews), is_same, budget, team)
    solution = _with_new_tasks(problem, routes)
    if is_one_tour(problem):
        return find_tour(problem, budget, team, Route.through(problem, join(problem, solution.routes).modes))
    if fleet.even and fleet.most_routes not in (None, len(routes)):
        solution = Solution(problem, Splitter(problem, join(problem, solution.routes)).into(fleet.route_limit))
    solution = within_fleet(problem, solution.routes)
    if fleet.connected:
        solution = join_up(solution)
    team.show(solution)
    if len(solution.routes) != len(routes) or not (has_changed or solution.excess):
        return _with_enough_routes(improve(solution, budget.take(0.9), team, _GO_ON_FROM), budget, team)
    settled = {id(former.route) for former in formers if former.is_same}
    changed = [number for number, route in enumerate(solution.routes) if id(route) not in settled]
    ordering = budget.take(0.4)
    for done, number in enumerate(changed):
        other = _searched(solution, [number], ordering.take(1 / (len(changed) - done)), team)
        if (other.excess, other.cost) < (
            solution.excess,
            solution.cost - _WORTH_A_CHANGE * solution.routes[number].cost,
        ):
            team.show(solution := other)
    return _with_enough_routes(solution, budget, team)


def _with_new_tasks(problem: Problem, routes: list[Route]) -> Solution:
    owners = np.full(problem.size, NEW)
    for number, route in enumerate(routes):
        owners[problem.modes["task"][route.modes]] = number
    if not len(new := np.flatnonzero(owners == NEW)):
        return Solution(problem, routes)
    routes, owners = list(routes), place_new(problem, routes, owners)
    for number in np.unique(owners[new]).tolist():
        modes = spliced(problem, routes[number].modes, list(problem.first_mode[new[owners[new] == number], None]))
        splitter = Splitter(problem, Route.through(problem, modes))
        routes[number] = splitter.routes([splitter.whole(0, splitter.size, routes[number].vehicle)])[0]
    return Solution(problem, routes)


def _excesses(solution: Solution) -> Array:
    return np.array([replace(solution, routes=[route]).excess for route in solution.routes])


def _with_enough_routes(solution: Solution, budget: Budget, team: Team) -> Solution:
    """A route that is too long or too heavy gets help from its neighbours, more of them each time; then a new crew."""
    problem = solution.problem
    while solution.excess and not budget.stop.is_set():
        worst, helpers = int(_excesses(solution).argmax()), 1
        nearest = np.argsort(_distances(solution, worst), kind="stable").tolist()
        while helpers < min(2 * _MOST_HELPERS, 2 * len(nearest) - 1):
            group = [worst, *[number for number in nearest if number != worst][:helpers]]
            other = _searched(solution, group, budget.take(0.25), team)
            if not _excesses(other)[group].any():
                solution = other
                break
            helpers *= 2
        else:
            if len(solution.routes) >= min(problem.fleet.route_limit, problem.size):
                return improve(solution, budget, team, _GO_ON_FROM)
            solution = halve_fullest(solution)
            solution = join_up(solution) if problem.fleet.connected else solution
        team.show(solution)
    return solution


def _distances(solution: Solution, number: int) -> Array:
    """From a route's work to each route's."""
    problem, own = solution.problem, solution.routes[number].modes
    exits = problem.modes["exit"][own[:: len(own) // 20 + 1]]
    apart = problem.graph.matrices(exits, problem.modes["entry"][problem.first_mode[:-1]])[COST].min(axis=0)
    least = np.full(len(solution.routes), np.inf)
    np.minimum.at(least, solution.owners, apart)
    return least


def _searched(solution: Solution, group: list[int], budget: Budget, team: Team) -> Solution:
    """A cool anneal of some routes alone. They keep their places in the list."""
    problem, routes = solution.problem, list(solution.routes)
    tasks = np.concatenate([problem.modes["task"][routes[number].modes] for number in group])
    subproblem, days = Subproblem.of_routes(
        problem, [routes[n] for n in group], np.isin(np.arange(problem.size), tasks[:_MOST_FREE])
    )
    fleet = problem.fleet.without(route.vehicle for number, route in enumerate(routes) if number not in group)
    annealer = Annealer(subproblem, len(group), team.seed())
    annealer.start_from(days, Limits(fleet.vehicles, fleet.shift, connected=fleet.connected))
    annealer.run(budget.take(1, _ITERATIONS_PER_TASK * len(tasks)), scale_of(solution), _MEND_FROM)
    if len(found := annealer.best()) < len(group):
        return solution
    for number, route in zip(group, found, strict=True):
        routes[number] = route
    return Solution(problem, routes)

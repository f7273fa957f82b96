"""Go on from the routes of an earlier plan: freely if nothing has changed, and otherwise altering few of them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.calendar.by_shift.strategy import resume_calendar
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.first_routes import with_unloads
from arcgis_route.solvers.routes.improve import halve_fullest, improve, within_fleet
from arcgis_route.solvers.routes.sequence import NEW, place_new
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.routes.tour import join
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.territories.handover import join_up, spliced
from arcgis_route.solvers.tour.strategy import find_tour

# How far the cooling has come when an anneal begins, from 0 to 1.
_GO_ON_FROM = 0.35
_MEND_FROM = 0.7

# Each is a share of the budget that is left when the stage begins.
_GO_ON_SHARE = 0.9
_REORDER_SHARE = 0.4
_RELIEF_SHARE = 0.25
_TIDY_SHARE = 0.4

_MOST_FREE_TASKS = 1200  # in one anneal; any others keep their order
_ITERATIONS_PER_TASK = 300
_MOST_NEIGHBOURS = 8  # routes that may be altered to relieve one
_SAMPLED_TASKS = 20  # of a route, for finding its neighbours
_WORTH_A_CHANGE = 0.005  # of a route's cost: crews know their order


class Former(NamedTuple):
    """A route of the earlier plan, with those of its tasks that the problem still has."""

    route: Route
    is_same: bool  # whether its time and load are what they were in that plan
    day: int  # in a calendar
    crew: int  # on that day


def route_through(problem: Problem, options: list[list[int]], unloads: tuple[int, ...], vehicle: int) -> Route:
    """The route that serves some tasks in a given order, each in the mode that suits its neighbours.

    Args:
        problem: The problem that has the tasks.
        options: For each task in order, the modes that it may have.
        unloads: The legs that pass through a dump.
        vehicle: The type of vehicle.
    """
    modes = np.array([own[0] for own in options])
    choices = [(position, mode) for position, own in enumerate(options) if len(own) > 1 for mode in own]
    if choices:
        positions, candidates = np.array(choices, np.int64).T
        # A choice rests on those before it, so these settle in two passes before the leg onward is counted too.
        for looks_ahead in (False, False, True):
            costs = _costs_in_route(problem, modes, positions, candidates, looks_ahead)
            dearest_first = np.argsort(-costs, kind="stable")
            modes[positions[dearest_first]] = candidates[dearest_first]  # the last one written to a position stays
    return Route.through(problem, modes, vehicle, unloads)


def _costs_in_route(problem: Problem, modes: Array, positions: Array, candidates: Array, looks_ahead: bool) -> Array:
    """What each candidate mode costs at its position among the modes: with the leg to it, and perhaps the next."""
    served = problem.modes[modes]
    offered = problem.modes[candidates]
    leg_sources = np.append(problem.start, served["exit"])
    costs = problem.graph.between(leg_sources[positions], offered["entry"])[:, COST] + offered["cost"]
    if looks_ahead:
        leg_targets = np.append(served["entry"], problem.end)
        costs += problem.graph.between(offered["exit"], leg_targets[positions + 1])[:, COST]
    return costs


def resume(problem: Problem, budget: Budget, team: Team, formers: list[Former], has_changed: bool) -> Solution:
    """Solve the problem, starting from an earlier plan.

    Args:
        problem: What to solve now. It may have tasks that none of the earlier routes serves.
        budget: How long the search may run.
        team: Its workers.
        formers: The earlier plan's routes.
        has_changed: Whether the streets or the work differ from that plan's. If so, the routes that they leave the
            same are altered only to relieve others.
    """
    if problem.calendar:
        return _resume_schedule(problem, budget, team, formers, has_changed)
    solution = _with_new_tasks(problem, [former.route for former in formers])
    if problem.is_one_tour:
        earlier = Route.through(problem, join(problem, solution.routes).modes)
        return find_tour(problem, budget, team, earlier)

    solution = _fitted_to_fleet(solution)
    team.show(solution)
    has_same_crews = len(solution.routes) == len(formers)
    if has_same_crews and (has_changed or solution.excess):
        solution = _with_changed_routes_reordered(solution, formers, budget.take(_REORDER_SHARE), team)
    else:
        solution = improve(solution, budget.take(_GO_ON_SHARE), team, _GO_ON_FROM)
    return _within_limits(solution, budget, team)


def _resume_schedule(
    problem: Problem, budget: Budget, team: Team, formers: list[Former], has_changed: bool
) -> Solution:
    earlier = Schedule(
        problem,
        routes=[former.route for former in formers],
        days=tuple(former.day for former in formers),
        crews=tuple(former.crew for former in formers),
    )
    is_same = [former.is_same for former in formers] if has_changed else None
    return resume_calendar(earlier, is_same, budget, team)


def _with_new_tasks(problem: Problem, routes: list[Route]) -> Solution:
    """The routes, with each task that none of them serves put in where it adds least."""
    owners = np.full(problem.size, NEW)
    for number, route in enumerate(routes):
        owners[problem.modes["task"][route.modes]] = number
    new_tasks = np.flatnonzero(owners == NEW)
    if not len(new_tasks):
        return Solution(problem, routes)

    if problem.ties is not None:  # new work on a street goes to the truck that has the rest of it
        owner_of_tie = np.full(problem.size, NEW)
        np.maximum.at(owner_of_tie, problem.ties, owners)
        owners[new_tasks] = owner_of_tie[problem.ties[new_tasks]]
    if (owners == NEW).any():
        owners = place_new(problem, routes, owners)
    takers = owners[new_tasks]
    routes = list(routes)
    for taker in np.unique(takers).tolist():
        stretches = [np.array([mode]) for mode in problem.first_mode[new_tasks[takers == taker]]]
        modes = spliced(problem, routes[taker].modes, stretches)
        routes[taker] = with_unloads(problem, modes, routes[taker].vehicle)
    return Solution(problem, routes)


def _fitted_to_fleet(solution: Solution) -> Solution:
    """The routes, cut anew if the fleet asks for another number of them, and connected if it asks for that."""
    problem = solution.problem
    fleet = problem.fleet
    routes = solution.routes
    if fleet.even and fleet.most_routes not in (None, len(routes)):
        routes = Splitter(problem, join(problem, routes)).into(fleet.route_limit)
    return _connected_if_asked(within_fleet(problem, routes))


def _connected_if_asked(solution: Solution) -> Solution:
    """Work that is pinned apart from the rest of its route is meant to be so."""
    problem = solution.problem
    has_pins = problem.pinned is not None and problem.pinned.any()
    return join_up(solution) if problem.fleet.connected and not has_pins else solution


def _with_changed_routes_reordered(solution: Solution, formers: list[Former], budget: Budget, team: Team) -> Solution:
    """Search each route that has changed on its own, and take its new order only for a clear gain."""
    unchanged = {id(former.route) for former in formers if former.is_same}
    changed = [number for number, route in enumerate(solution.routes) if id(route) not in unchanged]
    for done, number in enumerate(changed):
        other = _annealed(solution, [number], budget.take(1 / (len(changed) - done)), team)
        cost_to_beat = solution.cost - _WORTH_A_CHANGE * solution.routes[number].cost
        if (other.excess, other.cost) < (solution.excess, cost_to_beat):
            solution = other
            team.show(solution)
    return solution


def _within_limits(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Mend routes that are too long or too heavy: with their neighbours, or a new crew, or at last by a free search."""
    problem = solution.problem
    most_routes = min(problem.fleet.route_limit, problem.size)
    while solution.excess and not budget.stop.is_set():
        relieved = _with_worst_relieved(solution, budget, team) or _relieved_untidily(solution, budget, team)
        if relieved:
            solution = relieved
        elif len(solution.routes) < most_routes:
            solution = _connected_if_asked(halve_fullest(solution))
        else:
            return _searched_freely(solution, budget, team)
        team.show(solution)
    return solution


def _relieved_untidily(solution: Solution, budget: Budget, team: Team) -> Solution | None:
    """A ragged border between territories is better than one more truck."""
    problem = solution.problem
    if problem.fences is None or problem.fleet.connected:
        return None
    relieved = _with_worst_relieved(Solution(problem.shapeless(), solution.routes), budget, team)
    return Solution(problem, relieved.routes) if relieved else None


def _searched_freely(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Search all the routes. Territories that only keep them from fitting are given up."""
    problem = solution.problem
    if problem.fences is None or problem.fleet.connected:
        return improve(solution, budget, team, _GO_ON_FROM)
    solution = improve(solution, budget.take(_TIDY_SHARE), team, _GO_ON_FROM)
    still_wanted = problem.shapeless() if solution.excess else problem
    return Solution(problem, improve(Solution(still_wanted, solution.routes), budget, team, _GO_ON_FROM).routes)


def _with_worst_relieved(solution: Solution, budget: Budget, team: Team) -> Solution | None:
    """Search the worst route with its nearest, twice as many each time, until they all fit. None if they never do."""
    worst = int(_excesses(solution).argmax())
    nearest_first = np.argsort(_distances(solution, worst), kind="stable").tolist()
    neighbours = [number for number in nearest_first if number != worst]
    count = 1
    while count <= min(_MOST_NEIGHBOURS, 2 * len(neighbours)):
        group = [worst, *neighbours[:count]]
        other = _annealed(solution, group, budget.take(_RELIEF_SHARE), team)
        if not _excesses(other)[group].any():
            return other
        count *= 2
    return None


def _excesses(solution: Solution) -> Array:
    """The excess of each route."""
    return np.array([replace(solution, routes=[route]).excess for route in solution.routes])


def _distances(solution: Solution, number: int) -> Array:
    """For each route, about the least cost from a task of this route to one of its own."""
    problem = solution.problem
    modes = solution.routes[number].modes
    sample = modes[:: len(modes) // _SAMPLED_TASKS + 1]
    entries = problem.modes["entry"][problem.first_mode[:-1]]
    to_task = problem.graph.matrices(problem.modes["exit"][sample], entries).cost.min(axis=0)
    to_route = np.full(len(solution.routes), np.inf)
    np.minimum.at(to_route, solution.owners, to_task)
    return to_route


def _annealed(solution: Solution, group: list[int], budget: Budget, team: Team) -> Solution:
    """The solution after a cool anneal of the routes with these numbers. They keep their numbers, and none is lost."""
    problem = solution.problem
    members = [solution.routes[number] for number in group]
    tasks = np.concatenate([problem.modes["task"][route.modes] for route in members])
    is_free = np.isin(np.arange(problem.size), tasks[:_MOST_FREE_TASKS])
    subproblem, local_routes = Subproblem.of_routes(problem, members, is_free)
    fleet = problem.fleet.without(route.vehicle for number, route in enumerate(solution.routes) if number not in group)

    annealer = Annealer(subproblem, len(group), team.seed())
    annealer.start_from(local_routes, Limits(fleet.vehicles, fleet.shift, connected=fleet.connected))
    annealer.run(budget.take(1, _ITERATIONS_PER_TASK * len(tasks)), scale_of(solution), _MEND_FROM)
    found = annealer.best()
    if len(found) < len(group):
        return solution
    routes = list(solution.routes)
    for number, route in zip(group, found, strict=True):
        routes[number] = route
    return Solution(problem, routes)

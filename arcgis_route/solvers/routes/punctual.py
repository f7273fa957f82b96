"""Making any search's answer punctual: work that cannot be done in time is left out, and listed as missed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Part, Problem
from arcgis_route.model.solution import MISSED, Route, Solution
from arcgis_route.solvers.routes.first_routes import with_unloads
from arcgis_route.solvers.routes.improve import improve
from arcgis_route.solvers.routes.late import at_fault, hopeless_tasks, is_late
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.method import Finder
from arcgis_route.solvers.running.team import Team

_SEARCH_SHARE = 0.93  # the rest is for the routes that remain, if any work has to be left out
_MEND_FROM = 0.5  # how far the cooling has come


def punctually(find: Finder, problem: Problem, budget: Budget, team: Team, keeps_tasks: bool = False) -> Solution:
    """The answer of `find`, with no lateness.

    Args:
        keeps_tasks: Whether `find` has been told which tasks belong where. It then gets all of them by their own
            numbers, and no task changes its route afterwards.
    """
    if not problem.clock:
        return find(problem, budget, team)
    hopeless = hopeless_tasks(problem)
    share = budget.take(_SEARCH_SHARE)
    if not len(hopeless):
        solution = find(problem, share, team)
    elif len(hopeless) == problem.size:
        return Solution(problem, [], missed=tuple(hopeless.tolist()))
    elif keeps_tasks or problem.fleet.connected:  # a sector hangs together by the streets that it cannot serve too
        waived = problem.with_clock(problem.clock.waiving(hopeless))
        solution = _through(find, waived, partial(_without, problem, hopeless), share, team)
    else:
        part = problem.shaped_part(np.setdiff1d(np.arange(problem.size), hopeless))
        solution = _through(find, part.problem, partial(_in_whole, problem, part), share, team)
    late_routes = [route.modes for route in _late_routes(solution)]
    if not late_routes:
        return solution

    solution = _without_late_tasks(solution)
    if not keeps_tasks and not problem.fleet.connected:
        stretches = [modes[np.isin(problem.modes["task"][modes], solution.missed)] for modes in late_routes]
        solution = _with_more_routes(solution, stretches)
    return _mended(solution, budget, team, keeps_tasks) if solution.routes else solution


def _through(
    find: Finder, problem: Problem, translate: Callable[[Solution], Solution], budget: Budget, team: Team
) -> Solution:
    """Search a problem that stands in for the real one. What the team shows is translated too."""
    inner = replace(team, relay=lambda solution: team.show(translate(solution)))
    return translate(find(problem, budget, inner))


def _without(problem: Problem, tasks: Array, solution: Solution) -> Solution:
    return replace(solution, problem=problem).without(tasks)


def _in_whole(problem: Problem, part: Part, solution: Solution) -> Solution:
    routes = [route._replace(modes=part.mode_numbers[route.modes]) for route in solution.routes]
    missed = np.setdiff1d(np.arange(problem.size), problem.modes["task"][part.mode_numbers])
    return replace(solution, problem=problem, routes=routes, missed=tuple(missed.tolist()))


def _with_more_routes(solution: Solution, stretches: list[Array]) -> Solution:
    """Serve stretches of missed modes with the vehicles that are left. One that fits none is tried in halves."""
    problem = solution.problem
    routes = list(solution.routes)
    while stretches and len(routes) < problem.fleet.route_limit:
        modes = stretches.pop()
        ways = [modes]
        if len(modes) == 1:
            task = problem.modes["task"][modes[0]]
            ways = list(np.arange(problem.first_mode[task], problem.first_mode[task + 1])[:, None])
        idle = problem.fleet.without(route.vehicle for route in routes).vehicles
        options = (with_unloads(problem, way, kind) for way in ways for kind, each in enumerate(idle) if each.available)
        best = min((Solution(problem, [route]) for route in options), key=lambda alone: (alone.excess, alone.cost))
        if not best.excess:
            routes += best.routes
        elif len(modes) > 1:
            stretches += np.array_split(modes, 2)
    missed = np.flatnonzero(Solution(problem, routes).owners == MISSED)
    return replace(solution, routes=routes, missed=tuple(missed.tolist()))


def _late_routes(solution: Solution) -> list[Route]:
    return [route for route in solution.routes if is_late(solution, route)]


def _without_late_tasks(solution: Solution) -> Solution:
    while late_routes := _late_routes(solution):
        late = [route.modes[at_fault(solution, route)] for route in late_routes]
        solution = solution.without(solution.problem.modes["task"][np.concatenate(late)])
    return solution


def _mended(solution: Solution, budget: Budget, team: Team, keeps_tasks: bool) -> Solution:
    """The routes were bent to be less late for work that they no longer have, so search them again."""
    problem = solution.problem
    part = problem.shaped_part(np.setdiff1d(np.arange(problem.size), solution.missed))
    rest = replace(part.problem, pinned=np.ones(part.problem.size, bool)) if keeps_tasks else part.problem
    routes = [route._replace(modes=part.mode_numbers.searchsorted(route.modes)) for route in solution.routes]

    def search(stand_in: Problem, budget: Budget, team: Team) -> Solution:
        return improve(Solution(stand_in, routes), budget, team, _MEND_FROM)

    mended = _through(search, rest, partial(_in_whole, problem, part), budget, team)
    has_moved_tasks = (mended.owners != solution.owners).any()  # or a route has changed its place in the list
    return solution if _late_routes(mended) or (keeps_tasks and has_moved_tasks) else mended

"""Leave out the work that keeps routes from being driven as the rules demand, so that the rest can go out."""

from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.solution import Route, Solution
from arcgis_route.model.timetable import TASK
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.on_the_clock import follow


def within_the_rules(workload: Workload, tasks: Tasks, solution: Solution) -> Solution:
    """The solution with those tasks missed that break a window or a closure, or that their few trucks cannot fit.

    A route that is too long or too full with ordinary work alone is left so, since that is a matter of more crews.
    """
    if not tasks.day:
        return solution
    routes = []
    missed = set(solution.missed)
    for route in solution.routes:
        alone = Solution(solution.problem, [route])
        while alone.routes and (culprits := _culprits(workload, tasks, alone)):
            alone = alone.without(culprits)
        routes += alone.routes
        missed.update(alone.missed)
    return replace(solution, routes=routes, missed=tuple(sorted(missed)))


def _culprits(workload: Workload, tasks: Tasks, alone: Solution) -> list[int]:
    """The tasks that the one route must lose next."""
    problem = alone.problem
    (route,) = alone.routes
    own = problem.modes["task"][route.modes]
    if problem.allowed is not None and not problem.allowed[route.vehicle, route.modes].all():
        return own[~problem.allowed[route.vehicle, route.modes]].tolist()
    if not workload.spec.crews.is_assigned and alone.excess and not route.lateness:
        return _spare_tasks(alone, route, own)
    if problem.clock is None:
        return []
    journey = follow(workload, tasks, alone, route, alone.deadheads()[0])
    is_too_long = journey.end > workload.spec.longest_day_s * TICKS_PER_S
    if journey.held_up is not None and (is_too_long or journey.held_up < (journey.at_fault or 0)):
        return [int(own[journey.held_up])]
    if journey.at_fault is not None:
        return [int(own[journey.at_fault])]
    if route.lateness:
        late = next(call for call in alone.timetable(route).calls if call.late)
        return [int(own[late.index if late.kind is TASK else -1])]
    return [int(own[-1])] if is_too_long else []


def _spare_tasks(alone: Solution, route: Route, own: Array) -> list[int]:
    """The last task of a route that has hours of its own, or that not every truck may serve."""
    problem = alone.problem
    is_special = np.zeros(len(own), bool)
    if problem.clock:
        is_special |= np.isin(own, problem.clock.windows["task"]) & (route.waiting > 0)
    if problem.allowed is not None:
        may_serve = np.logical_or.reduceat(problem.allowed, problem.first_mode[:-1], axis=1)
        is_special |= ~may_serve[:, own].all(axis=0)
    return own[is_special][-1:].tolist()

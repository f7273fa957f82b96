"""Take tasks out of one route or put them into it, and tidy its order around the change."""

from threading import Event

import numpy as np
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.first_routes import with_unloads
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.routes.unloads import cheapest_unloads
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.territories.handover import spliced

_NEAR_TASKS = 60  # of a route's own, which may change places besides those that came or went
_MOST_FREE_TASKS = 900  # in one anneal; any others keep their order
_MOST_ITERATIONS_PER_TASK = 100
_TIDY_FROM = 0.5  # how far the cooling has come when tidying begins, from 0 to 1


def through(problem: Problem, modes: Array, vehicle: int) -> Route:
    """The route that serves the modes in this order, and unloads where that costs least."""
    if problem.is_rich:  # tidying then finds better places to unload
        return with_unloads(problem, modes, vehicle)
    direct = Route.through(problem, modes)
    unloads: tuple[int, ...] = ()
    if problem.dumps and len(modes) > 1:
        detours = problem.dump_legs.via(modes[:-1], modes[1:]).legs - direct.legs[1:-1]
        loads = problem.loads[problem.modes["task"][modes]]
        unloads = cheapest_unloads(loads, detours[:, COST], problem.fleet.vehicles[vehicle].capacity)
    return Route.of(problem, modes, direct.legs, unloads, vehicle)


def stretches_of(problem: Problem, route: Route, tasks: Array) -> list[Array]:
    """The route's modes for these tasks, cut wherever it serves others between them."""
    at = np.flatnonzero(np.isin(problem.modes["task"][route.modes], tasks))
    return np.split(route.modes[at], np.flatnonzero(np.diff(at) > 1) + 1) if len(at) else []


def without(problem: Problem, route: Route, tasks: Array) -> Route | None:
    """None if nothing is left."""
    modes = route.modes[~np.isin(problem.modes["task"][route.modes], tasks)]
    return through(problem, modes, route.vehicle) if len(modes) else None


def with_stretches(problem: Problem, route: Route, stretches: list[Array]) -> Route:
    """Each stretch goes where it adds least, or all go in one piece: far from the route, that saves journeys."""
    ways = [stretches] if len(stretches) == 1 else [stretches, [np.concatenate(stretches)]]
    routes = [through(problem, spliced(problem, route.modes, way), route.vehicle) for way in ways]
    return min(routes, key=lambda each: each.cost)


def tidied(problem: Problem, route: Route, around: Array, iterations: int) -> Route:
    """The route after a short search among its tasks that lie nearest to these. The result depends on nothing else."""
    assert problem.positions is not None
    tasks = problem.modes["task"][route.modes]
    apart = KDTree(problem.positions[around]).query(problem.positions[tasks])[0]
    count = min(np.isin(tasks, around).sum() + _NEAR_TASKS, _MOST_FREE_TASKS)
    is_free = np.zeros(problem.size, bool)
    is_free[tasks[np.argsort(apart, kind="stable")[:count]]] = True
    if problem.clock:  # a change in one place shifts the times of all that follows
        is_free[np.intersect1d(tasks, problem.clock.windows["task"])[:_MOST_FREE_TASKS]] = True

    # A day that is too long anyway is not shortened at any price, such as turning round on a main road.
    shift = problem.fleet.shift if route.time <= problem.fleet.shift else UNLIMITED
    vehicles = tuple(
        vehicle._replace(available=int(kind == route.vehicle)) for kind, vehicle in enumerate(problem.fleet.vehicles)
    )
    subproblem, start = Subproblem.of_routes(problem, [route], is_free)
    annealer = Annealer(subproblem, slots=1, seed=1)
    annealer.start_from(start, Limits(vehicles, shift))
    scale = scale_of(Solution(problem, [route])) * problem.size / len(tasks)
    iterations = min(iterations, _MOST_ITERATIONS_PER_TASK * len(tasks))
    annealer.run(Budget(None, iterations, Event()), scale, _TIDY_FROM)
    return min(route, annealer.best()[0], key=lambda each: standing(problem, each))


def standing(problem: Problem, route: Route) -> tuple[int, int, bool, int]:
    """Of two ways to do the same work, the better has the lower. One that can be driven comes before a cheap one."""
    solution = Solution(problem, [route])
    return route.barred, route.lateness, solution.excess > 0, solution.cost

"""Stretches of routes that stay as they are while the tasks around them move."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Route
from arcgis_route.solvers.routes.local_route import LocalRoute

_RUNS_IN_BREAK_WINDOW = 4
_MOST_RUNS_FOR_BREAK = 100  # in one route


def cut_into_runs(problem: Problem, routes: list[Route], is_free: Array) -> tuple[list[Route], list[LocalRoute]]:
    """The runs between the free tasks, and the routes with each run as one mode.

    No run spans an unload. A task with a window is always free, since a run has none. The free tasks keep the problem's
    numbers for their modes, and run i is mode `len(problem.modes) + i`.
    """
    if problem.clock:
        is_free = is_free.copy()
        is_free[problem.clock.windows["task"]] = True
    runs: list[Route] = []
    shortened = []
    for route in routes:
        is_free_stop = is_free[problem.modes["task"][route.modes]]
        follows_free_stop = np.append(True, is_free_stop[:-1])
        is_start = is_free_stop | follows_free_stop | _room_for_break(problem, route)
        is_start[list(route.unloads)] = True
        starts = np.flatnonzero(is_start)
        ends = np.append(starts[1:], len(route.modes))
        short = LocalRoute(route.modes, route.unloads, route.vehicle).only(is_start)
        for i in np.flatnonzero(~is_free_stop[starts]).tolist():
            legs = route.legs[starts[i] : ends[i] + 1].copy()
            legs[0] = 0  # the legs to and from a run are not part of it
            legs[-1] = 0
            short.modes[i] = len(problem.modes) + len(runs)
            runs.append(Route.summed(problem, route.modes[starts[i] : ends[i]], legs, vehicle=route.vehicle))
        shortened.append(short)
    return runs, shortened


def _room_for_break(problem: Problem, route: Route) -> Array:
    """The stops that must begin a run, because the break cannot be taken within one."""
    rest = problem.clock.rest if problem.clock else None
    if not rest:
        return np.zeros(len(route.modes), bool)
    longest = max((rest.latest - rest.earliest) // _RUNS_IN_BREAK_WINDOW, route.time // _MOST_RUNS_FOR_BREAK, 1)
    finish = np.cumsum(route.legs[:-1, TIME] + problem.modes["time"][route.modes])
    return np.diff(finish // longest, prepend=0) > 0

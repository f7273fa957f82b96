"""Which tasks are to blame when routes are late."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.model.timetable import TASK


def hopeless_tasks(problem: Problem) -> Array:
    """The tasks with windows that no vehicle could serve in time, even if it did nothing else."""
    assert problem.clock
    return np.array([task for task in problem.clock.periods if not _has_chance(problem, task)], np.int64)


def _has_chance(problem: Problem, task: int) -> bool:
    shift = problem.fleet.shift
    for kind, vehicle in enumerate(problem.fleet.vehicles):
        for mode in range(problem.first_mode[task], problem.first_mode[task + 1]):
            if not vehicle.available or (problem.allowed is not None and not problem.allowed[kind, mode]):
                continue
            alone = Route.rich(problem, np.array([mode]), np.zeros((0, 2), np.int64), (), kind)
            # Work that is too long for a shift even with no wait is no fault of its window.
            waits_too_long = alone.time - alone.waiting <= shift < alone.time
            if not alone.lateness and not waits_too_long:
                return True
    return False


def is_late(solution: Solution, route: Route) -> bool:
    """Whether the route misses a window, or overruns the shift only because it waits for one."""
    overtime = route.time - solution.problem.fleet.shift
    if route.lateness or not 0 < overtime <= route.waiting:
        return route.lateness > 0
    return overtime <= sum(call.wait for call in solution.timetable(route).calls if call.kind is TASK)


def at_fault(solution: Solution, route: Route) -> Array:
    """Marks the route's modes that are late.

    If only a dump or the depot is, the last modes before it are marked, for half of the lateness. If the route is late
    only for the end of its shift, the last mode that it waits for is.
    """
    calls = solution.timetable(route).calls
    late = [call.index for call in calls if call.late and call.kind is TASK]
    if not route.lateness:
        late = [call.index for call in calls if call.wait and call.kind is TASK][-1:]
    elif not late:
        at = next(number for number, call in enumerate(calls) if call.late)
        *earlier, last = (call for call in calls[:at] if call.kind is TASK)
        late = [call.index for call in earlier if call.begin > last.leave - calls[at].late // 2] + [last.index]
    return np.isin(np.arange(len(route.modes)), late)

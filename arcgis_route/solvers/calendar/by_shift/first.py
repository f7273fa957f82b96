"""A calendar to start the search from: a new one, or an earlier one that is mended."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import Route
from arcgis_route.solvers.calendar.by_shift.district import District, district_count
from arcgis_route.solvers.calendar.by_shift.patterns import Patterns
from arcgis_route.solvers.running.budget import Budget

_TRAVEL_GUESS = 1.6  # a route's time over its work, before there are routes
_NO_ANCHOR = -1


class _DatedRoute(NamedTuple):
    day: int
    crew: int
    route: Route


def work_in_cycle(problem: Problem, patterns: Patterns) -> Array:
    """For each task, the time that it takes to serve it on all the days of its longest pattern."""
    return problem.modes["time"][problem.first_mode[:-1]] * patterns.most_visits


def first_calendar(problem: Problem, patterns: Patterns, order: Array, budget: Budget) -> Schedule:
    """Deal the tasks out to the days, in the `order` of a tour.

    Days that are a short period apart are dealt to in a row, and so share their main roads.
    """
    calendar = problem.calendar
    assert calendar
    shortest_period = calendar.every[calendar.every > 1].min(initial=calendar.horizon)
    days = np.argsort(calendar.working % shortest_period, kind="stable")
    work = work_in_cycle(problem, patterns)[order]
    work_before = np.cumsum(work) - work
    anchors = days[work_before * len(days) // (work.sum() + 1)]
    mean_time = _TRAVEL_GUESS * work.sum() / len(days) / calendar.crews
    return _with_tasks(Schedule(problem, []), patterns, order, anchors, mean_time, budget)


def loose_tasks(earlier: Schedule, patterns: Patterns) -> Array:
    """For each task, whether its earlier days no longer suit it, or one of its routes can no longer be made."""
    problem = earlier.problem
    calendar = earlier.calendar
    task_of = problem.modes["task"]
    modes = np.concatenate([route.modes for route in earlier.routes])
    visits = np.bincount(task_of[modes], minlength=problem.size)
    is_loose = (earlier.late > calendar.least_late()) | (visits > patterns.most_visits)
    for day, crew, route in _dated_routes(earlier):
        if route.time > problem.fleet.shift or crew >= calendar.crews or day not in calendar.working:
            is_loose[task_of[route.modes]] = True
    return is_loose


def mended_calendar(earlier: Schedule, patterns: Patterns, is_loose: Array, order: Array, budget: Budget) -> Schedule:
    """Take the loose tasks out of an earlier calendar, and put them in anew in the given `order` of all tasks."""
    calendar = earlier.calendar
    tasks = order[is_loose[order]]
    mean_time = sum(route.time for route in earlier.routes) / len(calendar.working) / calendar.crews
    return _with_tasks(_without(earlier, is_loose), patterns, tasks, np.full(len(tasks), _NO_ANCHOR), mean_time, budget)


def _dated_routes(schedule: Schedule) -> list[_DatedRoute]:
    """The routes by day, and then by crew."""
    dated = [_DatedRoute(*fields) for fields in zip(schedule.days, schedule.crews, schedule.routes, strict=True)]
    return sorted(dated, key=lambda each: (each.day, each.crew))


def _without(schedule: Schedule, is_loose: Array) -> Schedule:
    problem = schedule.problem
    kept = []
    for dated in _dated_routes(schedule):
        modes = dated.route.modes
        staying = modes[~is_loose[problem.modes["task"][modes]]]
        if len(staying) == len(modes):
            kept.append(dated)
        elif len(staying):
            kept.append(dated._replace(route=Route.through(problem, staying)))
    return Schedule(
        problem,
        [dated.route for dated in kept],
        days=tuple(dated.day for dated in kept),
        crews=tuple(dated.crew for dated in kept),
    )


def _with_tasks(
    schedule: Schedule, patterns: Patterns, tasks: Array, anchors: Array, mean_time: float, budget: Budget
) -> Schedule:
    """Add tasks district by district. If the time runs out, those of the later districts stay unvisited and late."""
    if len(tasks) == 0:
        return schedule
    for positions in np.array_split(np.arange(len(tasks)), district_count(len(tasks))):
        frequent_first = positions[np.argsort(-patterns.most_visits[tasks[positions]], kind="stable")]
        is_free = np.isin(np.arange(schedule.problem.size), tasks[positions])
        district = District(schedule, patterns, is_free)
        district.add(tasks[frequent_first], anchors[frequent_first], mean_time)
        schedule = district.schedule()
        if budget.seconds_left == 0:
            break
    return schedule

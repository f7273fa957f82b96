"""The stages of the search by shifts: a first calendar, annealing, the crews that are needed, and a polish."""

import math
from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import COST
from arcgis_route.solvers.calendar.by_shift.first import first_calendar, loose_tasks, mended_calendar, work_in_cycle
from arcgis_route.solvers.calendar.by_shift.improve import improve, polish
from arcgis_route.solvers.calendar.by_shift.patterns import Patterns, find_patterns
from arcgis_route.solvers.calendar.crews_needed import fewest_crews
from arcgis_route.solvers.routes.tour import giant_tour
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

# Each stage takes its share of what the stages before it have left.
_TOUR_SHARE = 0.04
_LATENESS_SHARE = 0.3
_CREWS_SHARE = 0.35
_POLISH_SHARE = 0.1
_TRIAL_SHARE = 0.4  # of what is left for counting crews

_TOUR_ITERATIONS_PER_TASK = 50
_MOST_ROUTES = 20_000  # in a trial with more crews
_RESUMED_COOLED_FROM = 0.35
_MOSTLY_NEW = 0.2  # if a larger share of the tasks must move, no earlier route is held as it was


def usual_calendar_iterations(tasks: int) -> int:
    return int(min(1500 * tasks, 20_000 * tasks**0.5))


def find_calendar(problem: Problem, budget: Budget, team: Team) -> Schedule:
    """The best calendar found, and if it is late the number of crews that would be on time."""
    assert problem.calendar
    patterns = find_patterns(problem.calendar)
    tour_budget = budget.take(_TOUR_SHARE, _TOUR_ITERATIONS_PER_TASK * problem.size)
    tour = giant_tour(problem, len(problem.calendar.working), tour_budget, team)
    order = problem.modes["task"][tour.modes]
    return _search_from(first_calendar(problem, patterns, order, budget), patterns, order, budget, team)


def resume_calendar(earlier: Schedule, is_same: list[bool] | None, budget: Budget, team: Team) -> Schedule:
    """Go on from an earlier calendar. Tasks whose days no longer suit are put in anew.

    Args:
        is_same: For each earlier route, whether its work is unchanged. Those routes stay as they are, if few tasks
            have to move and none is late. With None, everything is searched again.
    """
    problem = earlier.problem
    patterns = find_patterns(earlier.calendar)
    from_depot, _ = problem.depot_legs
    nearest_first = np.argsort(from_depot[problem.first_mode[:-1], COST], kind="stable")
    is_loose = loose_tasks(earlier, patterns)
    mended = mended_calendar(earlier, patterns, is_loose, nearest_first, budget)
    if is_same is None or mended.avoidable_late or mended.excess or is_loose.mean() > _MOSTLY_NEW:
        return _search_from(mended, patterns, nearest_first, budget, team, _RESUMED_COOLED_FROM)
    settled = {route.modes.tobytes() for route, same in zip(earlier.routes, is_same, strict=True) if same}
    return polish(mended, budget, team, settled)


def _search_from(
    best: Schedule, patterns: Patterns, order: Array, budget: Budget, team: Team, cooled_from: float = 0
) -> Schedule:
    """Crews are counted before the main search, and only if a shorter search cannot end the lateness."""
    needed = None
    if best.avoidable_late:
        best = improve(best, patterns, budget.take(_LATENESS_SHARE), team, cooled_from)
    if best.avoidable_late:
        needed = _crews_needed(best, patterns, order, budget.take(_CREWS_SHARE), team)
    best = improve(best, patterns, budget.take(1 - _POLISH_SHARE), team, cooled_from)
    best = polish(best, budget, team, settled=set())
    return replace(best, crews_needed=needed if best.avoidable_late else None)


def _crews_needed(late: Schedule, patterns: Patterns, order: Array, budget: Budget, team: Team) -> int | None:
    """The fewest crews, above the present number, with which a short search ends all lateness."""
    problem = late.problem
    calendar = late.calendar
    days = len(calendar.working)
    at_least = math.ceil(work_in_cycle(problem, patterns).sum() / days / problem.fleet.shift)

    def is_enough(crews: int) -> bool:
        trial = replace(problem, calendar=replace(calendar, crews=crews))
        first = first_calendar(trial, patterns, order, budget)
        return not improve(first, patterns, budget.take(_TRIAL_SHARE), team, is_trial=True).avoidable_late

    return fewest_crews(is_enough, max(calendar.crews, at_least - 1), budget, most=_MOST_ROUTES // days)

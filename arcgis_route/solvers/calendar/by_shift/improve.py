"""Improving a calendar: rounds of annealing on its districts, and at the end on each route alone."""

from dataclasses import replace
from functools import partial

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.calendar.by_shift.diary import IDLE_WEIGHT, OVER_WEIGHT, UNDER_WEIGHT
from arcgis_route.solvers.calendar.by_shift.district import (
    DISTRICT_TASKS,
    LARGEST_WHOLE,
    District,
    district_count,
    even_range,
)
from arcgis_route.solvers.calendar.by_shift.patterns import Patterns
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.groups import neglected_tasks
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_ROUNDS_ON_WHOLE = 20
_ROUNDS_PER_DISTRICT = 6
_POLISH_COOLED_FROM = 0.4


def rank(schedule: Schedule) -> float:
    """Cost, lateness and uneven days together, as the kernels weigh them."""
    times = np.zeros(len(schedule.calendar.working) * schedule.calendar.crews)
    times[: len(schedule.routes)] = [route.time for route in schedule.routes]
    floor, ceiling = even_range(times.mean())
    over = OVER_WEIGHT * (times - ceiling).clip(0).sum()
    under = (floor - times).clip(0) @ np.where(times, UNDER_WEIGHT, IDLE_WEIGHT)
    return schedule.cost + over + under


def improve(
    schedule: Schedule,
    patterns: Patterns,
    budget: Budget,
    team: Team,
    cooled_from: float = 0,
    is_trial: bool = False,
) -> Schedule:
    """Anneal in rounds. In each, every worker searches the same district, and the best result goes on.

    Args:
        cooled_from: Where the cooling begins, from 0 for hot to 1 for cold.
        is_trial: The question is only whether lateness can be ended. The search ends once it is, and shows nothing.
    """
    problem = schedule.problem
    districts = district_count(problem.size)
    is_whole = districts == 1
    rounds = _ROUNDS_ON_WHOLE if is_whole else _ROUNDS_PER_DISTRICT * districts
    district_size = problem.size if is_whole else DISTRICT_TASKS
    times_searched = np.zeros(problem.size)
    district = None
    best = schedule
    for rounds_left in range(rounds, 0, -1):
        if budget.used >= 1 or (is_trial and not best.avoidable_late):
            break
        cooled = cooled_from + (1 - cooled_from) * budget.used
        cooled_to = cooled + (1 - cooled) / rounds_left
        share = budget.take(1 / rounds_left)
        if district is None or not is_whole:
            is_free = neglected_tasks(problem, times_searched, district_size, team.random)
            district = District(schedule, patterns, is_free)
        search = partial(_search, scale=_cost_of_a_visit(schedule), cooled_from=cooled, cooled_to=cooled_to)
        results = team.share_out(search, [(district.fork(), team.seed()) for _ in range(team.size)], share)
        schedule, district = min(results, key=lambda result: rank(result[0]))
        best = min(best, schedule, key=rank)
        if not is_trial:
            team.show(best)
    return best


def _cost_of_a_visit(schedule: Schedule) -> float:
    """The mean, with travel included."""
    visits = sum(len(route.modes) for route in schedule.routes)
    return max(sum(route.cost for route in schedule.routes) / max(visits, 1), 1)


def _search(
    work: tuple[District, int], budget: Budget, scale: float, cooled_from: float, cooled_to: float
) -> tuple[Schedule, District]:
    district, seed = work
    district.search(budget, seed, scale, cooled_from, cooled_to)
    return district.schedule(), district


def polish(schedule: Schedule, budget: Budget, team: Team, settled: set[bytes]) -> Schedule:
    """Anneal each route alone, with the search for routes, which can also reverse stretches.

    Args:
        settled: The routes that must stay as they are, each as the bytes of its modes.
    """
    routes = list(schedule.routes)
    polish_one = partial(_polish_route, problem=schedule.problem, settled=settled)
    for first in range(0, len(routes), team.size):
        if budget.seconds_left == 0:
            break
        batch = routes[first : first + team.size]
        share = budget.take(len(batch) / (len(routes) - first))
        routes[first : first + team.size] = team.share_out(polish_one, [(route, team.seed()) for route in batch], share)
    return replace(schedule, routes=routes)


def _polish_route(work: tuple[Route, int], budget: Budget, problem: Problem, settled: set[bytes]) -> Route:
    route, seed = work
    if budget.used >= 1 or len(route.modes) > LARGEST_WHOLE or route.modes.tobytes() in settled:
        return route
    subproblem, days = Subproblem.of_routes(problem, [route], np.ones(problem.size, bool))
    annealer = Annealer(subproblem, 1, seed)
    annealer.start_from(days, Limits(shift=problem.fleet.shift))
    annealer.run(budget, route.cost / len(route.modes), _POLISH_COOLED_FROM)
    return min(route, *annealer.best(), key=lambda each: (Solution(problem, [each]).excess, each.cost))

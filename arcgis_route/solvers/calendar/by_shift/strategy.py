"""From a first calendar, through annealing, to polished routes; and how many crews would end all lateness."""

import math
from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.calendar.by_shift.diary import IDLE_WEIGHT, OVER_WEIGHT, UNDER_WEIGHT
from arcgis_route.solvers.calendar.by_shift.district import District, even_range
from arcgis_route.solvers.calendar.by_shift.patterns import Patterns, find_patterns
from arcgis_route.solvers.calendar.crews_needed import fewest_crews
from arcgis_route.solvers.routes.annealer import Annealer, Limits
from arcgis_route.solvers.routes.groups import neglected_tasks
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.routes.tour import giant_tour
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_LARGEST_WHOLE, _DISTRICT_TASKS = 1500, 1000
_GO_ON_FROM, _MOSTLY_NEW = 0.35, 0.2
_ROUNDS = 20
_TRAVEL_GUESS = 1.6  # a day's length over its work, before there are routes
_MOST_ROUTES = 20_000
_POLISH_SHARE, _POLISH_FROM = 0.1, 0.4


def usual_calendar_iterations(tasks: int) -> int:
    return int(min(1500 * tasks, 20_000 * tasks**0.5))


def find_calendar(problem: Problem, budget: Budget, team: Team) -> Schedule:
    assert problem.calendar
    patterns, days = find_patterns(problem.calendar), len(problem.calendar.working)
    tour = giant_tour(problem, days, budget.take(0.04, 50 * problem.size), team)
    order = problem.modes["task"][tour.modes]
    return _perfect(_first_calendar(problem, patterns, order), patterns, order, budget, team)


def resume_calendar(earlier: Schedule, is_same: list[bool] | None, budget: Budget, team: Team) -> Schedule:
    """Tasks whose earlier days no longer suit are put in anew. With `is_same`, for each route, the others stay."""
    problem, calendar, task_of = earlier.problem, earlier.calendar, earlier.problem.modes["task"]
    patterns, slots = find_patterns(calendar), list(zip(earlier.routes, earlier.days, earlier.crews, strict=True))
    visits = np.bincount(task_of[np.concatenate([route.modes for route in earlier.routes])], minlength=problem.size)
    is_loose = (earlier.late > calendar.least_late()) | (visits > patterns.most_visits)
    for route, day, crew in slots:
        is_loose[task_of[route.modes]] |= (
            route.time > problem.fleet.shift or crew >= calendar.crews or day not in calendar.working
        )
    kept = []
    for route, day, crew in sorted(slots, key=lambda slot: slot[1:]):
        if len(modes := route.modes[~is_loose[task_of[route.modes]]]):
            kept.append((route if len(modes) == len(route.modes) else Route.through(problem, modes), day, crew))
    best = Schedule(problem, [s[0] for s in kept], None, tuple(s[1] for s in kept), tuple(s[2] for s in kept))
    order = np.argsort(problem.depot_legs[0][problem.first_mode[:-1], COST], kind="stable")
    mean_time = sum(route.time for route in earlier.routes) / len(calendar.working) / calendar.crews
    best = _with_tasks(best, patterns, order[is_loose[order]], np.full(is_loose.sum(), -1), mean_time)
    if is_same is None or best.avoidable_late or best.excess or is_loose.mean() > _MOSTLY_NEW:
        return _perfect(best, patterns, order, budget, team, _GO_ON_FROM)
    settled = {route.modes.tobytes() for route, same in zip(earlier.routes, is_same, strict=True) if same}
    return _polish(best, budget, team, settled)


def _perfect(
    best: Schedule, patterns: Patterns, order: Array, budget: Budget, team: Team, cooled_from: float = 0
) -> Schedule:
    needed = None
    if best.avoidable_late:
        best = _improve(best, patterns, budget.take(0.3), team, cooled_from)
    if best.avoidable_late:
        needed = _crews_needed(best, patterns, order, budget.take(0.35), team)
    best = _polish(_improve(best, patterns, budget.take(1 - _POLISH_SHARE), team, cooled_from), budget, team, set())
    return replace(best, crews_needed=needed if best.avoidable_late else None)


def _work(problem: Problem, patterns: Patterns) -> Array:
    return problem.modes["time"][problem.first_mode[:-1]] * patterns.most_visits


def _first_calendar(problem: Problem, patterns: Patterns, order: Array) -> Schedule:
    """Deal one tour out to the days. Days a short period apart are dealt to in a row, and so share their main roads."""
    calendar, work = problem.calendar, _work(problem, patterns)[order]
    assert calendar
    shortest = calendar.every[calendar.every > 1].min(initial=calendar.horizon)
    days = np.argsort(calendar.working % shortest, kind="stable")
    anchors = days[((np.cumsum(work) - work) * len(days) // (work.sum() + 1))]
    mean_time = _TRAVEL_GUESS * work.sum() / len(days) / calendar.crews
    return _with_tasks(Schedule(problem, []), patterns, order, anchors, mean_time)


def _with_tasks(schedule: Schedule, patterns: Patterns, tasks: Array, anchors: Array, mean_time: float) -> Schedule:
    problem = schedule.problem
    for part in np.array_split(np.arange(len(tasks)), _districts(len(tasks))) if len(tasks) else ():
        part = part[np.argsort(-patterns.most_visits[tasks[part]], kind="stable")]
        district = District(schedule, patterns, np.isin(np.arange(problem.size), tasks[part]))
        district.add(tasks[part], anchors[part], mean_time)
        schedule = district.schedule()
    return schedule


def _districts(tasks: int) -> int:
    return 1 if tasks <= _LARGEST_WHOLE else -(-tasks // _DISTRICT_TASKS)


def rank(schedule: Schedule) -> float:
    """Cost, lateness and uneven days, as the kernels weigh them."""
    times = np.zeros(len(schedule.calendar.working) * schedule.calendar.crews)
    times[: len(schedule.routes)] = [route.time for route in schedule.routes]
    floor, ceiling = even_range(times.mean())
    short = (floor - times).clip(0) @ np.where(times, UNDER_WEIGHT, IDLE_WEIGHT)
    return schedule.cost + OVER_WEIGHT * (times - ceiling).clip(0).sum() + short


def _scale(schedule: Schedule) -> float:
    """The cost of a visit, travel included."""
    visits = sum(len(route.modes) for route in schedule.routes)
    return max(sum(route.cost for route in schedule.routes) / max(visits, 1), 1)


def _improve(
    schedule: Schedule,
    patterns: Patterns,
    budget: Budget,
    team: Team,
    cooled_from: float = 0,
    until_on_time: bool = False,
) -> Schedule:
    """In each round every worker searches the same district, and the best goes on."""
    problem, best, districts = schedule.problem, schedule, _districts(schedule.problem.size)
    rounds = _ROUNDS if districts == 1 else 6 * districts
    district, visits, size = None, np.zeros(problem.size), _DISTRICT_TASKS if districts > 1 else problem.size
    for number in range(rounds):
        if budget.used >= 1 or (until_on_time and not best.avoidable_late):
            break
        cooled = cooled_from + (1 - cooled_from) * budget.used
        span = cooled, cooled + (1 - cooled) / (rounds - number)
        share, scale = budget.take(1 / (rounds - number)), _scale(schedule)
        if districts > 1 or not district:
            district = District(schedule, patterns, neglected_tasks(problem, visits, size, team.random))

        def search(job: tuple[District, int], own: Budget) -> tuple[Schedule, District]:
            job[0].search(own, job[1], scale, span)  # noqa: B023
            return job[0].schedule(), job[0]

        results = team.share_out(search, [(district.fork(), team.seed()) for _ in range(team.size)], share)
        schedule, district = min(results, key=lambda result: rank(result[0]))
        best = min(best, schedule, key=rank)
        if not until_on_time:
            team.show(best)
    return best


def _crews_needed(late: Schedule, patterns: Patterns, order: Array, budget: Budget, team: Team) -> int | None:
    """The fewest with which a short search ends all lateness."""
    problem, calendar = late.problem, late.calendar
    by_work = _work(problem, patterns).sum() / len(calendar.working) / problem.fleet.shift
    too_few = max(calendar.crews, math.ceil(by_work) - 1)

    def is_enough(crews: int) -> bool:
        first = _first_calendar(replace(problem, calendar=replace(calendar, crews=crews)), patterns, order)
        return not _improve(first, patterns, budget.take(0.4), team, until_on_time=True).avoidable_late

    return fewest_crews(is_enough, too_few, budget.stop, _MOST_ROUTES // len(calendar.working))


def _polish(schedule: Schedule, budget: Budget, team: Team, settled: set[bytes]) -> Schedule:
    """Each route alone, by the engine that can also reverse stretches; but not those with the `settled` ways."""
    problem, routes = schedule.problem, list(schedule.routes)

    def polish(job: tuple[Route, int], own: Budget) -> Route:
        route, seed = job
        if own.used >= 1 or len(route.modes) > _LARGEST_WHOLE or route.modes.tobytes() in settled:
            return route
        subproblem, days = Subproblem.of_routes(problem, [route], np.ones(problem.size, bool))
        annealer = Annealer(subproblem, 1, seed)
        annealer.start_from(days, Limits(shift=problem.fleet.shift))
        annealer.run(own, route.cost / len(route.modes), _POLISH_FROM)
        return min(route, *annealer.best(), key=lambda each: (Solution(problem, [each]).excess, each.cost))

    for first in range(0, len(routes), team.size):
        batch = routes[first : first + team.size]
        share = budget.take(len(batch) / (len(routes) - first))
        routes[first : first + team.size] = team.share_out(polish, [(route, team.seed()) for route in batch], share)
    return replace(schedule, routes=routes)

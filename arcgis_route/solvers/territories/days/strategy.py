"""Find sectors on days that are even, and differ little from today's.

A free search measures the work. By that the days are chosen, and each is divided into sectors. Their real times then
correct the estimates, and the days are adjusted in turn.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import TIME, Solution
from arcgis_route.solvers.routes.balance import rank
from arcgis_route.solvers.routes.improve import improve
from arcgis_route.solvers.routes.punctual import punctually
from arcgis_route.solvers.routes.strategy import find_routes, usual_iterations
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.method import Method
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.territories.days.choose import SHORTEST_DAY, Choice, Chooser
from arcgis_route.solvers.territories.days.layout import Layout, Service
from arcgis_route.solvers.territories.days.week import Week, days_fleet, first_week, improved, unseen, with_days
from arcgis_route.solvers.territories.handover import join_up
from arcgis_route.solvers.territories.redraw import redraw
from arcgis_route.solvers.territories.strategy import find_territories
from arcgis_route.solvers.tour.retour import retour
from arcgis_route.solvers.tour.strategy import use_all_kernels

_ADJUSTMENTS = 3
_MOST_ADDED_CREWS = 4  # times that a day which does not fit gets one more

# Each is a share of the budget that is left when the stage begins.
_SURVEY_SHARE = 0.1
_CHOICE_SHARE = 0.1  # of the time only
_SECTORS_SHARE = 0.4
_ADJUSTMENT_SHARE = 0.3
_REDRAW_SHARE = 0.3  # of an adjustment
_RETOUR_SHARE = 0.15

_ADJUST_FROM = 0.3  # how far the cooling has come when an anneal begins


class _Standing(NamedTuple):
    """Lower is better, and an earlier field outweighs all later ones."""

    excess: float
    imbalance: float
    moved: int
    cost: float


def day_method(service: Service) -> Method:
    """The search for sectors on service days. The problem's fleet counts each vehicle once for each day."""
    find = partial(_find_punctual_week, service=service)
    return Method(find, usual_iterations, kernels_of=_use_all_kernels, rich_kernels_of=find_routes)


def _find_punctual_week(problem: Problem, budget: Budget, team: Team, service: Service) -> Week:
    """Work that cannot be done in time is left out afterwards, and no other work changes its sector for that."""
    found: list[Week] = []

    def find(stand_in: Problem, share: Budget, workers: Team) -> Week:
        found.append(find_week(stand_in, share, workers, service))
        return found[-1]

    def as_week(solution: Solution) -> Week:
        if isinstance(solution, Week):
            return solution
        task_days = found[-1].task_days if found else np.zeros(problem.size, np.int64)
        needed = found[-1].needed if found else None
        return Week(problem, solution.routes, missed=solution.missed, task_days=task_days, needed=needed)

    relaying = replace(team, relay=lambda solution: team.show(as_week(solution)))
    return as_week(punctually(find, problem, budget, relaying, keeps_tasks=True))


def find_week(problem: Problem, budget: Budget, team: Team, service: Service) -> Week:
    layout = Layout(problem, service)
    survey = _survey(problem, budget.take(_SURVEY_SHARE), team)
    times = _unit_times(layout, survey)
    routes = _routes_by_day(layout, times, len(survey.routes))
    for _ in range(_MOST_ADDED_CREWS + 1):
        week = _search(layout, times, routes, budget, team)
        if not week.excess or problem.fleet.most_routes or budget.stop.is_set():
            break
        more = _with_more_crews(week, routes)
        if (more == routes).all():
            break
        routes = more
        times = _unit_times(layout, week)

    polished = improved(week, _polish, budget, team)
    return min(week, polished, key=partial(_standing, layout))


def _search(layout: Layout, times: Array, routes: Array, budget: Budget, team: Team) -> Week:
    problem = layout.problem
    units = layout.service.units
    capacities = _capacities(problem, routes)
    choice = Chooser(layout, times, routes, capacities, team.random).first(budget.take(_CHOICE_SHARE))
    week = first_week(problem, choice.days[units], routes, find_territories, budget.take(_SECTORS_SHARE), team)
    best = week = replace(week, needed=choice.needed)
    team.show(best)
    for _ in range(_ADJUSTMENTS):
        if budget.used >= 1:
            break
        share = budget.take(_ADJUSTMENT_SHARE)
        chooser = Chooser(layout, _unit_times(layout, week), routes, capacities, team.random, _spreads(week))
        adjusted = chooser.adjusted(choice, share.take(_CHOICE_SHARE))
        if handed := with_days(week, adjusted.days[units]):
            choice = adjusted
            week = handed
        week = improved(replace(week, needed=choice.needed), _settle, share, team)
        best = min(best, week, key=partial(_standing, layout))
        team.show(best)
        standing = _standing(layout, week)
        if not standing.excess and not standing.imbalance:
            break
    return best


def _survey(problem: Problem, budget: Budget, team: Team) -> Solution:
    """Routes that know nothing of days. They tell how long the work takes, and how many crews it needs."""
    free = problem.with_fleet(replace(problem.fleet, connected=False, longest_over_mean=None))
    return find_routes(free, budget, unseen(team))


def _unit_times(layout: Layout, solution: Solution) -> Array:
    """Each unit's share of its route's time: its own, half of each leg beside it, and a part of the longer drives."""
    problem = layout.problem
    times = np.zeros(problem.size)
    for route in solution.routes:
        served = problem.modes[route.modes]
        legs = route.direct_legs(problem)[:, TIME]
        own = served["time"] + (np.append(legs, 0) + np.append(0, legs)) / 2 + 1
        # Trips to a dump are made for the load, so they go with that.
        loads = problem.loads[served["task"]]
        causes = loads if route.unloads else own
        times[served["task"]] = (own + (route.time - own.sum()) * causes / causes.sum()).clip(1)
    return layout.sums(times)


def _spreads(week: Week) -> Array:
    """For each day, its longest route over its mean one."""
    times = [[route.time for route in week.of_day(day)] for day in sorted(set(week.days))]
    return np.array([max(own) / np.mean(own) for own in times])


def _routes_by_day(layout: Layout, times: Array, count: int) -> Array:
    """The same number on each day. Where a given count does not divide, the days that are busiest today get more."""
    fleet = layout.problem.fleet
    day_count = layout.day_count
    if not fleet.most_routes:
        return np.full(day_count, min(-(-count // day_count), days_fleet(fleet, day_count).route_limit))
    each, rest = divmod(fleet.most_routes, day_count)
    is_kept = layout.home >= 0
    busiest_first = np.argsort(-np.bincount(layout.home[is_kept], times[is_kept], day_count), kind="stable")
    return each + np.isin(np.arange(day_count), busiest_first[:rest])


def _with_more_crews(week: Week, routes: Array) -> Array:
    """Where the limit keeps the days uneven, only those that do not fit get more crews; otherwise all do."""
    problem = week.problem
    most = days_fleet(problem.fleet, len(routes)).route_limit
    if week.needed is None:
        return np.minimum(routes + 1, most)
    more = routes.copy()
    for day in range(len(routes)):
        own = Solution(problem, week.of_day(day))
        if own.excess:
            by_time = sum(route.time for route in own.routes) / problem.fleet.shift
            by_load = 0 if problem.dumps else sum(route.load for route in own.routes) / problem.fleet.capacity
            more[day] = max(routes[day] + 1, np.ceil(max(by_time, by_load)))
    return np.minimum(more, most)


def _capacities(problem: Problem, routes: Array) -> Array:
    """The most that each day's trucks can collect."""
    plenty = 2 * int(problem.loads.sum()) + 1
    if problem.dumps:
        return np.full(len(routes), plenty)
    fleet = days_fleet(problem.fleet, len(routes))
    return np.array([min(replace(fleet, most_routes=count).total_capacity, plenty) for count in routes.tolist()])


def _standing(layout: Layout, week: Week) -> _Standing:
    times = np.array([route.time for route in week.routes])
    day_means = np.bincount(week.days, times) / np.bincount(week.days)
    too_long = max(times.max() / times.mean() - (week.problem.fleet.longest_over_mean or np.inf), 0)
    too_short = max(SHORTEST_DAY - day_means.min() / times.mean(), 0)
    days = np.zeros(layout.size, np.int64)
    days[layout.service.units] = week.task_days
    return _Standing(week.excess, too_long + too_short / 4, layout.moved(days), week.cost + week.sprawl)


def _settle(day: Solution, budget: Budget, team: Team) -> Solution:
    day = redraw(join_up(day), budget.take(_REDRAW_SHARE), team.random)
    return improve(day, budget.take(1), team, _ADJUST_FROM)


def _polish(day: Solution, budget: Budget, team: Team) -> Solution:
    better = improve(day, budget.take(1 - _RETOUR_SHARE), team, _ADJUST_FROM)
    return retour(min(day, better, key=lambda each: rank(each, len(day.routes))), budget, team)


def _use_all_kernels(problem: Problem, budget: Budget, team: Team) -> Solution:
    tasks = np.arange(problem.size)
    neighbours = sparse.csr_array(1 - np.eye(problem.size, dtype=np.int64))
    service = Service(np.eye(2, dtype=np.int64)[tasks % 2], tasks, tasks, day_count=2, limit=None)
    layout = Layout(replace(problem, borders=neighbours), service)
    chooser = Chooser(layout, np.ones(problem.size), np.ones(2, np.int64), np.full(2, problem.size), team.random)
    chooser.adjusted(Choice(tasks % 2, 1, None), budget)
    return use_all_kernels(problem, budget, team)

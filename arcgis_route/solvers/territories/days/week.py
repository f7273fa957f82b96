"""Sectors that each keep to one service day. A day's sectors are a problem of their own."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import Part, Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.method import Finder
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.territories.days.layout import NOWHERE
from arcgis_route.solvers.territories.days.start import spread
from arcgis_route.solvers.territories.handover import handed_over

_LONGEST_OVER_DAYS_MEAN = 1.014

Step = Callable[[Solution, Budget, Team], Solution]


@dataclass(frozen=True)
class Week(Solution):
    """A solution whose routes have days.

    Attributes:
        task_days: The day of each task, from 0.
        needed: The households that even days would move, if that is over the limit.
    """

    task_days: Array = field(kw_only=True)
    needed: int | None = field(default=None, kw_only=True)

    @cached_property
    def days(self) -> tuple[int, ...]:
        """The day of each route."""
        return tuple(int(self.task_days[self.problem.modes["task"][route.modes[0]]]) for route in self.routes)

    def of_day(self, day: int) -> list[Route]:
        return [route for route, own in zip(self.routes, self.days, strict=True) if own == day]


def first_week(problem: Problem, task_days: Array, routes: Array, find: Finder, budget: Budget, team: Team) -> Week:
    """Find each day's sectors. `routes` says how many each day has."""
    return _day_by_day(
        problem, task_days, routes, lambda _, part, share: find(part.problem, share, unseen(team)), budget
    )


def improved(week: Week, step: Step, budget: Budget, team: Team) -> Week:
    """Take the step on each day's sectors."""

    def solve(day: int, part: Part, share: Budget) -> Solution:
        routes = [route._replace(modes=part.mode_numbers.searchsorted(route.modes)) for route in week.of_day(day)]
        return step(Solution(part.problem, routes), share, unseen(team))

    routes = np.bincount(week.days, minlength=week.task_days.max() + 1)
    return replace(_day_by_day(week.problem, week.task_days, routes, solve, budget), needed=week.needed)


def with_days(week: Week, task_days: Array) -> Week | None:
    """Hand each task that changes day to the nearest sector of its new day. None if that would empty a sector."""
    problem = week.problem
    assert problem.borders is not None and problem.positions is not None
    owners = np.where(task_days == week.task_days, week.owners, NOWHERE)
    if len(set(owners.tolist()) - {NOWHERE}) < len(week.routes):
        return None
    for day in set(week.days):
        own = np.flatnonzero(task_days == day)
        owners[own] = spread(owners[own], problem.borders[own][:, own], problem.positions[own])
    return replace(week, routes=handed_over(week, owners).routes, task_days=task_days)


def days_fleet(fleet: Fleet, day_count: int) -> Fleet:
    """What can be out on one day, of a fleet that counts each vehicle once for each day."""
    mix = tuple(vehicle._replace(available=vehicle.available // day_count) for vehicle in fleet.mix)
    return replace(fleet, mix=mix, most_routes=None, fewest=False, longest_over_mean=_LONGEST_OVER_DAYS_MEAN)


def _day_by_day(
    problem: Problem, task_days: Array, routes: Array, solve: Callable[[int, Part, Budget], Solution], budget: Budget
) -> Week:
    """Solve each day's part of the problem, with a share of the budget that suits its size."""
    found: list[Route] = []
    fleet = days_fleet(problem.fleet, len(routes))
    for day, count in enumerate(routes.tolist()):
        tasks = np.flatnonzero(task_days == day)
        whole = problem.with_fleet(replace(fleet, most_routes=min(max(count, 1), len(tasks))))
        part = _bridged(whole.shaped_part(tasks))
        solution = solve(day, part, budget.take(len(tasks) / np.count_nonzero(task_days >= day)))
        found += [route._replace(modes=part.mode_numbers[route.modes]) for route in solution.routes]
    return Week(problem, found, task_days=task_days)


def _bridged(part: Part) -> Part:
    """Link the parts of a day that lie apart, where they are nearest. Without that, its sectors could not be even."""
    problem = part.problem
    assert problem.borders is not None and problem.positions is not None
    xy = problem.positions[: problem.size]
    count, labels = sparse.csgraph.connected_components(problem.borders, directed=False)
    if count == 1:
        return part
    bridges = []
    for label in np.argsort(np.bincount(labels))[:-1].tolist():
        own = np.flatnonzero(labels == label)
        others = np.flatnonzero(labels != label)
        apart, nearest = KDTree(xy[others]).query(xy[own])
        landing = others[nearest[apart.argmin()]]
        bridges.append((own[apart.argmin()], landing))
        labels[own] = labels[landing]
    links = sparse.csr_array((np.ones(len(bridges), np.int64), tuple(np.array(bridges).T)), problem.borders.shape)
    return Part(replace(problem, borders=problem.borders + links + links.T), part.mode_numbers)


def unseen(team: Team) -> Team:
    """The same workers, for a search whose solutions are only a part of what the user is to see."""
    return replace(team, best=None, relay=None)

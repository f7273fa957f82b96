"""Improve a large solution by groups of neighbouring routes, each a subproblem with a matrix of its own.

Groups are cut anew in every round, so that they overlap over time and memory grows only linearly.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.fleet import Vehicle
from arcgis_route.model.hierarchy import FAR
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.balance import rank, steering_limits
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_GROUP_TASKS = 700
_LONG_ROUTE = 0.25  # of a group's tasks
_MOST_FREE = 1.3  # likewise; the rest of its routes stay as runs
_MOST_SPARE_SLOTS = 2  # for one group
_NEAR_TASKS = 6000  # those whose distance by road from a group's seed is worked out

# A task has a *visit* each time that it is free in a group. A *sweep* is as many visits as there are tasks.
_ITERATIONS_PER_VISIT = 40
_MOST_SWEEPS = 400
_FEWEST_SWEEPS = 4  # however short the search,
_MOST_FORCED_VISITS = 40_000  # but on a city, making so many matrices would outweigh it

# Until this late in the cooling a group hands back its last state, not its best, so that annealing goes on.
_WANDER_UNTIL = 0.95


class _Group(NamedTuple):
    routes: list[int]  # their numbers in the solution
    is_free: Array  # for each of the problem's tasks
    slots: int
    vehicles: tuple[Vehicle, ...]  # with only its own share available
    seed: int


class _Round(NamedTuple):
    """What all groups of a round have in common."""

    solution: Solution
    limits: Limits
    cooled_from: float
    cooled_to: float
    penalties: Array | None  # those that the last round ended with


class _Result(NamedTuple):
    routes: list[Route]
    penalties: Array


def improve_by_groups(solution: Solution, slots: int, budget: Budget, team: Team, cooled_from: float) -> Solution:
    """In each round, every worker anneals one group, a little colder than in the round before.

    Args:
        slots: The most routes to use.
        cooled_from: Where in the cooling to begin, from 0 for hot to 1 for cold.
    """
    problem = solution.problem
    best = solution
    latest = solution
    penalties = None
    visits = np.zeros(problem.size)
    for rounds_left in range(_count_rounds(problem, budget, team), 0, -1):
        if budget.used >= 1:
            break
        cooled = cooled_from + (1 - cooled_from) * budget.used
        share = budget.take(1 / rounds_left)
        groups = _choose_groups(latest, slots, visits, team)
        limits = steering_limits(latest, slots)._replace(keep_latest=cooled < _WANDER_UNTIL)
        this_round = _Round(latest, limits, cooled, cooled + (1 - cooled) / rounds_left, penalties)
        results = team.share_out(partial(_search, this_round), groups, share)

        penalties = np.exp(np.mean([np.log(result.penalties) for result in results], axis=0))
        taken = {number for group in groups for number in group.routes}
        untouched = [route for number, route in enumerate(latest.routes) if number not in taken]
        latest = Solution(problem, untouched + [route for result in results for route in result.routes])
        best = min(best, latest, key=partial(rank, count=slots))
        team.show(best)
    return best


def _count_rounds(problem: Problem, budget: Budget, team: Team) -> int:
    iterations = budget.likely_iterations * (1 - budget.used)
    affordable = iterations * team.size / problem.size / _ITERATIONS_PER_VISIT
    fewest = min(_FEWEST_SWEEPS, _MOST_FORCED_VISITS / problem.size)
    sweeps = np.clip(affordable, fewest, _MOST_SWEEPS)
    rounds_per_sweep = max(problem.size / (_GROUP_TASKS * team.size), 1)
    return int(max(sweeps * rounds_per_sweep, 1))


def _search(this_round: _Round, group: _Group, budget: Budget) -> _Result:
    solution = this_round.solution
    routes = [solution.routes[number] for number in group.routes]
    subproblem, start = Subproblem.of_routes(solution.problem, routes, group.is_free)
    annealer = Annealer(subproblem, group.slots, group.seed)
    if this_round.penalties is not None:
        annealer.penalties = this_round.penalties
    annealer.start_from(start, this_round.limits._replace(vehicles=group.vehicles))
    annealer.run(budget, scale_of(solution), this_round.cooled_from, this_round.cooled_to)
    return _Result(annealer.best(), annealer.penalties)


def _choose_groups(solution: Solution, slots: int, visits: Array, team: Team) -> list[_Group]:
    """For each worker, the routes around a task that has had few visits. No route is in two. Adds to `visits`."""
    problem = solution.problem
    fleet = problem.fleet.vehicles
    served = problem.modes[np.concatenate([route.modes for route in solution.routes])]  # for each stop
    sizes = np.array([len(route.modes) for route in solution.routes])
    route_of_stop = np.repeat(np.arange(len(sizes)), sizes)
    kinds = np.array([route.vehicle for route in solution.routes])

    # What the groups share out.
    is_left = np.ones(len(sizes), bool)
    spare_slots = slots - len(sizes)
    idle = np.array([vehicle.available for vehicle in fleet]) - np.bincount(kinds, minlength=len(fleet))

    groups: list[_Group] = []
    while len(groups) < team.size and is_left.any():
        attention = visits[served["task"]] + team.random.random(len(served))
        seed_stop = int(np.argmin(np.where(is_left[route_of_stop], attention, np.inf)))
        apart = _times_from(problem, served, seed_stop)
        chosen = _nearest_routes(apart, sizes, is_left)
        workers_left = team.size - len(groups)
        if workers_left > 1:  # leave some routes for the others
            chosen = chosen[: max(is_left.sum() // workers_left, 2)]
        is_left[chosen] = False

        stops = np.flatnonzero(np.isin(route_of_stop, chosen))
        nearest_first = stops[np.argsort(apart[stops], kind="stable")]
        free = served["task"][nearest_first[: int(_MOST_FREE * _GROUP_TASKS)]]
        is_free = np.zeros(problem.size, bool)
        is_free[free] = True
        visits[free] += 1

        lent = idle - idle // 2
        idle -= lent
        counts = (lent + np.bincount(kinds[chosen], minlength=len(fleet))).tolist()
        vehicles = tuple(vehicle._replace(available=count) for vehicle, count in zip(fleet, counts, strict=True))
        extra_slots = min(spare_slots, _MOST_SPARE_SLOTS, sum(lent.tolist()))
        spare_slots -= extra_slots
        groups.append(_Group(chosen.tolist(), is_free, len(chosen) + extra_slots, vehicles, team.seed()))
    return groups


def _nearest_routes(apart: Array, sizes: Array, is_left: Array) -> Array:
    """Enough of the routes that are left to fill a group, nearest first. `apart` has each stop's time from the seed."""
    first_stops = offsets(sizes)[:-1]
    route_apart = np.where(is_left, np.minimum.reduceat(apart, first_stops), np.inf)
    order = np.argsort(route_apart, kind="stable")[: is_left.sum()]
    radius = np.sort(apart[np.repeat(is_left, sizes)])[:_GROUP_TASKS][-1].clip(max=FAR - 1)
    # Long routes count only with the stops that lie near, so a group still gets several of them.
    near_stops = np.add.reduceat(apart <= radius, first_stops)
    counted = np.where(sizes > _LONG_ROUTE * _GROUP_TASKS, near_stops, sizes)
    chosen = order[: np.searchsorted(np.cumsum(counted[order]), _GROUP_TASKS) + 1]
    return chosen[route_apart[chosen] <= max(radius, route_apart.min())]


def neglected_tasks(problem: Problem, visits: Array, count: int, random: np.random.Generator) -> Array:
    """A mask of the `count` tasks around one that has had few visits. Each of them gains one in `visits`."""
    seed = int(np.argmin(visits + random.random(problem.size)))
    apart = _times_from(problem, problem.modes[problem.first_mode[:-1]], seed)
    is_near = np.isin(np.arange(problem.size), np.argsort(apart, kind="stable")[:count])
    visits[is_near] += 1
    return is_near


def _times_from(problem: Problem, served: Array, stop: int) -> Array:
    """The time from one stop to each. On a city, those that are far as the crow flies count as out of reach."""
    near = np.arange(len(served))
    if problem.positions is not None and len(served) > _NEAR_TASKS:
        x, y = (problem.positions[served["task"]] - problem.positions[served["task"][stop]]).T
        near = np.argpartition(x * x + y * y, _NEAR_TASKS)[:_NEAR_TASKS]
    _, times = problem.graph.matrices(served["exit"][stop : stop + 1], served["entry"][near])
    apart = np.full(len(served), FAR)
    apart[near] = times[0]
    # On a one-way road the drive back to the stop itself can be long, and it would stay the most neglected for ever.
    apart[stop] = -1
    return apart

"""Improve a large solution by groups of neighbouring routes, each with a matrix of its own.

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

_GROUP_TASKS, _NEAR_TASKS = 700, 6000
_ITERATIONS_PER_VISIT = 40  # for each task, each time that it is in a group
# However short the search; but on a city, making so many matrices would outweigh it.
_FEWEST_SWEEPS, _MOST_BARE_VISITS = 4, 40_000
# Until this late in the cooling a group hands back its last state, not its best, so that annealing goes on.
_WANDER_UNTIL = 0.95


class _Group(NamedTuple):
    routes: list[int]
    is_free: Array
    slots: int
    vehicles: tuple[Vehicle, ...]
    seed: int


def improve_by_groups(solution: Solution, slots: int, budget: Budget, team: Team, cooled_from: float) -> Solution:
    problem, latest = solution.problem, solution
    fewest = min(_FEWEST_SWEEPS, _MOST_BARE_VISITS / problem.size)
    iterations = budget.likely_iterations * (1 - budget.used)
    sweeps = np.clip(iterations * team.size / problem.size / _ITERATIONS_PER_VISIT, fewest, 400)
    rounds = int(max(sweeps * max(problem.size / (_GROUP_TASKS * team.size), 1), 1))
    weights = None
    visits = np.zeros(problem.size)
    for number in range(rounds):
        if budget.used >= 1:
            break
        cooled = cooled_from + (1 - cooled_from) * budget.used
        share = budget.take(1 / (rounds - number))
        span = cooled, cooled + (1 - cooled) / (rounds - number)
        groups = _choose_groups(latest, slots, visits, team)
        limits = steering_limits(latest, slots)._replace(keep_latest=cooled < _WANDER_UNTIL)
        results = team.share_out(partial(_search, latest, limits=limits, span=span, weights=weights), groups, share)
        weights = np.exp(np.mean([np.log(learnt) for _, learnt in results], axis=0))
        taken = {index for group in groups for index in group.routes}
        others = [route for index, route in enumerate(latest.routes) if index not in taken]
        latest = Solution(problem, others + [route for routes, _ in results for route in routes])
        solution = min(solution, latest, key=lambda s: rank(s, slots))
        team.show(solution)
    return solution


def _choose_groups(solution: Solution, slots: int, visits: Array, team: Team) -> list[_Group]:
    """For each worker, the routes around a task that has had little attention. No route is in two."""
    problem = solution.problem
    served = problem.modes[np.concatenate([route.modes for route in solution.routes])]
    sizes = np.array([len(route.modes) for route in solution.routes])
    owner, first = np.repeat(np.arange(len(sizes)), sizes), offsets(sizes)[:-1]
    is_left, spare = np.ones(len(sizes), bool), slots - len(sizes)
    kinds, fleet = np.array([route.vehicle for route in solution.routes]), problem.fleet.vehicles
    idle = np.array([vehicle.available for vehicle in fleet]) - np.bincount(kinds, minlength=len(fleet))
    groups: list[_Group] = []
    while len(groups) < team.size and is_left.any():
        neglect = np.where(is_left[owner], visits[served["task"]] + team.random.random(len(owner)), np.inf)
        apart = _distances(problem, served, int(np.argmin(neglect)))
        nearness = np.where(is_left, np.minimum.reduceat(apart, first), np.inf)
        order = np.argsort(nearness, kind="stable")[: is_left.sum()]
        # Long routes count only with the stops that lie near, so a group still gets several of them.
        radius = np.sort(apart[is_left[owner]])[:_GROUP_TASKS][-1].clip(max=FAR - 1)
        is_near = apart <= radius
        weights = np.where(sizes > _GROUP_TASKS / 4, np.add.reduceat(is_near, first), sizes)[order]
        chosen = order[: np.searchsorted(np.cumsum(weights), _GROUP_TASKS) + 1]
        chosen = chosen[nearness[chosen] <= max(radius, nearness.min())]
        if len(groups) + 1 < team.size:
            chosen = chosen[: max(is_left.sum() // (team.size - len(groups)), 2)]
        members = np.flatnonzero(np.isin(owner, chosen))
        free = served["task"][members[np.argsort(apart[members], kind="stable")[: int(1.3 * _GROUP_TASKS)]]]
        is_free = np.zeros(problem.size, bool)
        is_free[free] = True
        visits[free] += 1
        is_left[chosen] = False
        lent = idle - idle // 2
        idle -= lent
        counts = (lent + np.bincount(kinds[chosen], minlength=len(fleet))).tolist()
        vehicles = tuple(vehicle._replace(available=count) for vehicle, count in zip(fleet, counts, strict=True))
        extra = min(spare, 2, sum(lent.tolist()))
        spare -= extra
        groups.append(_Group(chosen.tolist(), is_free, len(chosen) + extra, vehicles, team.seed()))
    return groups


def neglected_tasks(problem: Problem, visits: Array, count: int, random: np.random.Generator) -> Array:
    """Mark so many tasks around one that has had few visits, and count this one."""
    seed = int(np.argmin(visits + random.random(problem.size)))
    apart = _distances(problem, problem.modes[problem.first_mode[:-1]], seed)
    is_near = np.isin(np.arange(problem.size), np.argsort(apart, kind="stable")[:count])
    visits += is_near
    return is_near


def _distances(problem: Problem, served: Array, stop: int) -> Array:
    """The time from one stop to each. On a city, those that are far as the crow flies count as out of reach."""
    near, apart = np.arange(len(served)), np.full(len(served), FAR)
    if problem.positions is not None and len(served) > _NEAR_TASKS:
        x, y = (problem.positions[served["task"]] - problem.positions[served["task"][stop]]).T
        near = np.argpartition(x * x + y * y, _NEAR_TASKS)[:_NEAR_TASKS]
    apart[near] = problem.graph.matrices(served["exit"][stop : stop + 1], served["entry"][near])[1][0]
    apart[stop] = -1  # on a one-way road the way back to it can be long, and it would stay the most neglected for ever
    return apart


def _search(
    solution: Solution, group: _Group, budget: Budget, limits: Limits, span: tuple[float, float], weights: Array | None
) -> tuple[list[Route], Array]:
    subproblem, routes = Subproblem.of_routes(
        solution.problem, [solution.routes[i] for i in group.routes], group.is_free
    )
    annealer = Annealer(subproblem, group.slots, group.seed)
    if weights is not None:
        annealer.weights = weights
    annealer.start_from(routes, limits._replace(vehicles=group.vehicles))
    annealer.run(budget, scale_of(solution), *span)
    return annealer.best(), annealer.weights

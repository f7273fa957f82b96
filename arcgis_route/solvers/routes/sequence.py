"""Routes whose tasks are given: find the order of each, and the cheapest route for each new task."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.dumps import DEPOT_MODE
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, TIME, Route, Solution
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

NEW = -1  # the owner of a task that has no route yet
_DRAFT_SHARE = 0.3  # of the budget, for the routes among which new tasks are placed
_CHUNK = 300  # new tasks whose distances are held at once


class _Order(NamedTuple):
    """A route for a worker to put in order."""

    owner: int
    seed: int


def keep_routes(problem: Problem, budget: Budget, team: Team, owners: Array) -> Solution:
    """The best order for routes whose tasks are given. Each takes the vehicle that suits it, however many others do.

    Args:
        owners: For each task, the number of its route, or NEW. Only the placing of NEW tasks heeds the shift.
    """
    if (owners == NEW).any():
        draft = _sequence(problem, owners, budget.take(_DRAFT_SHARE), team)
        owners = place_new(problem, draft, owners)
    return Solution(problem, _sequence(problem, owners, budget, team))


def _sequence(problem: Problem, owners: Array, budget: Budget, team: Team) -> list[Route]:
    """Routes of a like size are searched side by side, and each batch has time in proportion to its largest."""
    sizes = np.bincount(owners[owners != NEW])
    by_size = np.argsort(sizes, kind="stable").tolist()
    batches = [by_size[first : first + team.size] for first in range(0, len(by_size), team.size)]
    largest = [sizes[batch[-1]] for batch in batches]
    routes: dict[int, Route] = {}
    for number, batch in enumerate(batches):
        share = budget.take(largest[number] / sum(largest[number:]))
        orders = [_Order(owner, team.seed()) for owner in batch]
        found = team.share_out(partial(_sequence_one, problem, owners), orders, share)
        routes.update(zip(batch, found, strict=True))
    return [routes[owner] for owner in range(len(sizes))]


def _sequence_one(problem: Problem, owners: Array, order: _Order, budget: Budget) -> Route:
    fleet = Fleet(problem.fleet.capacity, most_routes=1, mix=problem.fleet.mix)
    part, mode_numbers = problem.part(np.flatnonzero(owners == order.owner), fleet)
    route = find_routes(part, budget, Team.alone(order.seed)).routes[0]
    return route._replace(modes=mode_numbers[route.modes])


def place_new(problem: Problem, routes: list[Route], owners: Array) -> Array:
    """The owners, with each NEW one replaced by the route in which its task adds least.

    The tasks nearest to the routes go first, so that a new estate grows from the route at its gate.
    """
    modes = problem.modes
    owners = owners.copy()
    # These end in the depot's places, which DEPOT_MODE picks.
    exits = np.append(modes["exit"], problem.start)
    entries = np.append(modes["entry"], problem.end)
    legs = _Legs(routes, problem.fleet.shift)
    for chunk in _nearest_first(problem, routes, np.flatnonzero(owners == NEW)):
        new_modes = np.flatnonzero(np.isin(modes["task"], chunk))
        to_new = np.stack(problem.graph.matrices(exits, entries[new_modes]), axis=-1).swapaxes(0, 1)
        from_new = np.stack(problem.graph.matrices(exits[new_modes], entries), axis=-1)
        for task in chunk:
            is_own = modes["task"][new_modes] == task
            options = new_modes[is_own]
            service = np.column_stack([modes["cost"][options], modes["time"][options]])
            owners[task] = legs.insert_cheapest(options, service, to_new[is_own], from_new[is_own])
    return owners


def _nearest_first(problem: Problem, routes: list[Route], tasks: Array) -> list[Array]:
    """The tasks in chunks, in the order of their cost from the nearest stop of any route."""
    chunk_count = math.ceil(len(tasks) / _CHUNK)
    served_exits = problem.modes["exit"][np.concatenate([route.modes for route in routes])]
    entries = problem.modes["entry"][problem.first_mode[tasks]]
    remoteness = [
        problem.graph.matrices(served_exits, chunk)[COST].min(axis=0) for chunk in np.array_split(entries, chunk_count)
    ]
    return np.array_split(tasks[np.argsort(np.concatenate(remoteness), kind="stable")], chunk_count)


class _Legs:
    """The legs of all routes, in no order. Leg i goes from mode `_before[i]` to mode `_after[i]`."""

    def __init__(self, routes: list[Route], shift: int) -> None:
        self._before = np.concatenate([np.append(DEPOT_MODE, route.modes) for route in routes])
        self._after = np.concatenate([np.append(route.modes, DEPOT_MODE) for route in routes])
        self._figures = np.concatenate([route.legs for route in routes])  # [cost, time]
        self._route = np.repeat(np.arange(len(routes)), [len(route.legs) for route in routes])
        self._route_times = np.array([route.time for route in routes])
        self._shift = shift

    def insert_cheapest(self, options: Array, service: Array, to_option: Array, from_option: Array) -> int:
        """Serve a task in the leg where it adds least, within the shift if it can be. Return that leg's route.

        Args:
            options: The task's modes.
            service: [option], the cost and time of serving it.
            to_option: [option, mode], the cost and time of going to the option from any mode.
            from_option: Likewise, of going from the option to any mode.
        """
        added = service[:, None] + to_option[:, self._before] + from_option[:, self._after] - self._figures
        costs = added[..., COST]
        overruns = self._route_times[self._route] + added[..., TIME] > self._shift
        if not overruns.all():
            costs = np.where(overruns, np.inf, costs)
        option, leg = divmod(int(costs.argmin()), len(self._figures))
        route = self._route[leg]
        self._route_times[route] += added[option, leg, TIME]

        # A new leg goes on from the task, and the old one now ends at it.
        self._before = np.append(self._before, options[option])
        self._after = np.append(self._after, self._after[leg])
        self._figures = np.vstack([self._figures, from_option[option, self._after[leg]]])
        self._route = np.append(self._route, route)
        self._after[leg] = options[option]
        self._figures[leg] = to_option[option, self._before[leg]]
        return int(route)

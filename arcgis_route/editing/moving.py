"""Edits that give work to another route."""

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.splice import stretches_of, through, tidied, with_stretches, without
from arcgis_route.editing.state import NO_OWNER, NamedRoute, State
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.routes.sequence import NEW, place_new

# A preview and a move both begin with the first search. The move then goes on from its result.
_FIRST_ITERATIONS = 1000
_LATER_ITERATIONS = 10_000


class Transfer:
    """Some tasks on their way from the routes that have them."""

    def __init__(self, state: State, tasks: Array, dissolved: NamedRoute | None = None) -> None:
        """`dissolved` is a route that the state no longer has, whose order the tasks are to keep."""
        self._state = state
        self._dissolved = dissolved
        self._problem = state.ground.problem
        self.tasks = tasks
        self.givers = [state.routes[number] for number in np.unique(state.owners[tasks]) if number != NO_OWNER]

    def left_to(self, giver: NamedRoute) -> Route | None:
        """What remains of a route that gives its share. None if that is all of it."""
        route = without(self._problem, giver.route, self.tasks)
        return route and tidied(self._problem, route, self.tasks, _FIRST_ITERATIONS)

    def taken_by(self, taker: NamedRoute | None) -> Route:
        """The route with all the tasks in it; or for None, a new one with no others."""
        problem = self._problem
        stretches = [
            stretch
            for giver in self.givers
            if giver is not taker
            for stretch in stretches_of(problem, giver.route, self.tasks)
        ]
        homeless = self.tasks[self._state.owners[self.tasks] == NO_OWNER]
        if self._dissolved:
            stretches += stretches_of(problem, self._dissolved.route, homeless)
        else:
            stretches += [np.array([mode]) for mode in problem.first_mode[homeless]]
        if taker is None:
            return tidied(problem, self._with_best_truck(np.concatenate(stretches)), self.tasks, _FIRST_ITERATIONS)
        if not stretches:
            return taker.route
        return tidied(problem, with_stretches(problem, taker.route, stretches), self.tasks, _FIRST_ITERATIONS)

    def made(self, to: str) -> State:
        """The state with the tasks on the route of this name, which is begun if there is none."""
        state = self._state
        taker = state.named(to) if to in state.names else None
        changes: dict[str, NamedRoute | None] = {}
        for giver in self.givers:
            if giver is not taker:
                left = self.left_to(giver)
                changes[giver.name] = left and giver.rerouted(self._polished(left))
        route = self.taken_by(taker)
        if taker is None:
            itinerary = Itinerary.shortest(state.ground, self._polished(route))
            changes[to] = NamedRoute(to, itinerary, self._day_for_new(state.with_routes(changes), route.vehicle))
        elif route is not taker.route:
            changes[to] = taker.rerouted(self._polished(route))
        return state.with_routes(changes)

    def _day_for_new(self, rest: State, vehicle: int) -> int | None:
        if self.givers and rest.ground.keeps_days:
            return max(self.givers, key=lambda giver: np.isin(self.tasks, giver.tasks).sum()).day
        return quietest_day(rest, vehicle)

    def _polished(self, route: Route) -> Route:
        return tidied(self._problem, route, self.tasks, _LATER_ITERATIONS)

    def _with_best_truck(self, modes: Array) -> Route:
        """One that may do the work comes first, then one that is free, one that holds the load, and a cheap one."""
        problem = self._problem
        staying = [route for route in self._state.routes if not np.isin(route.tasks, self.tasks).all()]
        left = problem.fleet.without(route.route.vehicle for route in staying).vehicles

        def standing(route: Route) -> tuple[int, bool, float, int]:
            solution = Solution(problem, [route])
            return route.barred, left[route.vehicle].available <= 0, solution.excess, solution.cost

        return min((through(problem, modes, kind) for kind in range(len(left))), key=standing)


def moved(state: State, tasks: Array, to: str) -> State:
    """The tasks go to this route, and count as placed by hand."""
    transfer = Transfer(state, tasks)
    refuse_locked(transfer, state, to)
    after = transfer.made(to)
    taker = after.named(to)
    return after.with_routes({to: replace(taker, placed=taker.placed.union(tasks.tolist()))})


def refuse_locked(transfer: Transfer, state: State, to: str | None) -> None:
    for route in state.routes:
        if route.is_locked and route.name == to:
            raise InputError(f"{route.name} is locked. Unlock it first, or choose another route.")
        if route.is_locked and route in transfer.givers:
            raise InputError(f"{route.name} is locked, and serves some of that. Unlock it, or leave its streets out.")


def handed_out(state: State, homeless: Array, wanted_by: dict[int, str]) -> State:
    """Give each of some tasks to the unlocked one where it adds least. If all are locked, begin another.

    Args:
        state: The routes.
        homeless: Tasks that none of them serves.
        wanted_by: For some of those tasks, the name of the route to take them if it can.
    """
    problem = state.ground.problem
    takers = [route for route in state.routes if not route.is_locked]
    if not len(homeless):
        return state
    if not takers:
        return Transfer(state, homeless).made(next(state.new_names()))

    numbers = {route.name: number for number, route in enumerate(takers)}
    owners = np.zeros(problem.size, np.int64)
    owners[homeless] = [numbers.get(wanted_by.get(task, ""), NEW) for task in homeless.tolist()]
    if (owners == NEW).any():
        owners = place_new(problem, [route.route for route in takers], owners)
    for number in np.unique(owners[homeless]).tolist():
        state = Transfer(state, homeless[owners[homeless] == number]).made(takers[number].name)
    return state


def in_time(state: State, names: list[str]) -> State:
    """These routes without the work that they cannot do in time. Placed work stays, however late."""
    for name in names:
        while name in state.names:
            route = state.named(name)
            late = route.itinerary.late_task
            if late is None or late in route.placed or route.route.barred:
                break
            left = without(state.ground.problem, route.route, np.array([late]))
            if left is None and len(state.routes) == 1:
                break
            state = state.with_routes({name: left and route.rerouted(left)})
    return state


def nearest_routes(state: State, tasks: Array, routes: list[NamedRoute]) -> dict[int, str]:
    """For each task, that of the routes with work nearest to it. Tasks that are tied together get the same one."""
    problem = state.ground.problem
    assert problem.positions is not None
    served = np.concatenate([route.tasks for route in routes])
    nearest = served[KDTree(problem.positions[served]).query(problem.positions[tasks])[1]]
    if problem.ties is not None:
        _, firsts, tie_of_task = np.unique(problem.ties[tasks], return_index=True, return_inverse=True)
        nearest = nearest[firsts[tie_of_task]]
    names = state.names
    return {task: names[owner] for task, owner in zip(tasks.tolist(), state.owners[nearest].tolist(), strict=True)}


def quietest_day(state: State, vehicle: int) -> int | None:
    """The service day for a new sector: the one with least work, of those on which its truck is free."""
    ground = state.ground
    fleet = ground.job.spec.crews.fleet
    available = fleet.trucks[vehicle].available if fleet else None
    trucks_out = Counter(route.day for route in state.routes if route.route.vehicle == vehicle)

    def standing(day: int) -> tuple[bool, int]:
        work = sum(route.route.time for route in state.routes if route.day == day)
        return bool(available and trucks_out[day] >= available), work

    return min(range(1, len(ground.day_names) + 1), key=standing, default=None)

"""Cutting routes' trips anew. The kernels cannot: they only move tasks between trips."""

import numpy as np

from arcgis_route.base.arrays import Record
from arcgis_route.model.fleet import Vehicle
from arcgis_route.model.solution import COST, TIME
from arcgis_route.solvers.routes.local_route import LocalRoute
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.routes.unloads import cheapest_unloads

_MOST_TIMED = 2  # options for one route of a rich problem


def with_better_unloads(
    subproblem: Subproblem, routes: list[LocalRoute], vehicles: tuple[Vehicle, ...], control: Record
) -> list[LocalRoute]:
    """The routes that have work, each with the unloads and the idle vehicle that suit it by the present penalties."""
    working = [route for route in routes if len(route.modes)]
    idle = np.array([vehicle.available for vehicle in vehicles])
    idle -= np.bincount([route.vehicle for route in working], minlength=len(idle))
    better = []
    for route in working:
        idle[route.vehicle] += 1
        recut = _Recut(subproblem, route, vehicles, control).best(np.flatnonzero(idle).tolist())
        idle[recut.vehicle] -= 1
        better.append(recut)
    return better


class _Recut:
    def __init__(self, subproblem: Subproblem, route: LocalRoute, vehicles: tuple[Vehicle, ...], control: Record):
        self._subproblem = subproblem
        self._route = route
        self._vehicles = vehicles
        self._control = control
        served = subproblem.instance.modes[route.modes]
        self._tasks = served["task"]
        self._loads = subproblem.instance.tasks["load"][self._tasks]
        legs = subproblem.legs(route.modes)
        by_dump, _ = subproblem.unloading_legs(route.modes, np.arange(1, len(served)))
        self._detours = by_dump - legs[1:-1]
        self._direct = legs.sum(axis=0) + np.array([served["cost"].sum(), served["time"].sum()])

    def best(self, kinds: list[int]) -> LocalRoute:
        """The cheapest of the route as it is, and the route with the best unloads for each of these vehicles."""
        route = self._route
        tables = self._subproblem.tables
        if not tables:
            return min([route, *map(self._with_vehicle, kinds)], key=self._charges)
        may_serve = (kind for kind in kinds if kind == route.vehicle or not tables.is_barred[kind, route.modes].any())
        others = [option for option in map(self._with_vehicle, may_serve) if option[1:] != route[1:]]
        # Timing a route is slow, so only options that promise a gain are timed.
        to_beat = self._charges(route)
        promising = sorted((option for option in others if self._charges(option) < to_beat), key=self._charges)
        return min([route, *promising[:_MOST_TIMED]], key=self._rich_charges) if promising else route

    def _with_vehicle(self, kind: int) -> LocalRoute:
        loads = self._loads
        capacity = np.array(self._vehicles[kind].capacity)
        if tables := self._subproblem.tables:
            loads = np.column_stack([loads, tables.loads[self._tasks, : tables.trip_dimensions]])
            capacity = np.append(capacity, tables.limits[kind, : tables.trip_dimensions])
        return LocalRoute(self._route.modes, cheapest_unloads(loads, self._detours[:, COST], capacity), kind)

    def _charges(self, option: LocalRoute) -> float:
        cost, time = self._direct + self._detours[np.array(option.unloads, np.int64) - 1].sum(axis=0)
        tables = self._subproblem.tables
        if not tables:
            return self._with_penalties(option, cost, time)
        ends = self._subproblem.end_legs(option.modes, option.vehicle) - self._subproblem.end_legs(option.modes)
        overflow = tables.overflow(self._tasks, option.unloads, option.vehicle)
        charges = self._with_penalties(option, cost + ends[COST], time + ends[TIME])
        return charges + float(self._control["overflow_penalty"]) * overflow

    def _rich_charges(self, option: LocalRoute) -> float:
        control = self._control
        route = self._subproblem.route(*option)
        assert self._subproblem.tables
        overflow = self._subproblem.tables.overflow(self._tasks, option.unloads, option.vehicle)
        broken = control["lateness_penalty"] * route.lateness + control["overflow_penalty"] * overflow
        broken += control["barred_penalty"] * route.barred
        return float(self._with_penalties(option, route.cost, route.time) + broken)

    def _with_penalties(self, option: LocalRoute, cost: int, time: int) -> float:
        control = self._control
        vehicle = self._vehicles[option.vehicle]
        overload = (np.add.reduceat(self._loads, (0, *option.unloads)) - vehicle.capacity).clip(0).sum()
        overtime = max(time - control["shift"], 0)
        price = vehicle.price(cost, time)
        return float(price + control["overload_penalty"] * overload + control["overtime_penalty"] * overtime)

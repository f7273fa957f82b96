"""Cutting a tour into routes where vehicles differ in what they may serve, and in where they set out from."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, TIME, Route
from arcgis_route.solvers.routes.splitter import Splitter

# Cuts a tour into routes: so many, or if that is None, as many as it needs.
Cutter = Callable[[Problem, Route, int | None], list[Route]]


def cut_tour(problem: Problem, tour: Route, count: int | None, cut: Cutter) -> list[Route]:
    """Let `cut` make the routes. It knows nothing of hours, depots or barred tasks, so those are seen to here."""
    if not problem.is_rich:
        return cut(problem, tour, count)
    problem = problem.with_fleet(replace(problem.fleet, shift=working_time(problem)))
    may_serve = _may_serve(problem)[:, problem.modes["task"][tour.modes]]
    classes, class_of_stop = np.unique(may_serve, axis=1, return_inverse=True)
    times = problem.modes["time"][tour.modes] + tour.legs[:-1, TIME] + 1

    # The tasks that fewest vehicles may serve have the first pick of them.
    routes: list[Route] = []
    order = np.argsort(classes.sum(axis=0), kind="stable").tolist()
    for done, number in enumerate(order):
        is_own = class_of_stop == number
        modes = tour.modes[is_own]
        room = min(count or UNLIMITED, problem.fleet.route_limit) - len(routes)
        fleet = _left_for(problem.fleet, routes, classes[:, number], max(room - (len(order) - 1 - done), 1))
        if not room or not fleet.route_limit:
            routes = _with_more_work(problem, routes, modes, classes[:, number])
            continue
        own_count = None
        if count:
            share = times[is_own].sum() / times[np.isin(class_of_stop, order[done:])].sum()
            own_count = int(np.clip(round(share * room), 1, fleet.route_limit))
        own_tour = tour if is_own.all() else _tour_of(problem, modes)
        routes += cut(problem.with_fleet(fleet), own_tour, own_count)
    return _from_nearest_depots(problem, routes)


def evenly(problem: Problem, tour: Route, count: int | None) -> list[Route]:
    """The simplest `Cutter`."""
    splitter = Splitter(problem, tour)
    return splitter.into(count) if count else splitter.to_fit()


def cheaply(problem: Problem, tour: Route, count: int | None, stretch: float = 1) -> list[Route]:
    """The `Cutter` that chooses the vehicles, and so the count too. The shift is taken `stretch` times."""
    return Splitter(problem, tour).cheapest(stretch)


def with_unloads(problem: Problem, modes: Array, vehicle: int) -> Route:
    """The one route that serves the modes in this order, and unloads when this type of vehicle must."""
    splitter = Splitter(problem, _tour_of(problem, modes))
    return splitter.routes([splitter.whole(0, splitter.size, vehicle)])[0]


def working_time(problem: Problem) -> int:
    """The longest that a route can be, by the shift and by the hours of the depots and dumps."""
    if not problem.clock:
        return problem.fleet.shift
    vehicles = problem.fleet.vehicles
    closes = max(vehicle.closes for vehicle in vehicles)
    if problem.dumps and problem.dumps.hours is not None:
        closes = min(closes, int(problem.dumps.hours.max()))
    if closes >= UNLIMITED:
        return problem.fleet.shift
    rest = problem.clock.rest
    resting = rest.duration if rest and rest.latest < closes else 0
    return min(problem.fleet.shift, max(closes - min(vehicle.opens for vehicle in vehicles) - resting, 1))


def _may_serve(problem: Problem) -> Array:
    """[kind, task]."""
    if problem.allowed is None:
        return np.ones((len(problem.fleet.vehicles), problem.size), bool)
    return np.logical_or.reduceat(problem.allowed, problem.first_mode[:-1], axis=1)


def _left_for(fleet: Fleet, routes: list[Route], is_wanted: Array, most_routes: int) -> Fleet:
    """The vehicles of the wanted kinds that the routes do not have."""
    left = fleet.without(route.vehicle for route in routes)
    mix = tuple(each if is_wanted[kind] else each._replace(available=0) for kind, each in enumerate(left.mix))
    return replace(left, mix=mix, most_routes=most_routes if most_routes < UNLIMITED // 2 else None)


def _tour_of(problem: Problem, modes: Array) -> Route:
    legs = np.zeros((len(modes) + 1, 2), np.int64)
    legs[1:-1] = problem.graph.between(problem.modes["exit"][modes[:-1]], problem.modes["entry"][modes[1:]])
    return Route.summed(problem, modes, legs)


def _with_more_work(problem: Problem, routes: list[Route], modes: Array, may_serve: Array) -> list[Route]:
    """No vehicle is left for these modes, so the routes that may serve them take a share each."""
    takers = [number for number, route in enumerate(routes) if may_serve[route.vehicle]] or [0]
    routes = list(routes)
    for number, share in zip(takers, np.array_split(modes, len(takers)), strict=True):
        routes[number] = with_unloads(problem, np.append(routes[number].modes, share), routes[number].vehicle)
    return routes


def _from_nearest_depots(problem: Problem, routes: list[Route]) -> list[Route]:
    """Deal the vehicles out anew at the least cost. A route may take any that holds as much and may serve as much."""
    vehicles = problem.fleet.vehicles
    if len(vehicles) == 1 or not problem.fleet.has_own_bases:
        return routes
    may_serve = _may_serve(problem)
    prices = np.full((len(routes), len(vehicles)), np.inf)
    for number, route in enumerate(routes):
        own = vehicles[route.vehicle]
        can = np.logical_and.reduce(may_serve[:, problem.modes["task"][route.modes]], axis=1)
        inner = route.cost - route.legs[0, COST] - route.legs[-1, COST]
        for kind, vehicle in enumerate(vehicles):
            is_alike = (vehicle.capacity, vehicle.more_capacities) == (own.capacity, own.more_capacities)
            if kind == route.vehicle or (can[kind] and is_alike):
                base = problem.base(kind, on_any_street=True)
                cost = inner + base.out[route.modes[0], COST] + base.home[route.modes[-1], COST]
                prices[number, kind] = vehicle.price(cost, route.time)
    kinds = np.repeat(np.arange(len(vehicles)), [min(vehicle.available, len(routes)) for vehicle in vehicles])
    _, chosen = linear_sum_assignment(prices[:, kinds])
    return [
        route if kind == route.vehicle else Route.through(problem, route.modes, kind, route.unloads)
        for route, kind in zip(routes, kinds[chosen].tolist(), strict=True)
    ]

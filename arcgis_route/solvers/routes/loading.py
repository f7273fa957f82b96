"""Putting routes into the kernels' state, and reading them out again."""

from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.fleet import Vehicle
from arcgis_route.solvers.routes.kernels.anneal import keep_as_best, load_trips, read_trips
from arcgis_route.solvers.routes.kernels.review import review_stale
from arcgis_route.solvers.routes.kernels.rich import Rich
from arcgis_route.solvers.routes.kernels.state import BEFORE, NO_ROUTE, NOW, VEHICLE, State
from arcgis_route.solvers.routes.local_route import LocalRoute
from arcgis_route.solvers.routes.subproblem import Subproblem


def fill_slots(routes: list[LocalRoute], slots: int, vehicles: tuple[Vehicle, ...], is_rich: bool) -> list[LocalRoute]:
    """The routes, and empty ones up to `slots`. One whose vehicle has run out gets the largest that is left.

    In a rich problem the empty routes take each kind of vehicle in turn, so that every depot can send one out.
    """
    kind_count = len(vehicles) if is_rich else 1
    empty_routes = [LocalRoute(np.empty(0, np.int64), (), slot % kind_count) for slot in range(slots - len(routes))]
    left = [vehicle.available for vehicle in vehicles]
    filled = []
    for route in [*routes, *empty_routes]:
        if not left[route.vehicle]:
            kinds = (kind for kind, count in enumerate(left) if count)
            route = route._replace(vehicle=max(kinds, key=lambda kind: vehicles[kind].capacity))
        left[route.vehicle] -= 1
        filled.append(route)
    return filled


def load_routes(
    subproblem: Subproblem, routes: list[LocalRoute], vehicles: tuple[Vehicle, ...], control: Array
) -> State:
    """A new state that holds the routes.

    Args:
        routes: One for each slot, as `fill_slots` gives them.
        control: One CONTROL record with the limits set. The state shares it, so it outlives each state.
    """
    instance = subproblem.instance
    has_dumps = bool(subproblem.problem.dumps)
    trip_sizes = [_trip_sizes(route, has_dumps) for route in routes]
    trip_counts = [len(sizes) for sizes in trip_sizes]
    bounds = offsets(trip_counts)
    first_trips = bounds[:-1]
    trip_count = int(bounds[-1])

    control["slots"] = len(routes)
    control["spare_route"] %= trip_count
    control["paid_route"] = NO_ROUTE
    control["best_excess"] = np.inf
    control["stale_stop_count"] = 0
    vehicle_table = np.array([vehicle[: len(VEHICLE.descr)] for vehicle in vehicles], VEHICLE)
    state = State.empty(instance, trip_count, vehicle_table, control, subproblem.site_charges(routes))
    state.totals[NOW]["shortfall"] = control["floor"][0] * len(routes)

    depots = state.stops[len(instance.tasks) :]
    kinds = [route.vehicle for route in routes]
    state.trips["route"] = np.repeat(first_trips, trip_counts)
    state.trips["slot"] = np.repeat(np.arange(len(routes)), trip_counts)
    state.trips["trip_count"][first_trips] = trip_counts
    state.trips["vehicle"][first_trips] = kinds
    depots["vehicle"][first_trips] = kinds
    for route, (first, end) in zip(routes, pairwise(bounds.tolist()), strict=True):
        if end - first > 1:
            _set_dumps(subproblem, route, depots[first:end])
    state.best[:] = state.stops

    modes = np.concatenate([route.modes for route in routes]).astype(np.int64)
    trip_of_mode = np.repeat(np.arange(trip_count), [size for sizes in trip_sizes for size in sizes])
    load_trips(instance, state, modes, trip_of_mode)
    return state


def review_routes(subproblem: Subproblem, state: State) -> Rich | None:
    """The further arrays for a state that has just been loaded, or None if the problem is not rich."""
    if not subproblem.tables:
        return None
    rich = subproblem.tables.for_state(state, subproblem.costs, subproblem.times)
    review_stale(subproblem.instance, state, rich)
    keep_as_best(state)
    rich.findings[BEFORE] = rich.findings[NOW]
    rich.held[BEFORE] = rich.held[NOW]
    return rich


def _trip_sizes(route: LocalRoute, has_dumps: bool) -> list[int]:
    """With dumps, a route that has work ends in an empty trip, which insertion may open."""
    sizes = [end - first for first, end in pairwise([0, *route.unloads, len(route.modes)])]
    if has_dumps and len(route.modes):
        sizes.append(0)
    return sizes


def _set_dumps(subproblem: Subproblem, route: LocalRoute, depots: Array) -> None:
    """End each of a route's trips but the last at its best dump, and begin the next trip there."""
    _, dumps = subproblem.unloading_legs(route.modes, np.array([*route.unloads, len(route.modes)]))
    depots["entry"][:-1] = subproblem.layout.dump_columns[dumps]
    depots["exit"][1:] = subproblem.layout.dump_rows[dumps]


def read_routes(state: State, stops: Array) -> list[LocalRoute]:
    """The routes that have work, without their empty trips. `stops` is the state's `stops` or its `best`."""
    trip_count = len(state.trips)
    task_count = len(stops) - trip_count
    modes = np.empty(task_count, np.int64)
    ends = np.empty(trip_count, np.int64)
    read_trips(stops, modes, ends)

    starts = [0, *ends.tolist()]  # of each trip, in `modes`
    vehicles = stops["vehicle"][task_count:].tolist()
    first_trips = np.flatnonzero(state.trips["trip_count"]).tolist()
    routes = []
    for first_trip, end_trip in pairwise([*first_trips, trip_count]):
        start = starts[first_trip]
        end = starts[end_trip]
        if start < end:
            unloads = sorted({at - start for at in starts[first_trip:end_trip] if start < at < end})
            routes.append(LocalRoute(modes[start:end], tuple(unloads), vehicles[first_trip]))
    return routes

"""Days into a state, and out again."""

from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.fleet import Vehicle
from arcgis_route.model.problem import centre_of
from arcgis_route.solvers.routes.days import Day
from arcgis_route.solvers.routes.kernels.anneal import load_routes, read_routes
from arcgis_route.solvers.routes.kernels.state import NOW, UNPLACED, VEHICLE, State
from arcgis_route.solvers.routes.subproblem import Subproblem


def within_availability(days: list[Day], slots: int, vehicles: tuple[Vehicle, ...]) -> list[Day]:
    """The days, and empty ones up to `slots`. One whose vehicle has run out gets the largest that is left."""
    left, given = [vehicle.available for vehicle in vehicles], []
    for day in [*days, *[Day(np.empty(0, np.int64))] * (slots - len(days))]:
        if not left[day.vehicle]:
            kinds = (kind for kind, count in enumerate(left) if count)
            day = day._replace(vehicle=max(kinds, key=lambda kind: vehicles[kind].capacity))
        left[day.vehicle] -= 1
        given.append(day)
    return given


def load_days(subproblem: Subproblem, days: list[Day], vehicles: tuple[Vehicle, ...], control: Array) -> State:
    """With dumps, a day that has work ends in an empty trip, which insertion may open."""
    instance, has_dumps = subproblem.instance, bool(subproblem.problem.dumps)
    trips = np.array([len(day.unloads) + 1 + (has_dumps and len(day.modes) > 0) for day in days])
    first, tasks = offsets(trips), len(instance.tasks)
    state = State.empty(instance, int(first[-1]), np.array(list(map(tuple, vehicles)), VEHICLE))._replace(
        control=control
    )
    control["days"], control["spare_day"], control["paid_day"] = len(days), control["spare_day"] % first[-1], UNPLACED
    control["best_excess"], control["changed_stops"] = np.inf, 0
    state.totals[NOW]["shortfall"] = control["floor"][0] * len(days)
    routes, depots, heads = state.routes, state.stops[tasks:], first[:-1]
    routes["day"], routes["trips"][heads] = np.repeat(heads, trips), trips
    routes["vehicle"][heads] = depots["mode"][heads] = [day.vehicle for day in days]
    sizes = []
    for day, (head, end) in zip(days, pairwise(first.tolist()), strict=True):
        sizes += [b - a for a, b in pairwise([0, *day.unloads, len(day.modes)])] + [0] * (end - head > 1)
        if subproblem.problem.sites is not None:
            own = instance.tasks[instance.modes["task"][day.modes]] if len(day.modes) else instance.tasks
            routes["x"][head:end], routes["y"][head:end], _ = centre_of(own)
        if end - head > 1:
            choices = subproblem.unloading_legs(day.modes, np.array([*day.unloads, len(day.modes)]))[1]
            depots["entry"][head : end - 1], depots["exit"][head + 1 : end] = (
                subproblem.dump_columns[choices],
                subproblem.dump_rows[choices],
            )
    state.best[:] = state.stops
    modes = np.concatenate([day.modes for day in days]).astype(np.int64)
    load_routes(instance, state, modes, np.repeat(np.arange(len(sizes)), sizes))
    return state


def read_days(state: State, stops: Array) -> list[Day]:
    """The days with work, from the state's `stops` or its `best`."""
    count = len(state.routes)
    modes, ends = np.empty(len(stops) - count, np.int64), np.empty(count, np.int64)
    read_routes(stops, modes, ends)
    bounds, vehicles, days = [0, *ends.tolist()], stops["mode"][len(modes) :].tolist(), []
    for head, end in pairwise([*np.flatnonzero(state.routes["trips"]).tolist(), count]):
        first, last = bounds[head], bounds[end]
        if first < last:
            unloads = sorted({at - first for at in bounds[head:end] if first < at < last})
            days.append(Day(modes[first:last], tuple(unloads), vehicles[head]))
    return days

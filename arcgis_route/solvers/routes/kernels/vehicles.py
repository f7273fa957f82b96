"""Choosing each route's vehicle. A *kind* is an index into `state.vehicles`.

Empty routes hold vehicles too, so opening one never takes more of a kind than are available.
"""

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.charges import price
from arcgis_route.solvers.routes.kernels.edits import add_to_trip, edit_stop, edit_trip
from arcgis_route.solvers.routes.kernels.state import NO_ROUTE, NOW, Instance, State

# Shares of the ruins. After the rest, an empty route changes its vehicle and is charged for it as usual.
_RUINED_RATE = 0.3  # a ruined route changes its vehicle
_PAID_RATE = 0.2  # an empty route does, and its fixed price counts as paid


@inner
def spare_route(state: State) -> int:
    """An empty route. There must be one."""
    control = state.control[0]
    while True:
        trip = state.trips[control["spare_route"]]
        if trip["trip_count"] and not trip["task_count"]:
            return control["spare_route"]
        control["spare_route"] = (control["spare_route"] + 1) % len(state.trips)


@inner
def vary_vehicles(instance: Instance, state: State) -> None:
    """After a ruin, give a ruined route or an empty one a vehicle of a random kind.

    No single task is worth a vehicle's fixed price, so now and then insertion treats that as paid.
    """
    control = state.control[0]
    control["paid_route"] = NO_ROUTE
    draw = random_share(control)
    kind = random_below(control, len(state.vehicles))
    ruined_trip = state.saved_trips[random_below(control, control["saved_trip_count"])]
    if draw < _RUINED_RATE:
        route = wide(state.trips[ruined_trip]["route"])
    elif state.totals[NOW]["routes"] < control["slots"]:
        route = spare_route(state)
    else:
        return
    if state.vehicles[kind]["available"]:
        _take_vehicle(instance, state, route, kind, _find_giver(state, kind))
    if draw < _RUINED_RATE + _PAID_RATE and not state.trips[route]["task_count"]:
        control["paid_route"] = route
        control["spare_route"] = route


@inner
def refit_vehicles(instance: Instance, state: State) -> None:
    """Give each edited route the vehicle that suits it best, of those that no other route needs."""
    control = state.control[0]
    for i in range(control["saved_trip_count"]):
        route = wide(state.saved_trips[i])
        if not state.trips[route]["task_count"]:  # an empty route, or not a route's first trip
            continue
        for kind in range(len(state.vehicles)):
            own_kind = wide(state.trips[route]["vehicle"])
            is_better = _charges(state, route, kind) < _charges(state, route, own_kind)
            if is_better and state.vehicles[kind]["available"]:
                giver = _find_giver(state, kind)
                if giver == NO_ROUTE or not state.trips[giver]["task_count"]:
                    _take_vehicle(instance, state, route, kind, giver)
    control["paid_route"] = NO_ROUTE


@inner
def _overload(state: State, route: int, kind: int) -> int:
    """The overload of the route's trips, if it had a vehicle of this kind."""
    total = wide(0)
    for trip in range(route, route + state.trips[route]["trip_count"]):
        total += max(state.trips[trip]["load"] - state.vehicles[kind]["capacity"], 0)
    return total


@inner
def _charges(state: State, route: int, kind: int) -> float:
    """The route's price and its penalty for overload, if it had a vehicle of this kind."""
    sums = state.trips[route]
    penalty = state.control[0]["overload_penalty"] * _overload(state, route, kind)
    return price(state.vehicles[kind], sums["cost"], sums["time"], wide(sums["task_count"])) + penalty


@inner
def _find_giver(state: State, kind: int) -> int:
    """A route to give up its vehicle of this kind, an empty one if possible; or NO_ROUTE if one stands idle."""
    control = state.control[0]
    available = state.vehicles[kind]["available"]
    giver = wide(NO_ROUTE)
    if available > control["slots"]:
        return giver
    holders = 0
    for index in range(len(state.trips)):
        route = state.trips[index]
        if not route["trip_count"] or route["vehicle"] != kind:
            continue
        holders += 1
        if holders == 1 or not route["task_count"]:
            giver = index
        elif state.trips[giver]["task_count"] and random_below(control, holders) == 0:
            giver = index  # so each holder that has work is as likely as another
    return giver if holders >= available else wide(NO_ROUTE)


@inner
def _take_vehicle(instance: Instance, state: State, route: int, kind: int, giver: int) -> None:
    """Give the route a vehicle of this kind. The giver, if there is one, gets the route's old vehicle in return."""
    while route != NO_ROUTE:
        old_kind = wide(state.trips[route]["vehicle"])
        state.totals[NOW]["overload"] += _overload(state, route, kind) - _overload(state, route, old_kind)
        edit_trip(state, route)["vehicle"] = kind
        edit_stop(state, len(instance.tasks) + route)["vehicle"] = kind
        add_to_trip(state, route, wide(0), wide(0), wide(0), wide(0))  # prices the route anew
        route = giver
        kind = old_kind
        giver = NO_ROUTE

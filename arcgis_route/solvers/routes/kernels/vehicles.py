"""Choosing each day's vehicle. Empty days hold vehicles too, so opening one never exceeds what is available."""

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.charges import price
from arcgis_route.solvers.routes.kernels.edits import change_route, edit_route, edit_stop
from arcgis_route.solvers.routes.kernels.state import NOW, UNPLACED, Instance, State

_RETYPE_RATE = 0.3
_PAID_RATE = 0.2
_ON_HAND = -2


@inner
def spare_day(state: State) -> int:
    """An empty day. There must be one."""
    control = state.control[0]
    while state.routes[control["spare_day"]]["stops"] or not state.routes[control["spare_day"]]["trips"]:
        control["spare_day"] = (control["spare_day"] + 1) % len(state.routes)
    return control["spare_day"]


@inner
def vary_vehicles(instance: Instance, state: State) -> None:
    """After a ruin, give a ruined day or an empty one a random vehicle.

    No single task is worth a vehicle's fixed cost, so now and then insertion treats that as paid.
    """
    control = state.control[0]
    draw, kind = random_share(control), random_below(control, len(state.vehicles))
    day = wide(state.routes[state.saved_routes[random_below(control, control["saved_routes"])]]["day"])
    if draw >= _RETYPE_RATE:
        if state.totals[NOW]["days"] == control["days"]:
            control["paid_day"] = UNPLACED
            return
        day = spare_day(state)
    if state.vehicles[kind]["available"]:
        _take(instance, state, day, kind, _giver(state, kind))
    is_paid = draw < _RETYPE_RATE + _PAID_RATE and not state.routes[day]["stops"]
    control["paid_day"] = day if is_paid else UNPLACED
    if is_paid:
        control["spare_day"] = day


@inner
def refit_vehicles(instance: Instance, state: State) -> None:
    """Give each edited day the vehicle that suits it best, of those that no other day needs."""
    control = state.control[0]
    for i in range(control["saved_routes"]):
        index = wide(state.saved_routes[i])
        day = state.routes[index]
        for kind in range(len(state.vehicles) if day["stops"] else 0):
            is_better = _charges(state, index, kind) < _charges(state, index, wide(day["vehicle"]))
            if is_better and state.vehicles[kind]["available"]:
                giver = _giver(state, kind)
                if giver == _ON_HAND or not state.routes[giver]["stops"]:
                    _take(instance, state, index, kind, giver)
    control["paid_day"] = UNPLACED


@inner
def _overload(state: State, day: int, kind: int) -> int:
    total = wide(0)
    for index in range(day, day + state.routes[day]["trips"]):
        total += max(state.routes[index]["load"] - state.vehicles[kind]["capacity"], 0)
    return total


@inner
def _charges(state: State, index: int, kind: int) -> float:
    day = state.routes[index]
    overload = state.control[0]["load_weight"] * _overload(state, index, kind)
    return price(state.vehicles[kind], day["cost"], day["time"], wide(day["stops"])) + overload


@inner
def _giver(state: State, kind: int) -> int:
    """_ON_HAND if one is left; else a day that has one, empty if possible."""
    control, available = state.control[0], state.vehicles[kind]["available"]
    if available > control["days"]:
        return wide(_ON_HAND)
    count, giver = 0, wide(_ON_HAND)
    for index in range(len(state.routes)):
        day = state.routes[index]
        if day["trips"] and day["vehicle"] == kind:
            count += 1
            if count == 1 or not day["stops"] or (state.routes[giver]["stops"] and not random_below(control, count)):
                giver = index
    return giver if count >= available else wide(_ON_HAND)


@inner
def _take(instance: Instance, state: State, day: int, kind: int, giver: int) -> None:
    """The giver gets the day's vehicle in return."""
    for _ in range(1 if giver == _ON_HAND else 2):
        own = wide(state.routes[day]["vehicle"])
        state.totals[NOW]["overload"] += _overload(state, day, kind) - _overload(state, day, own)
        edit_route(state, day)["vehicle"] = edit_stop(state, len(instance.tasks) + day)["mode"] = kind
        change_route(state, day, wide(0), wide(0), wide(0), wide(0))
        day, kind = giver, own

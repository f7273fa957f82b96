"""Which limits the routes break. A session shows that, since the way to a good plan may lead through bad ones."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from arcgis_route.base.wording import counted, kilograms
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.itinerary import Itinerary
from arcgis_route.editing.state import NamedRoute, State

SHIFT = "shift"  # the one limit that a saved plan may break
CAPACITY = "capacity"  # by weight, by volume, in a compartment, or in the number of stops
HOURS = "hours"
ACCESS = "access"  # the truck may not serve a street or a point

_FULL = 0.98  # of a shift or a truck: as much as a search can be expected to use
_FLOAT_ERROR_S = 0.001


def broken_limits(itinerary: Itinerary) -> tuple[str, ...]:
    route = itinerary.route
    shift_s = itinerary.ground.job.spec.crews.shift_s
    is_broken = {
        SHIFT: shift_s is not None and itinerary.duration_s > shift_s + _FLOAT_ERROR_S,
        CAPACITY: _overload(itinerary) > 0 or route.overflow > 0,
        ACCESS: route.barred > 0,
        HOURS: not route.barred and itinerary.late_task is not None,
    }
    return tuple(limit for limit, broken in is_broken.items() if broken)


def could_fit(ground: Ground, routes: list[NamedRoute]) -> bool:
    """Whether these routes have room for their work, were it shared evenly."""
    fleet = ground.problem.fleet
    capacity = sum(fleet.vehicles[named.route.vehicle].capacity for named in routes)
    holds_load = ground.problem.dumps is not None or sum(named.route.load for named in routes) <= _FULL * capacity
    return holds_load and sum(named.route.time for named in routes) <= _FULL * fleet.shift * len(routes)


def faults(state: State) -> list[str]:
    """Why the routes cannot go to crews as they are, each with its remedy."""
    of_routes = [fault for named in state.routes for fault in _route_faults(named)]
    return [*of_routes, *missing_trucks(state), *_too_few_sectors(state)]


def missing_trucks(state: State) -> Iterator[str]:
    ground = state.ground
    fleet = ground.job.spec.crews.fleet
    if not fleet:
        return
    for (kind, day), count in Counter((named.route.vehicle, named.day) for named in state.routes).items():
        truck = fleet.trucks[kind]
        if truck.available and count > truck.available:
            when = f" on {ground.day_names[day - 1]}" if day else ""
            yield (
                f"{count} routes need a {truck.name}{when}, and the fleet has {truck.available}. "
                f"Give one of them another {'truck or day' if day else 'truck'}, or dissolve it."
            )


def _overload(itinerary: Itinerary) -> int:
    route = itinerary.route
    return max(route.trip_loads) - itinerary.ground.problem.fleet.vehicles[route.vehicle].capacity


def _route_faults(named: NamedRoute) -> Iterator[str]:
    itinerary = named.itinerary
    ground = itinerary.ground
    route = named.route
    move = "Unlock it, and move" if named.is_locked else "Move"
    broken = broken_limits(itinerary)
    if _overload(itinerary) > 0:
        load = kilograms(max(route.trip_loads) / UNITS_PER_KG)
        holds = kilograms(ground.problem.fleet.vehicles[route.vehicle].capacity / UNITS_PER_KG)
        yield f"{named.name} carries {load}, and its truck holds {holds}. {move} some work to another route."
    elif CAPACITY in broken:
        yield (
            f"{named.name} has more than its truck takes by volume, in a compartment or in stops. "
            f"{move} some work to another route."
        )
    if ACCESS in broken:
        allowed = ground.problem.allowed
        barred = [] if allowed is None else np.flatnonzero(~allowed[route.vehicle, route.modes]).tolist()
        what = f"serve {ground.street_of(named.tasks[barred[0]])}" if len(barred) else "reach a dump for its load"
        yield f"The truck of {named.name} may not {what}. {move} that work to another route, or change the truck."
    if HOURS in broken and itinerary.late_task is not None:
        yield (
            f"{named.name} cannot keep to the hours at or after {ground.street_of(itinerary.late_task)}. "
            f"{move} some work to another route, or improve the plan."
        )


def _too_few_sectors(state: State) -> Iterator[str]:
    days = len(state.ground.day_names)
    if state.ground.asked.spec.crews.count and len(state.routes) < days:
        yield f"{counted(len(state.routes), 'sector')} cannot fill {days} days. Move some work to a new one."

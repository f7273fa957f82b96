"""Which limits the routes break. A session shows that, since the way to a good plan may lead through bad ones."""

from collections import Counter
from collections.abc import Iterator

from arcgis_route.base.wording import counted, kilograms
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.state import NamedRoute, State
from arcgis_route.model.solution import Route
from arcgis_route.network.moves import TICKS_PER_S

SHIFT = "shift"  # the one limit that a saved plan may break
CAPACITY = "capacity"

_FULL = 0.98  # of a shift or a truck: as much as a search can be expected to use


def duration_s(ground: Ground, route: Route) -> float:
    """With the break, if the day is long enough to need one."""
    crews = ground.job.spec.crews
    work_s = route.time / TICKS_PER_S
    return round(work_s + (crews.break_s if work_s > crews.break_after_s else 0), 3)


def broken_limits(ground: Ground, route: Route) -> tuple[str, ...]:
    fleet = ground.problem.fleet
    is_broken = {
        SHIFT: route.time > fleet.shift,
        CAPACITY: max(route.trip_loads) > fleet.vehicles[route.vehicle].capacity,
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
    return [*_overloads(state), *_missing_trucks(state), *_too_few_sectors(state)]


def _overloads(state: State) -> Iterator[str]:
    ground = state.ground
    for named in state.routes:
        if CAPACITY in broken_limits(ground, named.route):
            load = kilograms(max(named.route.trip_loads) / UNITS_PER_KG)
            holds = kilograms(ground.problem.fleet.vehicles[named.route.vehicle].capacity / UNITS_PER_KG)
            remedy = "Unlock it, and move" if named.is_locked else "Move"
            yield f"{named.name} carries {load}, and its truck holds {holds}. {remedy} some work to another route."


def _missing_trucks(state: State) -> Iterator[str]:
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


def _too_few_sectors(state: State) -> Iterator[str]:
    days = len(state.ground.day_names)
    if state.ground.asked.spec.crews.count and len(state.routes) < days:
        yield f"{counted(len(state.routes), 'sector')} cannot fill {days} days. Move some work to a new one."

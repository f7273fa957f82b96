"""Say in numbers why a request cannot be met."""

import math
from collections.abc import Callable

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.wording import counted, hours, kilograms
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import LOAD, TIME, UNITS_PER_KG, Work
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.prepare.spec import Crews, Sites, Spec
from arcgis_route.request.common import MOST_ROUTES
from arcgis_route.request.travel import Travel

_MOST_TRIPS = 20_000


def _time(ticks: float) -> str:
    return hours(ticks / TICKS_PER_S)


def _weight(units: float) -> str:
    return kilograms(units / UNITS_PER_KG)


def check_trucks(crews: Crews, travel: Travel) -> None:
    """The streets were chosen for one weight and height, which no truck may exceed."""
    if not crews.fleet or not travel.drives:
        return
    for truck in crews.fleet.trucks:
        _check_size(truck.name, truck.tonnes, travel.truck_tonnes, "t", "--truck-tonnes")
        _check_size(truck.name, truck.height, travel.truck_height, "m", "--truck-height")


def _check_size(name: str, size: float | None, limit: float, unit: str, option: str) -> None:
    if size and size > limit:
        raise InputError(
            f"{name} is {size:g} {unit}, and the streets were read for {limit:g} {unit}. "
            f"Read them with {option} {size:g}."
        )


def check_method(method: str, problem: Problem) -> None:
    if method != "auto" and problem.is_rich:
        raise InputError(
            f"--method {method} knows nothing of the clock, several depots, volume, compartments, limits on stops, or "
            "streets for some trucks only. Leave out --method."
        )


def check_amounts(spec: Spec, work: Work, is_reachable: Array, demand: Demand) -> int:
    """Refuse what no routes could fit, and return the least number of routes. `is_reachable` marks rows of work."""
    crews = spec.crews
    time = int(work.time[is_reachable].sum())
    load = int(work.load[is_reachable].sum())
    is_point_reachable = np.append(is_reachable, False)[work.row_of_point]
    _check_points(spec, np.where(is_point_reachable[:, None], demand.amounts, 0))
    if crews.fleet:
        _check_fleet(spec, time, load)

    by_time = math.ceil(time / crews.shift)
    trips = math.ceil(load / crews.capacity)
    if spec.sites.dumps and trips > _MOST_TRIPS:
        raise InputError(
            f"{_weight(load)} in trucks of {_weight(crews.capacity)} would take {trips:,} trips to the dump. "
            "The capacity is in kilograms: check the units."
        )
    by_load = 0 if spec.sites.dumps else trips
    needed = max(by_time, by_load, 1)
    is_time_tighter = by_time == needed
    if crews.count and needed > crews.count:
        if is_time_tighter:
            raise _too_few_crews(crews, needed, f"{_time(time)} of work", crews.shift, _time, "--shift")
        what = f"{_weight(load)} to collect"
        raise _too_few_crews(crews, needed, what, crews.capacity, _weight, "--capacity, give --dump")
    if needed > MOST_ROUTES:
        if is_time_tighter:
            cause = f"{_time(time)} of work in shifts of {_time(crews.shift)}"
        else:
            cause = f"{_weight(load)} in trucks of {_weight(crews.capacity)} (--capacity is in kilograms)"
        raise InputError(
            f"{cause} would take {needed:,} routes, and a plan has at most {MOST_ROUTES:,}. "
            "Check the units, or plan a part of the area with --within."
        )
    return crews.count if crews.count and crews.is_even else needed


def _too_few_crews(
    crews: Crews, needed: int, what: str, limit: int, amount: Callable[[float], str], remedy: str
) -> NoPlanError:
    assert crews.count
    return NoPlanError(
        f"{what}; {counted(crews.count, 'crew')} x {amount(limit)} = {amount(crews.count * limit)}; "
        f"needs at least {needed:,} crews. Raise {crews.option} or {remedy}, "
        f"or leave out {crews.option} to get the fewest."
    )


def _check_points(spec: Spec, amounts: Array) -> None:
    """A point cannot be divided between routes."""
    points = spec.scope.points
    for values, limit, amount, holds, remedy in (
        (amounts[:, LOAD], spec.crews.capacity, _weight, "a truck holds", "--capacity or lower --kg-per-point"),
        (amounts[:, TIME], spec.crews.shift, _time, "the shift is", "--shift or lower --seconds-per-point"),
    ):
        if values.max(initial=0) <= limit:
            continue
        excess = f"has {amount(values.max())}, and {holds} {amount(limit)}"
        if not points or values.argmax() >= len(points.table.rows):  # past the rows come the markers of pull-outs
            raise NoPlanError(f"One point {excess}. Raise {remedy}.")
        row = points.table.rows[values.argmax()]
        raise NoPlanError(f"{points.table.source}, row {row} {excess}. Raise {remedy}, or divide the row.")


def _check_fleet(spec: Spec, time: int, load: int) -> None:
    crews = spec.crews
    trucks = Fleet(mix=crews.pricing.mix).route_limit
    if time > trucks * crews.shift and not crews.is_assigned:
        raise NoPlanError(
            f"{_time(time)} of work; {counted(trucks, 'truck')} x {_time(crews.shift)} = "
            f"{_time(trucks * crews.shift)}; needs at least {math.ceil(time / crews.shift):,} trucks. "
            "Make more available in --fleet, or raise --shift."
        )
    fleet = Fleet(most_routes=crews.count, mix=crews.pricing.mix)
    if load > fleet.total_capacity and not spec.sites.dumps:
        raise NoPlanError(
            f"{_weight(load)} to collect, and the {counted(fleet.route_limit, 'truck')} hold "
            f"{_weight(fleet.total_capacity)}. Allow more trucks, or give --dump so that each can make several trips."
        )


def check_tasks(spec: Spec, problem: Problem, street_of: Callable[[int], str]) -> None:
    """Refuse if some street cannot be served even by a crew that does nothing else. `street_of` names a task."""
    crews = spec.crews
    bases = [problem.base(vehicle) for vehicle in range(len(problem.fleet.vehicles))]
    errands = np.array([base.out[:, TIME] + problem.modes["time"] + base.home[:, TIME] for base in bases])
    if problem.allowed is not None:
        errands = np.where(problem.allowed, errands, UNLIMITED)
    alone = np.minimum.reduceat(errands.min(axis=0), problem.first_mode[:-1])
    if alone.max() > crews.shift:
        errand = _errand(spec.sites, street_of(int(alone.argmax())))
        streets = counted(int((alone > crews.shift).sum()), "street")
        raise NoPlanError(
            f"{errand} takes {_time(int(alone.max()))}, and the shift is {_time(crews.shift)} ({streets} in all). "
            "Raise --shift, or leave such streets out with --within."
        )
    if problem.loads.max() > crews.capacity:
        raise NoPlanError(
            f"One spot on {street_of(int(problem.loads.argmax()))} has {_weight(int(problem.loads.max()))}, "
            f"and a truck holds {_weight(crews.capacity)}. Raise --capacity."
        )


def _errand(sites: Sites, street: str) -> str:
    if not sites.start:
        return f"Serving {street}"
    if sites.dumps:
        return f"Going to {street}, serving it, unloading and coming back"
    if sites.returns:
        return f"Going to {street}, serving it and coming back"
    return f"Going to {street} and serving it"


def check_solution(spec: Spec, solution: Solution, interrupted: bool) -> None:
    """Refuse routes that break the shift or overload a truck."""
    if not solution.routes:
        raise NoPlanError(
            "None of the work can be done within its hours. Check --start-time, the windows and the sites."
        )
    if not solution.excess:
        return
    crews = spec.crews
    routes = solution.routes
    time = sum(route.time for route in routes)
    longest = max(route.time for route in routes)
    crew_count = counted(len(routes), "crew")
    if longest > crews.shift:
        extras = "travel and unloading" if spec.sites.dumps else "travel"
        cause = (
            f"With {extras} the work takes {_time(time)}, and the longest day {_time(longest)}; "
            f"{crew_count} x {_time(crews.shift)} = {_time(len(routes) * crews.shift)}"
        )
    elif any(route.overflow for route in routes):
        excess = max(route.overflow for route in routes)
        cause = f"The fullest of {crew_count} is {excess:.0%} over its volume, a compartment or its limit on stops"
    else:
        vehicles = solution.problem.fleet.vehicles
        fullest = max(routes, key=lambda route: max(route.trip_loads) - vehicles[route.vehicle].capacity)
        holds = vehicles[fullest.vehicle].capacity
        cause = f"The fullest truck of {crew_count} has {_weight(max(fullest.trip_loads))}, and holds {_weight(holds)}"
    if crews.fleet and not crews.count:
        remedy = "Make more trucks available in --fleet, or raise --time-limit."
    else:
        remedy = f"Raise {crews.option} or --time-limit, or leave out {crews.option} to get the fewest."
    found = "The search was stopped before it found" if interrupted else "The search found no"
    needed = max(math.ceil(time / crews.shift), len(routes) + 1)
    raise NoPlanError(f"{found} routes that fit. {cause}; needs about {needed} crews. {remedy}")

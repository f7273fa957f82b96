"""Say in numbers why a request cannot be met."""

import math

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.wording import counted, hours, kilograms
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import LOAD, TIME, UNITS_PER_KG, Work
from arcgis_route.jobs.job import Job
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.request.travel import Travel

MOST_ROUTES = 5000
_MOST_TRIPS = 20_000


def _time(ticks: float) -> str:
    return hours(ticks / TICKS_PER_S)


def _weight(units: float) -> str:
    return kilograms(units / UNITS_PER_KG)


def check_trucks(job: Job, travel: Travel) -> None:
    """The streets were chosen for one weight and height, which no truck may exceed."""
    for truck in job.fleet.trucks if job.fleet and travel.drives else ():
        for own, limit, unit, option in (
            (truck.tonnes, travel.truck_tonnes, "t", "--truck-tonnes"),
            (truck.height, travel.truck_height, "m", "--truck-height"),
        ):
            if own and own > limit:
                raise InputError(
                    f"{truck.name} is {own:g} {unit}, and the streets were read for {limit:g} {unit}. "
                    f"Read them with {option} {own:g}."
                )


def _check_fleet(job: Job, time: int, load: int) -> None:
    fleet = Fleet(most_routes=job.request.crews, mix=job.pricing.mix)
    count = Fleet(mix=job.pricing.mix).route_limit
    if job.in_sectors and (sectors := len(job.drawn.names) if job.drawn else job.request.crews or 0) > count:
        raise NoPlanError(f"{sectors} sectors, and {counted(count, 'truck')} in --fleet. Add trucks, or give --days.")
    if time > count * job.shift and not job.is_assigned:
        raise NoPlanError(
            f"{_time(time)} of work; {counted(count, 'truck')} x {_time(job.shift)} = {_time(count * job.shift)}; "
            f"needs at least {math.ceil(time / job.shift):,} trucks. Make more available in --fleet, or raise --shift."
        )
    if load > fleet.total_capacity and not job.dumps:
        raise NoPlanError(
            f"{_weight(load)} to collect, and the {counted(fleet.route_limit, 'truck')} hold "
            f"{_weight(fleet.total_capacity)}. Allow more trucks, or give --dump so that each can make several trips."
        )


def check_amounts(job: Job, work: Work, is_reachable: Array, demand: Demand) -> int:
    """Refuse what no routes could fit, and return the least number of routes."""
    time, load, crews = (
        int(work.time[is_reachable].sum()),
        int(work.load[is_reachable].sum()),
        job.request.crews,
    )
    amounts = demand.amounts * np.append(is_reachable, False)[work.row_of_point, None]
    for own, limit, amount, holds, remedy in (
        (amounts[:, LOAD], job.capacity, _weight, "a truck holds", "--capacity or lower --kg-per-point"),
        (amounts[:, TIME], job.shift, _time, "the shift is", "--shift or lower --seconds-per-point"),
    ):
        if own.max(initial=0) > limit:
            table = job.points and job.points.table
            which = f"{table.source}, row {table.rows[own.argmax()]}" if table else "One point"
            raise NoPlanError(
                f"{which} has {amount(own.max())}, and {holds} {amount(limit)}. "
                f"Raise {remedy}{', or divide the row' if table else ''}."
            )
    if job.fleet:
        _check_fleet(job, time, load)
    by_time, by_load = math.ceil(time / job.shift), math.ceil(load / job.capacity)
    if job.dumps and by_load > _MOST_TRIPS:
        raise InputError(
            f"{_weight(load)} in trucks of {_weight(job.capacity)} would take {by_load:,} trips to the dump. "
            "The capacity is in kilograms: check the units."
        )
    by_load *= not job.dumps
    needed = max(by_time, by_load, 1)
    if crews and needed > crews:
        amount, what, limit, remedy = (
            (_time, f"{_time(time)} of work", job.shift, "--shift")
            if by_time == needed
            else (_weight, f"{_weight(load)} to collect", job.capacity, "--capacity, give --dump")
        )
        raise NoPlanError(
            f"{what}; {counted(crews, 'crew')} x {amount(limit)} = {amount(crews * limit)}; "
            f"needs at least {needed:,} crews. Raise {job.crews_option} or {remedy}, "
            f"or leave out {job.crews_option} to get the fewest."
        )
    if needed > MOST_ROUTES:
        cause = (
            f"{_time(time)} of work in shifts of {_time(job.shift)}"
            if by_time == needed
            else f"{_weight(load)} in trucks of {_weight(job.capacity)} (--capacity is in kilograms)"
        )
        raise InputError(
            f"{cause} would take {needed:,} routes, and a plan has at most {MOST_ROUTES:,}. "
            "Check the units, or plan a part of the area with --within."
        )
    return crews if crews and (job.in_sectors or not job.fleet) else needed


def check_tasks(job: Job, problem: Problem, names: list[str]) -> None:
    """Refuse if some street cannot be served even by a crew that does nothing else."""
    out, home = problem.depot_legs
    alone = np.minimum.reduceat(out[:, TIME] + problem.modes["time"] + home[:, TIME], problem.first_mode[:-1])
    if (worst := int(alone.max())) > job.shift:
        trip = "Going to {}, serving it and coming back" if job.returns else "Going to {} and serving it"
        trip = "Going to {}, serving it, unloading and coming back" if job.dumps else trip
        raise NoPlanError(
            f"{(trip if job.start else 'Serving {}').format(names[int(alone.argmax())])} takes {_time(worst)}, "
            f"and the shift is {_time(job.shift)} ({counted(int((alone > job.shift).sum()), 'street')} in all). "
            "Raise --shift, or leave such streets out with --within."
        )
    if (heaviest := int(problem.loads.max())) > job.capacity:
        raise NoPlanError(
            f"One spot on {names[int(problem.loads.argmax())]} has {_weight(heaviest)}, and a truck holds "
            f"{_weight(job.capacity)}. Raise --capacity."
        )


def check_solution(job: Job, solution: Solution, interrupted: bool) -> None:
    if not solution.excess:
        return
    routes = solution.routes
    time, longest = sum(route.time for route in routes), max(route.time for route in routes)
    vehicles = solution.problem.fleet.vehicles
    heaviest, holds = max(
        ((max(r.trip_loads), vehicles[r.vehicle].capacity) for r in routes), key=lambda x: x[0] - x[1]
    )
    crews = counted(len(routes), "crew")
    cause = (
        f"With travel{' and unloading' if job.dumps else ''} the work takes {_time(time)}, and the longest day "
        f"{_time(longest)}; {crews} x {_time(job.shift)} = {_time(len(routes) * job.shift)}"
        if longest > job.shift
        else f"The fullest truck of {crews} has {_weight(heaviest)}, and holds {_weight(holds)}"
    )
    needed = max(math.ceil(time / job.shift), len(routes) + 1)
    remedy = f"Raise {job.crews_option} or --time-limit, or leave out {job.crews_option} to get the fewest."
    if job.fleet and not job.request.crews:
        remedy = "Make more trucks available in --fleet, or raise --time-limit."
    raise NoPlanError(
        f"{'The search was stopped before it found' if interrupted else 'The search found no'} routes that fit. "
        f"{cause}; needs about {needed} crews. {remedy}"
    )

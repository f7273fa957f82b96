"""Say in numbers why a request cannot be met."""

import math

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import LOAD, TIME, UNITS_PER_KG, Work
from arcgis_route.errors import InputError, NoPlanError
from arcgis_route.jobs.job import Job
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.wording import counted, hours, kilograms

MOST_ROUTES = 5000


def _time(ticks: float) -> str:
    return hours(ticks / TICKS_PER_S)


def _weight(units: float) -> str:
    return kilograms(units / UNITS_PER_KG)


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
    by_time, by_load = math.ceil(time / job.shift), math.ceil(load / job.capacity)
    needed = max(by_time, by_load, 1)
    if crews and needed > crews:
        amount, what, limit, remedy = (
            (_time, f"{_time(time)} of work", job.shift, "--shift")
            if by_time == needed
            else (_weight, f"{_weight(load)} to collect", job.capacity, "--capacity")
        )
        raise NoPlanError(
            f"{what}; {counted(crews, 'crew')} x {amount(limit)} = {amount(crews * limit)}; "
            f"needs at least {needed:,} crews. Raise --crews or {remedy}, or leave out --crews to get the fewest."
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
    return crews or needed


def check_tasks(job: Job, problem: Problem, names: list[str]) -> None:
    """Refuse if some street cannot be served even by a crew that does nothing else."""
    out, home = problem.depot_legs
    alone = np.minimum.reduceat(out[:, TIME] + problem.ways["time"] + home[:, TIME], problem.first_way[:-1])
    if (worst := int(alone.max())) > job.shift:
        trip = "Going to {}, serving it and coming back" if job.returns else "Going to {} and serving it"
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
    time, longest, heaviest = (
        sum(r.time for r in routes),
        max(r.time for r in routes),
        max(r.load for r in routes),
    )
    crews = counted(len(routes), "crew")
    cause = (
        f"With travel the work takes {_time(time)}, and the longest day {_time(longest)}; "
        f"{crews} x {_time(job.shift)} = {_time(len(routes) * job.shift)}"
        if longest > job.shift
        else f"The fullest truck of {crews} has {_weight(heaviest)}, and holds {_weight(job.capacity)}"
    )
    needed = max(math.ceil(time / job.shift), len(routes) + 1)
    raise NoPlanError(
        f"{'The search was stopped before it found' if interrupted else 'The search found no'} routes that fit. "
        f"{cause}; needs about {needed} crews. Raise --crews or --time-limit, or leave out --crews to get the fewest."
    )

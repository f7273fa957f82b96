"""What the search pays for breaking each limit, and how those rates are steered."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Record
from arcgis_route.solvers.routes.rich_tables import TYPICAL_LOAD
from arcgis_route.solvers.routes.subproblem import Subproblem

BARRED_PENALTY = 1 << 40  # more than any gain

_FIRST_FOR_LOAD = 4  # times the scale, for the load of a median task
_FIRST_FOR_TIME = 2
_STEP = 1.6
# How many times a penalty may fall below its first value, and rise above it.
_MOST_FALL = 100
_MOST_RISE = 10_000


class Penalty(NamedTuple):
    """The fields of CONTROL that belong to one limit."""

    rate: str
    within: str
    limit: str


_OVERLOAD = Penalty(rate="overload_penalty", within="within_capacity", limit="capacity")
_OVERTIME = Penalty(rate="overtime_penalty", within="within_shift", limit="shift")
_OVERFLOW = Penalty(rate="overflow_penalty", within="within_further_capacity", limit="further_capacity")
_LATENESS = Penalty(rate="lateness_penalty", within="within_hours", limit="horizon")


def first_rates(subproblem: Subproblem) -> dict[Penalty, float]:
    """The penalties that the subproblem has, and the rate that each begins with."""
    median_load = max(float(np.median(subproblem.instance.tasks["load"])), 1)
    rates = {_OVERLOAD: _FIRST_FOR_LOAD * subproblem.scale / median_load, _OVERTIME: _FIRST_FOR_TIME}
    if subproblem.tables:
        rates[_OVERFLOW] = _FIRST_FOR_LOAD * subproblem.scale / TYPICAL_LOAD
        rates[_LATENESS] = _FIRST_FOR_TIME
    return rates


def steer(control: Record, firsts: dict[Penalty, float], wanted: float, iterations: int, extra_route: float) -> None:
    """Raise each penalty if less than the wanted share of the last iterations ended within its limit, or lower it."""
    others_are_kept = True
    for penalty, first in firsts.items():
        share = control[penalty.within] / iterations
        if penalty is _LATENESS and not others_are_kept and control[penalty.rate] > _MOST_FALL * first:
            share = 1  # Where not all can be had, the hours give way: late work can be left out.
        others_are_kept &= share > 0
        steered = control[penalty.rate] * _STEP ** (wanted - share)
        # Breaking a limit by its whole size must cost more than another route, or all routes collapse into one.
        lowest = max(first / _MOST_FALL, extra_route / control[penalty.limit])
        control[penalty.rate] = min(max(steered, lowest), first * _MOST_RISE)

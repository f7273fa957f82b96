"""Why a plan has as many routes as it has, and what would make them fewer."""

import math
from collections.abc import Iterator

from arcgis_route.base.wording import counted, hours, kilograms
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.prepare.spec import Crews, Spec

_FULL_TRUCK = 0.75  # of its capacity, on average
_EARLY_HOME = 0.8  # of the shift, on average


def what_set_the_count(spec: Spec, solution: Solution) -> str | None:
    """A sentence for the summary, or None where the user said which routes there are."""
    crews = spec.crews
    if crews.is_assigned or crews.repeats or crews.count == 1:
        return None
    if crews.count and crews.is_even:
        return f"{crews.option} set the number of routes."
    if len(solution.routes) == 1:
        return "All the work fits one route."
    load_share = _load_share(solution)
    time_share = _time_share(crews, solution)
    if load_share > time_share:
        limit = "The trucks' capacity"
        use = f"they come home {load_share:.0%} full, after {hours(_mean_time_s(solution))}"
    elif crews.shift_s:
        limit = f"The shift of {hours(crews.shift_s)}"
        use = f"they use {time_share:.0%} of it"
    else:
        return "Cost set the number of routes."
    if crews.is_even:
        return f"{limit} set the number of routes: on average {use}."
    return f"Cost set the number of routes. {limit} is the tighter limit: on average {use}."


def dump_notes(spec: Spec, solution: Solution) -> Iterator[str]:
    """Where trucks go home full and early, estimate what a dump at the depot would save."""
    crews = spec.crews
    if not crews.shift_s or _load_share(solution) < _FULL_TRUCK or _time_share(crews, solution) > _EARLY_HOME:
        return
    loads = len(solution.routes)
    with_unloading_s = loads * (_mean_time_s(solution) + crews.unload_s)
    needed = math.ceil(with_unloading_s * TICKS_PER_S / crews.shift)
    if needed < loads:
        mean_load = sum(route.load for route in solution.routes) / loads / UNITS_PER_KG
        yield (
            f"Trucks go home full, with {kilograms(mean_load)} after {hours(_mean_time_s(solution))} on average. "
            f"With --dump they would unload and go on: one at the depot would need about {counted(needed, 'truck')} "
            f"in place of {loads}."
        )


def _mean_time_s(solution: Solution) -> float:
    return sum(route.time for route in solution.routes) / len(solution.routes) / TICKS_PER_S


def _time_share(crews: Crews, solution: Solution) -> float:
    return _mean_time_s(solution) * TICKS_PER_S / crews.shift


def _load_share(solution: Solution) -> float:
    """How full the trucks come home. With a dump they come home empty."""
    if solution.problem.dumps:
        return 0
    vehicles = solution.problem.fleet.vehicles
    capacity = sum(vehicles[route.vehicle].capacity for route in solution.routes)
    return sum(route.load for route in solution.routes) / capacity

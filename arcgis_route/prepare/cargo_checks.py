"""Refuse, before any search, what the trucks' volumes and compartments or the limit on stops cannot fit."""

import math

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.wording import counted
from arcgis_route.demand.work import Work
from arcgis_route.model.fleet import Fleet
from arcgis_route.prepare.cargo import Cargo
from arcgis_route.prepare.point_rules import rows_of
from arcgis_route.prepare.spec import Spec
from arcgis_route.request.common import MOST_ROUTES

_MOST_TRIPS = 20_000


def check_cargo(spec: Spec, work: Work, is_reachable: Array, cargo: Cargo | None) -> int:
    """The least number of routes that these limits call for. `is_reachable` marks rows of the work."""
    crews = spec.crews
    needs = [(1, "")]
    limits = [crews.most_stops(vehicle) for vehicle in range(len(crews.fleet.trucks) if crews.fleet else 1)]
    if None not in limits:
        stops = int(work.points[is_reachable].sum())
        most = max(filter(None, limits))
        needs.append((math.ceil(stops / most), f"{counted(stops, 'point')}, and at most {most:,} on a route"))
    if cargo:
        _check_points(spec, cargo, np.append(is_reachable, False)[work.row_of_point[: len(cargo.weights)]])
        totals = cargo.of_rows(work)[is_reachable].sum(axis=0).tolist()
        for measure, total, holds in zip(cargo.measures, totals, cargo.capacities.max(axis=0).tolist(), strict=True):
            trips = math.ceil(total / holds)
            cause = f"{measure.amount_text(total)} to collect, and a truck takes {measure.amount_text(holds)}"
            if trips > _MOST_TRIPS:
                raise InputError(f"{cause}: that is {trips:,} loads. Check the units.")
            if not spec.sites.dumps:
                needs.append((trips, f"{cause} with no --dump"))

    needed, cause = max(needs)
    available = min(Fleet(most_routes=crews.count, mix=crews.pricing.mix).route_limit, MOST_ROUTES)
    if needed > available and not crews.is_assigned:
        remedy = f"Raise {crews.option}" if crews.count == available else "Allow more trucks"
        raise NoPlanError(f"{cause}; needs at least {needed:,} routes, and there may be {available:,}. {remedy}.")
    return needed


def _check_points(spec: Spec, cargo: Cargo, is_reachable: Array) -> None:
    """A point cannot be divided between trucks."""
    holds = cargo.capacities.max(axis=0)
    is_over = (cargo.of_points > holds) & is_reachable[:, None]
    if not is_over.any():
        return
    point, column = np.argwhere(is_over)[0].tolist()
    measure = cargo.measures[column]
    which = rows_of(spec.scope.points, is_over[:, column]) if spec.scope.points else "One point"
    raise NoPlanError(
        f"{which}: {measure.amount_text(cargo.of_points[point, column])}, and a truck takes "
        f"{measure.amount_text(holds[column])}. Check the units, or divide the row."
    )

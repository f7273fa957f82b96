"""Waste collection: closed routes from a depot, each one truckload."""

from datetime import timedelta
from typing import Any, Literal

from arcgis_route.jobs.job import Job
from arcgis_route.jobs.preflight import read_given_points
from arcgis_route.jobs.request import CollectRequest
from arcgis_route.jobs.run import run_job
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.progress import Listener
from arcgis_route.solvers.effort import Effort


def collect(
    network: StreetNetwork,
    *,
    depot: str | tuple[float, float],
    capacity: float,
    crews: int | None = None,
    shift: str | float | timedelta | None = None,
    within: Any = None,
    points: Any = None,
    columns: dict[str, str] | None = None,
    points_layer: str | None = None,
    points_crs: str | int | None = None,
    encoding: str | None = None,
    demand: Literal["addresses", "buildings", "length"] | None = None,
    sides: Literal["auto", "both", "each"] | None = None,
    kg_per_point: float | None = None,
    kg_per_km: float | None = None,
    seconds_per_point: float | None = None,
    service_speed: float | None = None,
    snap_distance: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Plan routes from `depot` (latitude, longitude) and back, each carrying at most `capacity` kg.

    The work is shared among `crews`, or else among the fewest that fit the capacity and `shift`
    (8 h by default). The options are those of the command line: see docs/reference.md. Ctrl-C
    during the search returns the best plan so far.
    """
    request = CollectRequest.read(
        depot=depot,
        capacity=capacity,
        crews=crews,
        shift=shift,
        columns=columns,
        points_layer=points_layer,
        points_crs=points_crs,
        encoding=encoding,
        demand=demand,
        sides=sides,
        kg_per_point=kg_per_point,
        kg_per_km=kg_per_km,
        seconds_per_point=seconds_per_point,
        service_speed=service_speed,
        snap_distance=snap_distance,
    )
    job = Job(
        "collect",
        request,
        request.rates,
        within,
        8 * 3600,
        request.depot,
        returns=True,
        capacity_kg=request.capacity,
        points=read_given_points(points, request),
    )
    effort = Effort.read(time_limit=time_limit, iterations=iterations, seed=seed, workers=workers)
    return run_job(network, job, effort, progress)

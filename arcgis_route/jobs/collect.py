"""Waste collection: closed routes from a depot, with trips to a dump."""

import os
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, Literal

from arcgis_route.base.progress import Listener
from arcgis_route.jobs.describe import describe
from arcgis_route.jobs.run import run_job
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan


def collect(
    network: StreetNetwork,
    *,
    depot: str | tuple[float, float],
    capacity: float | None = None,
    fleet: Any = None,
    dump: str | tuple[float, float] | Sequence[str | tuple[float, float]] | None = None,
    unload_time: str | float | timedelta | None = None,
    break_time: str | float | timedelta | None = None,
    break_after: str | float | timedelta | None = None,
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
    compactness: float | None = None,
    method: Literal["auto", "petal-elastic", "diversify", "column-generation"] | None = None,
    parameters: dict[str, float] | None = None,
    lang: Literal["en", "pt", "es"] | None = None,
    units: Literal["metric", "us"] | None = None,
    track_points: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    from_plan: Plan | str | os.PathLike[str] | None = None,
    progress: Listener | None = None,
) -> Plan:
    """Plan routes from `depot` (latitude, longitude) and back, for trucks that hold `capacity` kg.

    With `dump`, one position or several, a truck unloads as often as it needs to and comes home empty.
    The work is shared among `crews`, or else among the fewest that fit the capacity and `shift`
    (8 h by default). With `fleet`, a file or a DataFrame in place of `capacity`, the cheapest mix of
    trucks is chosen. The options are those of the command line: see docs/reference.md. Ctrl-C
    during the search returns the best plan so far.
    """
    return run_job(network, *describe("collect", locals()), progress)

"""Meter reading: open routes of even length."""

import os
from datetime import timedelta
from typing import Any, Literal

from arcgis_route.base.progress import Listener
from arcgis_route.jobs.describe import describe
from arcgis_route.jobs.run import run_job
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan


def meters(
    network: StreetNetwork,
    *,
    crews: int | None = None,
    shift: str | float | timedelta | None = None,
    start: str | tuple[float, float] | None = None,
    within: Any = None,
    points: Any = None,
    columns: dict[str, str] | None = None,
    points_layer: str | None = None,
    points_crs: str | int | None = None,
    encoding: str | None = None,
    demand: Literal["addresses", "buildings", "length"] | None = None,
    sides: Literal["auto", "both", "each"] | None = None,
    seconds_per_point: float | None = None,
    snap_distance: float | None = None,
    current: str | None = None,
    keep_current: bool = False,
    compactness: float | None = None,
    method: Literal["auto", "ga", "exact"] | None = None,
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
    """Plan routes that start and end anywhere, or that all leave from `start` (latitude, longitude).

    The work is shared among `crews`, or else among the fewest that fit `shift` (6 h by default),
    with the longest day within 10% of the mean. `points` lists the meters (a file, a DataFrame or a
    GeoDataFrame), and `current` names its column of present routes. The options are those of the
    command line: see docs/reference.md. Ctrl-C during the search returns the best plan so far.
    """
    return run_job(network, *describe("meters", locals()), progress)

"""One tour over every street."""

import os
from collections.abc import Sequence
from typing import Any, Literal

from arcgis_route.base.progress import Listener
from arcgis_route.jobs.describe import describe
from arcgis_route.jobs.run import run_job
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan


def cover(
    network: StreetNetwork,
    *,
    start: str | tuple[float, float] | None = None,
    end: str | tuple[float, float] | None = None,
    within: Any = None,
    classes: str | Sequence[str] | None = None,
    points: Any = None,
    columns: dict[str, str] | None = None,
    points_layer: str | None = None,
    points_crs: str | int | None = None,
    encoding: str | None = None,
    demand: Literal["addresses", "buildings", "length"] | None = None,
    sides: Literal["auto", "both", "each"] | None = None,
    seconds_per_point: float | None = None,
    service_speed: float | None = None,
    snap_distance: float | None = None,
    method: Literal["auto", "grasp", "exact"] | None = None,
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
    """Plan one tour from `start` (latitude, longitude) to `end`, which by default is the start.

    It serves every street, or those that `within`, `classes` or `points` pick out. `summary["totals"]`
    has its `cost`, and a `lower_bound` that no tour can beat. The options are those of the command
    line: see docs/reference.md. Ctrl-C during the search returns the best plan so far.
    """
    return run_job(network, *describe("cover", locals()), progress)

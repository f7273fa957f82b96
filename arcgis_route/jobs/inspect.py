"""Periodic inspection: a repeating calendar in which no street waits too long."""

import os
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, Literal

from arcgis_route.base.progress import Listener
from arcgis_route.jobs.describe import describe
from arcgis_route.jobs.run import run_job
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan


def inspect(
    network: StreetNetwork,
    *,
    crews: int,
    horizon: int,
    every: int | str | Sequence[int | str] | Mapping[str | None, int] | None = None,
    pace: Literal["shift", "link"] | None = None,
    depot: str | tuple[float, float] | None = None,
    shift: str | float | timedelta | None = None,
    penalty: float | str | Sequence[float | str] | Mapping[str | None, float] | None = None,
    days_off: str | Sequence[str | int | date] | None = None,
    start_date: str | date | None = None,
    within: Any = None,
    service_speed: float | None = None,
    method: Literal["auto", "exact", "relax-and-fix"] | None = None,
    parameters: dict[str, Any] | None = None,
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
    """Plan a cycle of `horizon` days in which each street is seen at least once in `every` days.

    `every` is a number, or a dict by class in which None stands for the rest: `{"primary": 7, None: 28}`.
    Each crew has a route from `depot` on each working day; with `pace="link"` it covers one link a
    day, and stays where it ends. `Plan.schedule` has each street's days and lateness. The options are
    those of the command line: see docs/reference.md. Ctrl-C during the search returns the best plan so far.
    """
    return run_job(network, *describe("inspect", locals()), progress)

"""Sector design: connected territories of even work, each with its route."""

from collections.abc import Sequence
from typing import Any, Literal

from arcgis_route.base.progress import Listener
from arcgis_route.jobs.describe import describe
from arcgis_route.jobs.run import run_job
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan


def sectors(
    network: StreetNetwork,
    *,
    count: int | None = None,
    job: Literal["collect", "meters"] | None = None,
    days: str | Sequence[str] | None = None,
    polygons: Any = None,
    progress: Listener | None = None,
    **options: Any,
) -> Plan:
    """Divide the work into `count` sectors, or else the fewest that fit the shift. `Plan.sectors` has their polygons.

    `options` are those of `collect` or of `meters`, as `job` says; by default it is collect if there
    is a `depot`. `days` names the service days among which neighbouring sectors are grouped.
    `polygons`, a file or a GeoDataFrame, gives the sectors as drawn, so that only their routes are planned.
    """
    given = options | {"count": count, "job": job, "days": days, "polygons": polygons}
    return run_job(network, *describe("sectors", given), progress)

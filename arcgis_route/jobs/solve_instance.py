"""`solve`: a research instance through the same engine as the street jobs."""

import time
from pathlib import Path
from typing import Any

from pydantic import Field

from arcgis_route.errors import NoPlanError
from arcgis_route.instances.arc_file import read_arc_file
from arcgis_route.instances.arc_instance import ArcInstance
from arcgis_route.options import Options
from arcgis_route.progress import Listener, Progress
from arcgis_route.solvers.effort import Effort
from arcgis_route.solvers.search.solve import compile_search, solve


class _Request(Options):
    vehicles: int | None = Field(None, ge=1)


def solve_instance(
    path: Path, is_open: bool, vehicles: int | None, effort: Effort, listener: Listener
) -> dict[str, Any]:
    request = _Request.read(vehicles=vehicles)
    instance = ArcInstance(read_arc_file(path), is_open, request.vehicles)
    compile_search(listener)
    began = time.monotonic()
    solution, _, interrupted = solve(instance.problem, effort, listener)
    if solution.excess:
        raise NoPlanError(
            f"The search found no way to fit the demand into {vehicles} vehicles: the fullest has "
            f"{max(route.load for route in solution.routes):,} of {instance.problem.fleet.capacity:,}. "
            "Raise --vehicles or --time-limit."
        )
    if interrupted:
        listener(Progress("The search was interrupted: these are the best routes so far"))
    routes = instance.routes(solution)
    return {"cost": solution.cost, "lower_bound": None, "seconds": round(time.monotonic() - began, 2), "routes": routes}

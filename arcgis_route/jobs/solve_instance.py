"""`solve`: a research instance through the same engine as the street jobs."""

import time
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from arcgis_route.errors import NoPlanError
from arcgis_route.instances.arc_file import read_arc_file
from arcgis_route.instances.arc_instance import ArcInstance
from arcgis_route.options import Options, Pairs
from arcgis_route.progress import Listener, Progress
from arcgis_route.solvers.choose import choose_method
from arcgis_route.solvers.effort import Effort
from arcgis_route.solvers.solve import solve


class SolveRequest(Options):
    is_open: bool = False
    vehicles: int | None = Field(None, ge=1)
    method: Literal["auto", "ga", "exact"] = "auto"
    parameters: Pairs = Field(default_factory=dict)


def solve_instance(path: Path, request: SolveRequest, effort: Effort, listener: Listener) -> dict[str, Any]:
    method = choose_method(request.method, request.parameters)
    instance = ArcInstance(read_arc_file(path), request.is_open, request.vehicles)
    method.compile(listener)
    began = time.monotonic()
    solution, _, interrupted = solve(instance.problem, effort, listener, method=method)
    if solution.excess:
        raise NoPlanError(
            f"The search found no way to fit the demand into {len(solution.routes)} vehicles: the fullest has "
            f"{max(route.load for route in solution.routes):,} of {instance.problem.fleet.capacity:,}. "
            "Raise --vehicles or --time-limit."
        )
    if interrupted:
        listener(Progress("The search was interrupted: these are the best routes so far"))
    routes = instance.routes(solution)
    return {
        "cost": solution.cost,
        "lower_bound": solution.lower_bound,
        "seconds": round(time.monotonic() - began, 2),
        "routes": routes,
    }

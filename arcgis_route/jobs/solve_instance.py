"""`solve`: a research instance through the same engine as the street jobs."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.options import Options, Pairs
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.instances.arc_file import read_arc_file
from arcgis_route.instances.arc_instance import ArcInstance
from arcgis_route.instances.fleet_instance import FleetInstance, is_fleet_file
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import choose_method, choose_tour_method
from arcgis_route.solvers.running.solve import solve
from arcgis_route.solvers.tour.tours import is_one_tour


class SolveRequest(Options):
    is_open: bool = False
    vehicles: int | None = Field(None, ge=1)
    method: Literal["auto", "ga", "grasp", "exact", "petal-elastic", "diversify", "column-generation"] = "auto"
    parameters: Pairs = Field(default_factory=dict)


def solve_instance(path: Path, request: SolveRequest, effort: Effort, listener: Listener) -> dict[str, Any]:
    instance = _read(path, request)
    is_tour = is_one_tour(instance.problem) or request.method == "grasp"
    method = (choose_tour_method if is_tour else choose_method)(request.method, request.parameters)
    method.compile(listener)
    began = time.monotonic()
    solution, _, interrupted = solve(instance.problem, effort, listener, instance.cost_unit, method)
    if solution.excess:
        fullest = max(solution.routes, key=lambda route: replace(solution, routes=[route]).excess)
        raise NoPlanError(
            f"The search found no way to fit the demand into {len(solution.routes)} vehicles: the fullest has "
            f"{fullest.load:,} of {instance.problem.fleet.vehicles[fullest.vehicle].capacity:,}. "
            "Raise --vehicles or --time-limit."
        )
    if interrupted:
        listener(Progress("The search was interrupted: these are the best routes so far"))
    answer = instance.answer(solution)
    routes = answer.pop("routes")
    return answer | {"seconds": round(time.monotonic() - began, 2), "routes": routes}


def _read(path: Path, request: SolveRequest) -> ArcInstance | FleetInstance:
    if not is_fleet_file(path):
        return ArcInstance(read_arc_file(path), request.is_open, request.vehicles)
    if request.is_open or request.method in ("ga", "grasp", "exact"):
        option = "--open" if request.is_open else f"--method {request.method}"
        raise InputError(f"{option} is for arc routing, and {path} is a fleet-mix instance. Leave it out.")
    return FleetInstance(path, request.vehicles)

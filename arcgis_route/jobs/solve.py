"""`solve`: a research instance, through the same engine as the street jobs."""

import time
from dataclasses import replace
from pathlib import Path

from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.instances.arc_file import read_arc_file
from arcgis_route.instances.arc_instance import ArcInstance
from arcgis_route.instances.kinds import Instance, kind_of
from arcgis_route.model.solution import Solution
from arcgis_route.request.effort import Effort
from arcgis_route.request.solve import SolveRequest
from arcgis_route.solvers.registry import choose_method, choose_tour_method
from arcgis_route.solvers.running.solve import solve


def solve_instance(path: Path, request: SolveRequest, effort: Effort, listener: Listener) -> dict[str, object]:
    """The answer, as `solve --json` prints it."""
    instance = _read(path, request)
    if instance.problem.is_one_tour or request.method == "grasp":
        method = choose_tour_method(request.method, request.parameters)
    else:
        method = choose_method(request.method, request.parameters)
    method.compile(listener, instance.problem.is_rich)
    began = time.monotonic()
    outcome = solve(instance.problem, effort, listener, instance.cost_unit, method)
    _check_answer(path, outcome.solution)
    if outcome.interrupted:
        listener(Progress("The search was interrupted: these are the best routes so far"))
    answer = instance.answer(outcome.solution)
    return {
        "cost": answer["cost"],
        "lower_bound": answer["lower_bound"],
        "seconds": round(time.monotonic() - began, 2),
        "routes": answer["routes"],
    }


def _check_answer(path: Path, solution: Solution) -> None:
    problem = solution.problem
    if solution.missed or (solution.excess and (problem.is_rich or problem.dumps)):
        raise NoPlanError(
            f"The search found no routes for {path} that keep to all its limits. "
            "Raise --time-limit or --vehicles, or check the file's windows and capacities."
        )
    if not solution.excess:
        return
    fullest = max(solution.routes, key=lambda route: replace(solution, routes=[route]).excess)
    holds = problem.fleet.vehicles[fullest.vehicle].capacity
    raise NoPlanError(
        f"The search found no way to fit the demand into {len(solution.routes)} vehicles: the fullest has "
        f"{fullest.load:,} of {holds:,}. Raise --vehicles or --time-limit."
    )


def _read(path: Path, request: SolveRequest) -> Instance:
    kind = kind_of(path)
    if kind is None:
        return ArcInstance(read_arc_file(path), request.is_open, request.vehicles)
    if request.is_open or request.method in ("ga", "grasp", "exact"):
        option = "--open" if request.is_open else f"--method {request.method}"
        raise InputError(f"{option} is for arc routing, and {path} is {kind.name}. Leave it out.")
    return kind.read(path, request.vehicles)

"""Golden's fleet-mix instances 13 to 20: each of our methods and PyVRP, on one core each."""

import csv
import json
import re
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from arcgis_route.instances.fleet_instance import FleetInstance
from arcgis_route.model.solution import Route, Solution
from benchmarks.cases import Case, data_folder
from benchmarks.gaps import checked_cost, run_case

SOLVERS = "auto", "PyVRP", "column-generation", "diversify", "petal-elastic"


def run_fleet(only: list[str] | None, seconds: float | None, at_once: int, seed: int) -> Iterator[dict[str, Any]]:
    """Cases are named by their numbers."""
    folder = data_folder() / "bench"
    with (folder / "best_known.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("fleet/")]
    cases = [Case(re.findall(r"\d+", row["file"])[-1], folder / row["file"], float(row["best_known"])) for row in rows]
    with ProcessPoolExecutor(at_once) as pool:
        chosen = [case for case in cases if not only or case.name in only]
        runs = [pool.submit(_run, case, solver, seconds or 30, seed) for case in chosen for solver in SOLVERS]
        for run in runs:
            yield run.result()


def _run(case: Case, solver: str, seconds: float, seed: int) -> dict[str, Any]:
    row = _pyvrp(case, seconds, seed) if solver == "PyVRP" else run_case(case, seconds, 1, seed, solver)
    figures = {"cost": row["cost"], "time_limit": seconds, "seconds": row["seconds"], "seed": seed}
    return {"case": case.name, "solver": solver, "best_known": case.best_known, **figures}


def _pyvrp(case: Case, seconds: float, seed: int) -> dict[str, Any]:
    """It chooses among the same types of vehicle."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    instance = FleetInstance(case.path)
    problem, places = instance.problem, np.arange(instance.problem.size + 1)
    # PyVRP's largest penalty is fixed, and must outweigh the costs.
    cost = np.rint(problem.graph.matrices(places, places)[0] / 10).astype(np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in places],
        clients=[pyvrp.Client(task + 1, delivery=[load]) for task, load in enumerate(problem.loads.tolist())],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(min(each.available, problem.size), [each.capacity], fixed_cost=round(each.fixed / 10))
            for each in problem.fleet.vehicles
        ],
        distance_matrices=[cost],
        duration_matrices=[np.zeros_like(cost)],
    )
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed)
    routes = [
        Route.through(problem, np.array([visit.idx for visit in route if visit.is_client()]))._replace(
            vehicle=route.vehicle_type()
        )
        for route in result.best.routes()
    ]
    answer = json.dumps(instance.answer(Solution(problem, routes))).encode()
    return {"cost": checked_cost(case, answer), "seconds": round(result.runtime, 2)}

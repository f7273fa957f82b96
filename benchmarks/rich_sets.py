"""The sets with dumps, clocks, depots and truck limits, and PyVRP on the two that it can read."""

import csv
import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.cases import Case, Rows, data_folder
from benchmarks.gaps import checked_cost, run_case

# The seconds that a case of each set gets.
DAY_SETS = {"dumps-turns": 10, "waste-clock": 60, "depots": 60, "truck-limits": 60}
_WITH_PEER = ("depots", "truck-limits")
_CHECKER = "check_rich.py"
_FORBIDDEN = 10**7  # more than the best-known cost of any case


def run_day_set(name: str, only: list[str] | None, seconds: float | None, workers: int, seed: int) -> Rows:
    """PyVRP searches on one core, so it runs once on each, with seeds of its own, and its best answer counts."""
    seconds = seconds or DAY_SETS[name]
    for case in _cases(name):
        if only and case.name not in only:
            continue
        row = run_case(case, seconds, workers, seed)
        del row["lower_bound"]
        if name in _WITH_PEER:
            with ProcessPoolExecutor(workers) as pool:
                runs = [pool.submit(pyvrp_cost, case, seconds, seed * workers + core) for core in range(workers)]
            row["pyvrp"] = min((cost for run in runs if (cost := run.result())), default=None)
        yield row


def _cases(name: str) -> list[Case]:
    folder = data_folder() / "bench"
    with (folder / "best_known_rich.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(name.replace("-", "_"))]
    return [
        Case(Path(row["file"]).stem, folder / row["file"], float(row["best_known"]), None, _CHECKER) for row in rows
    ]


def pyvrp_cost(case: Case, seconds: float, seed: int) -> float | None:
    """PyVRP reads the file itself, and has its default settings. None if its routes break a limit."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(case.path, round_func="exact")
    # With the 2**44 that its reader gives a forbidden leg, its local search can fail to return.
    distances = [matrix.clip(max=_FORBIDDEN) for matrix in data.distance_matrices()]
    data = data.replace(distance_matrices=distances)
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed)
    if not result.is_feasible() or result.cost() >= _FORBIDDEN:
        return None
    idle = [iter(kind.name.split(",")) for kind in data.vehicle_types()]  # the names list the file's vehicles
    routes = [
        {
            "vehicle": int(next(idle[route.vehicle_type()])),
            "stops": [visit.idx + data.num_depots for visit in route if visit.is_client()],
        }
        for route in result.best.routes()
    ]
    return checked_cost(case, json.dumps({"cost": result.cost(), "routes": routes}).encode())

"""Our engine against PyVRP and OR-Tools, on one core each and the same Problem."""

from typing import Any

from arcgis_route.base.progress import silent
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import search_method
from arcgis_route.solvers.running.solve import solve
from benchmarks.cases import Case
from benchmarks.dense import Dense, verified_cost

OURS, PEERS = "arcgis-route", ("PyVRP", "OR-Tools")

# Shares of the time at which a cost is recorded. Annealing plans for its time limit, so ours runs once for each.
SHARES = 1 / 60, 1 / 10, 1


def run_solver(case: Case, solver: str, seconds: float, seed: int) -> list[dict[str, Any]]:
    problem = case.problem()
    costs: list[int | None] = []
    if solver == OURS:
        for share in SHARES:
            effort = Effort(time_limit=seconds * share, workers=1, seed=seed)
            solution = solve(problem, effort, silent, 1, search_method()).solution
            routes = [route.modes.tolist() for route in solution.routes]
            costs.append(None if solution.excess else verified_cost(problem, routes))
    else:
        if solver == "PyVRP":
            from benchmarks.peer_pyvrp import solve_pyvrp as solve_peer
        else:
            from benchmarks.peer_ortools import solve_ortools as solve_peer
        routes, trace = solve_peer(Dense.of(problem), seconds, seed)
        for share in SHARES[:-1]:
            costs.append(min((cost + problem.base_cost for at, cost in trace if at <= seconds * share), default=None))
        costs.append(verified_cost(problem, routes) if routes else None)
    return [
        {
            "case": case.name,
            "solver": solver,
            "seconds": round(seconds * share, 3),
            "cost": cost,
            "best_known": case.best_known,
        }
        for share, cost in zip(SHARES, costs, strict=True)
    ]

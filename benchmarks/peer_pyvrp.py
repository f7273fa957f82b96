"""PyVRP: each way is a client, and the ways of one task are a group of which exactly one is visited."""

import time

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.dense import Dense


def solve_pyvrp(dense: Dense, seconds: float, seed: int) -> tuple[list[list[int]], list[tuple[float, int]]]:
    """The best routes, and (seconds, cost) each time that it found better ones."""
    problem, fleet = dense.problem, dense.problem.fleet
    clients, groups = [], []
    for task in range(problem.size):
        modes = list(range(problem.first_mode[task], problem.first_mode[task + 1]))
        group = len(groups) if len(modes) > 1 else None
        groups += [pyvrp.ClientGroup(modes)] * (len(modes) > 1)
        load = [int(problem.loads[task])]
        clients += [pyvrp.Client(mode + 1, delivery=load, required=group is None, group=group) for mode in modes]
    limits = {"shift_duration": fleet.shift} if dense.has_shift else {}
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in dense.cost],
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(dense.vehicles, [fleet.capacity], fixed_cost=fleet.route_cost, **limits)],
        distance_matrices=[dense.cost],
        duration_matrices=[dense.time if dense.has_shift else np.zeros_like(dense.time)],
        groups=groups,
    )
    began = time.monotonic()
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed)
    # Its clock starts after the neighbour lists and the first solution; the trace counts from the call.
    clock = np.cumsum(result.stats.runtimes)
    clock += time.monotonic() - began - clock[-1]
    trace: list[tuple[float, int]] = []
    for moment, datum in zip(clock, result.stats.data, strict=True):
        if datum.best_feas and (not trace or datum.best_cost < trace[-1][1]):
            trace.append((float(moment), datum.best_cost))
    if not result.is_feasible():
        return [], []
    return [[visit.idx for visit in route if visit.is_client()] for route in result.best.routes()], trace

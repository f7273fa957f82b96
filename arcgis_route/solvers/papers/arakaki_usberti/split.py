"""From a tour to routes: Ulusoy's Split, and the feasibility routine around it (3.8)."""

from typing import Any, NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.papers.arakaki_usberti.construct import nearest_neighbour, two_opt
from arcgis_route.solvers.routes.kernels.state import DEPOT, Instance

INFEASIBLE = 1 << 60


class Bench(NamedTuple):
    """Room to work in. `control` holds the limits and the random state."""

    control: Array
    least: Array  # [routes used, ways served]: the least cost
    cut: Array  # the same: where the last of those routes begins
    sums: Array
    spare: Array
    pair: Array
    pair_ends: Array

    @classmethod
    def of(cls, control: Array, tasks: int, vehicles: int) -> "Bench":
        tables = (np.zeros((max(vehicles, 2) + 1, tasks + 1), np.int64) for _ in range(2))
        return cls(control, *tables, *(np.zeros(size, np.int64) for size in (tasks + 1, tasks, tasks, 2)))


@kernel
def construct(instance: Instance, bench: Bench, tour: Array) -> None:
    nearest_neighbour(instance, bench.control[0], tour)
    two_opt(instance, tour, bench.sums)


@inner
def route_cost(instance: Instance, control: Any, route: Array) -> int:
    total, at = wide(control["route_cost"] if len(route) else 0), np.uint32(DEPOT)
    for index in route:
        mode = instance.modes[index]
        total, at = total + instance.cost[at, mode["entry"]] + mode["cost"], mode["exit"]
    return total + instance.cost[at, DEPOT]


@inner
def split(instance: Instance, bench: Bench, tour: Array, ends: Array) -> int:
    """The cheapest cuts of the tour into at most `len(ends)` routes within the limits, or INFEASIBLE."""
    control, modes, size, vehicles = bench.control[0], instance.modes, len(tour), len(ends)
    load_after, least = bench.sums, bench.least
    load_after[size] = 0
    for i in range(size - 1, -1, -1):
        load_after[i] = load_after[i + 1] + instance.tasks[modes[tour[i]]["task"]]["load"]
    for i in range(size + 1):
        least[0, i] = INFEASIBLE if i else 0
    for used in range(vehicles):
        for i in range(size + 1):
            least[used + 1, i], bench.cut[used + 1, i] = least[used, i], i
        for i in range(size):
            if least[used, i] == INFEASIBLE or load_after[i] > (vehicles - used) * float(control["capacity"]):
                continue
            cost, time, at = least[used, i] + control["route_cost"], wide(0), np.uint32(DEPOT)
            for j in range(i + 1, size + 1):
                mode = modes[tour[j - 1]]
                cost += instance.cost[at, mode["entry"]] + mode["cost"]
                time, at = time + instance.time[at, mode["entry"]] + mode["time"], mode["exit"]
                if load_after[i] - load_after[j] > control["capacity"] or time > control["shift"]:
                    break
                total = cost + instance.cost[at, DEPOT]
                if total <= least[used + 1, j] and time + instance.time[at, DEPOT] <= control["shift"]:
                    least[used + 1, j], bench.cut[used + 1, j] = total, i
    end = size
    for used in range(vehicles, 0, -1):
        ends[used - 1], end = end, bench.cut[used, end]
    return least[vehicles, size]


@inner
def _fullest_route(instance: Instance, control: Any, tour: Array) -> tuple[int, int]:
    """Of all the routes that Split weighs, the bounds of the one with least room left; of those, least deadhead."""
    best, best_key = (wide(0), wide(0)), (0.0, 0.0)
    for first in range(len(tour)):
        load, time, deadhead, at = wide(0), wide(0), wide(0), np.uint32(DEPOT)
        for last in range(first, len(tour)):
            mode = instance.modes[tour[last]]
            load, deadhead = load + instance.tasks[mode["task"]]["load"], deadhead + instance.cost[at, mode["entry"]]
            time, at = time + instance.time[at, mode["entry"]] + mode["time"], mode["exit"]
            if load > control["capacity"] or time + instance.time[at, DEPOT] > control["shift"]:
                break
            key = max(load / control["capacity"], time / control["shift"]), -float(deadhead)
            if key > best_key:
                best, best_key = (first, last + 1), key
    return best


@kernel
def make_feasible(instance: Instance, bench: Bench, tour: Array, ends: Array) -> int:
    """Split; failing that, set the fullest route aside, tour the rest anew, and recur with a vehicle fewer.

    Returns the cost, or INFEASIBLE. The routes end at `ends` in the tour, which may have been reordered.
    """
    control, settled, cost = bench.control[0], wide(0), wide(0)
    for done in range(len(ends)):
        rest = tour[settled:]
        found = split(instance, bench, rest, ends[done:])
        if found != INFEASIBLE:
            for route in range(done, len(ends)):
                ends[route] += settled
            return cost + found
        if bench.sums[0] > (len(ends) - done) * float(control["capacity"]) or done + 1 == len(ends):
            break
        first, end = _fullest_route(instance, control, rest)
        for step in range(end - first):
            rest[step], rest[first + step] = rest[first + step], rest[step]
        cost += route_cost(instance, control, rest[: end - first])
        settled = ends[done] = settled + end - first
        construct(instance, bench, tour[settled:])
    return INFEASIBLE

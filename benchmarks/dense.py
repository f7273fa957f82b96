"""A Problem as the peers need it, and the judge of every solver's routes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem

_TIME_BITS = 24


@dataclass(frozen=True)
class Dense:
    """Node 0 is the depot, and node w + 1 is way w. Leaving a node includes serving its way."""

    problem: Problem
    cost: Array
    time: Array

    @classmethod
    def of(cls, problem: Problem) -> "Dense":
        modes = problem.modes
        cost, time = problem.graph.matrices(
            np.append(problem.start, modes["exit"]), np.append(problem.end, modes["entry"])
        )
        cost, time = cost + np.append(0, modes["cost"])[:, None], time + np.append(0, modes["time"])[:, None]
        for matrix in (cost, time):
            np.fill_diagonal(matrix, 0)
        return cls(problem, cost, time)

    @property
    def has_shift(self) -> bool:
        return self.problem.fleet.shift != UNLIMITED

    @property
    def vehicles(self) -> int:
        """Enough never to bind, and no more: spare vehicles slow both peers."""
        problem = self.problem
        work = problem.modes["time"][problem.first_mode[:-1]].sum()
        return int(max(1.2 * problem.loads.sum() / problem.fleet.capacity, 2 * work / problem.fleet.shift)) + 3


def verified_cost(problem: Problem, routes: list[list[int]]) -> int:
    """Re-cost routes of ways with scipy's shortest paths. Raises if they skip a task or break a limit."""
    graph, modes = problem.graph, problem.modes
    if sorted(modes["task"][np.concatenate(routes)]) != list(range(problem.size)):
        raise ValueError("tasks are not each served once")
    # Doubles hold cost and time together exactly, so of two equally cheap paths the quicker wins.
    weights = graph.costs * 2.0**_TIME_BITS + graph.times
    order = np.argsort(weights, kind="stable")
    kept = order[np.unique((graph.tails * graph.size + graph.heads)[order], return_index=True)[1]]
    links = sparse.csr_array((weights[kept], (graph.tails[kept], graph.heads[kept])), (graph.size,) * 2)

    def leg(source: int, target: int) -> int:
        limit = 1000 * 2.0**_TIME_BITS
        while np.isinf(weight := sparse.csgraph.dijkstra(links, indices=source, limit=limit)[target]):
            limit *= 8
        return int(weight)

    total = problem.base_cost
    for route in routes:
        served = modes[route]
        ends = zip([problem.start, *served["exit"]], [*served["entry"], problem.end], strict=True)
        cost, time = divmod(sum(leg(source, target) for source, target in ends if source != target), 2**_TIME_BITS)
        if problem.loads[served["task"]].sum() > problem.fleet.capacity:
            raise ValueError("a route is overloaded")
        if time + served["time"].sum() > problem.fleet.shift:
            raise ValueError("a route overruns the shift")
        total += cost + int(served["cost"].sum()) + problem.fleet.route_cost
    return total

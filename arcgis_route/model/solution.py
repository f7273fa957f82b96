"""What a solver answers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.model.problem import Problem, centre_of

COST, TIME = 0, 1


class Route(NamedTuple):
    ways: Array
    legs: Array  # [cost, time] of the deadhead before each way, and of the one after the last
    cost: int
    time: int
    load: int

    @classmethod
    def of(cls, problem: Problem, ways: Array, legs: Array) -> "Route":
        served = problem.ways[ways]
        cost, time = legs.sum(axis=0, dtype=np.int64).tolist()
        load = int(problem.loads[served["task"]].sum())
        return cls(ways, legs, cost + int(served["cost"].sum()), time + int(served["time"].sum()), load)


@dataclass(frozen=True)
class Solution:
    """Routes that serve every task. They may break the fleet's limits: see `excess`."""

    problem: Problem
    routes: list[Route]
    lower_bound: int | None = None  # on the cost of any solution, where a method proves one

    @property
    def cost(self) -> int:
        fixed = self.problem.base_cost + self.problem.fleet.route_cost * len(self.routes)
        return fixed + sum(route.cost for route in self.routes)

    @property
    def excess(self) -> float:
        """Overload and overtime, as shares of the capacity and the shift, summed over the routes."""
        capacity, shift = self.problem.fleet.capacity, self.problem.fleet.shift
        return sum(max(r.load / capacity - 1, 0) + max(r.time / shift - 1, 0) for r in self.routes)

    @cached_property
    def sprawl(self) -> float:
        """How far tasks lie from the centres of their routes, in units of cost."""
        if self.problem.sites is None:
            return 0
        total = 0.0
        for route in self.routes:
            sites = self.problem.sites[self.problem.ways["task"][route.ways]]
            x, y, _ = centre_of(sites)
            total += sites["pull"] @ ((sites["x"] - x) ** 2 + (sites["y"] - y) ** 2)
        return total

    def deadheads(self) -> list[list[Array]]:
        """For each route, the graph's edges along each of its legs."""
        problem = self.problem
        legs: list[tuple[int, int]] = []
        for route in self.routes:
            served = problem.ways[route.ways]
            sources, targets = (
                [problem.start, *served["exit"].tolist()],
                [*served["entry"].tolist(), problem.end],
            )
            legs += zip(sources, targets, strict=True)
        paths = iter(problem.graph.paths(legs))
        return [[next(paths) for _ in route.legs] for route in self.routes]

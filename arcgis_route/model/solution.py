"""What a solver answers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.dumps import DEPOT_MODE
from arcgis_route.model.problem import Problem, centre_of

COST, TIME = 0, 1
UNLOAD = -1  # among the edges of a path: the vehicle is emptied here


class Route(NamedTuple):
    modes: Array
    legs: Array  # [cost, time] of the deadhead before each way, and of the one after the last
    cost: int
    time: int
    trip_loads: tuple[int, ...]
    unloads: tuple[int, ...]  # the legs between two ways that go by a dump; with dumps, so does the last leg
    vehicle: int

    @classmethod
    def of(
        cls, problem: Problem, modes: Array, legs: Array, unloads: tuple[int, ...] = (), vehicle: int = 0
    ) -> "Route":
        """The legs named by `unloads` are worked out here."""
        served = problem.modes[modes]
        if unloads:
            legs, at = legs.copy(), np.array(unloads)
            legs[at] = problem.dump_legs.via(modes[at - 1], modes[at])[0]
        cost, time = (
            legs.sum(axis=0, dtype=np.int64) + np.array([served["cost"].sum(), served["time"].sum()])
        ).tolist()
        loads = np.add.reduceat(problem.loads[served["task"]], (0, *unloads))
        return cls(modes, legs, cost, time, tuple(loads.tolist()), unloads, vehicle)

    @classmethod
    def through(cls, problem: Problem, modes: Array) -> "Route":
        """The ways in this order, as one trip."""
        out, home = problem.depot_legs
        inner = problem.graph.between(problem.modes["exit"][modes[:-1]], problem.modes["entry"][modes[1:]])
        return cls.of(problem, modes, np.vstack([out[modes[0]], inner, home[modes[-1]]]))

    @property
    def load(self) -> int:
        return sum(self.trip_loads)

    def direct_legs(self, problem: Problem) -> Array:
        """The legs between its ways, as they would be with no unloading."""
        legs, at = self.legs.copy(), np.array(self.unloads, np.int64)
        legs[at] = problem.graph.between(
            problem.modes["exit"][self.modes[at - 1]], problem.modes["entry"][self.modes[at]]
        )
        return legs[1:-1]


@dataclass(frozen=True)
class Solution:
    """Routes that serve every task. They may break the fleet's limits: see `excess`."""

    problem: Problem
    routes: list[Route]
    lower_bound: int | None = None  # on the cost of any solution, where a method proves one

    @property
    def cost(self) -> int:
        vehicles = self.problem.fleet.vehicles
        return self.problem.base_cost + sum(int(vehicles[r.vehicle].price(r.cost, r.time)) for r in self.routes)

    @property
    def excess(self) -> float:
        """Overload and overtime, as shares of the capacity and the shift, summed over the routes."""
        fleet = self.problem.fleet
        overload = sum(max(load - fleet.vehicles[r.vehicle].capacity, 0) for r in self.routes for load in r.trip_loads)
        return overload / fleet.capacity + sum(max(route.time - fleet.shift, 0) for route in self.routes) / fleet.shift

    @cached_property
    def owners(self) -> Array:
        """Each task's route."""
        owners = np.empty(self.problem.size, np.int64)
        for number, route in enumerate(self.routes):
            owners[self.problem.modes["task"][route.modes]] = number
        return owners

    @cached_property
    def sprawl(self) -> float:
        """How far tasks lie from the centres of their routes, and the borders between routes, in units of cost."""
        total = 0.0
        if self.problem.sites is not None:
            for route in self.routes:
                sites = self.problem.sites[self.problem.modes["task"][route.modes]]
                x, y, _ = centre_of(sites)
                total += sites["pull"] @ ((sites["x"] - x) ** 2 + (sites["y"] - y) ** 2)
        if self.problem.borders is not None:
            pairs = self.problem.borders.tocoo()
            total += pairs.data[self.owners[pairs.row] != self.owners[pairs.col]].sum() / 2
        return total

    def parts(self) -> Array:
        """For each task, a label for the tasks of its route that it is joined to by `borders`."""
        assert self.problem.borders is not None
        pairs = self.problem.borders.tocoo()
        is_inner = self.owners[pairs.row] == self.owners[pairs.col]
        links = sparse.coo_array((pairs.data[is_inner], (pairs.row[is_inner], pairs.col[is_inner])), pairs.shape)
        return sparse.csgraph.connected_components(links.tocsr(), directed=False)[1]

    def deadheads(self) -> list[list[Array]]:
        """For each route, the graph's edges along each of its legs, with UNLOAD at each visit to a dump."""
        problem = self.problem
        legs: list[list[list[tuple[int, int]]]] = []
        for route in self.routes:
            served = problem.modes[route.modes]
            ends = zip([problem.start, *served["exit"].tolist()], [*served["entry"].tolist(), problem.end], strict=True)
            legs.append(own := [[pair] for pair in ends])
            if problem.dumps:
                at, modes = np.array([*route.unloads, len(served)]), np.append(route.modes, DEPOT_MODE)
                places = problem.dumps.places[problem.dump_legs.via(modes[at - 1], modes[at])[1]]
                for leg, place in zip(at, places.tolist(), strict=True):
                    own[leg] = [(own[leg][0][0], place), (place, own[leg][0][1])]
        paths = iter(problem.graph.paths([pair for own in legs for leg in own for pair in leg]))
        return [
            [next(paths) if len(leg) == 1 else np.concatenate([next(paths), [UNLOAD], next(paths)]) for leg in own]
            for own in legs
        ]

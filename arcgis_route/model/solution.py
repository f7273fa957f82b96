"""What a solver answers: routes, each a list of modes."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.dumps import DEPOT_MODE
from arcgis_route.model.problem import Problem, centre_of

# The columns of a leg, and the order of a graph's matrices.
COST = 0
TIME = 1

UNLOAD = -1  # among the edges of a path: the vehicle is emptied here


class Route(NamedTuple):
    """One crew's day: from the start, through some tasks, to the end. `of` and `through` work out its figures.

    A *leg* is the travel from one task to the next, which serves nothing. Leg i comes before mode i, and one more leg
    leads from the last mode to the end. A *trip* runs from one unload to the next.

    Attributes:
        modes: Indices into `Problem.modes`, in the order of service. There is at least one.
        legs: A row of [cost, time] for each leg, which includes any unload on it.
        cost: The sum over the legs and the modes. The vehicle's price is not in it.
        time: The sum over the legs and the modes, which the shift limits.
        trip_loads: The load of each trip, which the vehicle's capacity limits.
        unloads: The legs between two modes that pass through a dump, in order. If the problem has dumps the last leg
            does too, and is not listed.
        vehicle: The type of vehicle, as an index into `Fleet.vehicles`.
    """

    modes: Array
    legs: Array
    cost: int
    time: int
    trip_loads: tuple[int, ...]
    unloads: tuple[int, ...]
    vehicle: int

    @classmethod
    def of(
        cls, problem: Problem, modes: Array, legs: Array, unloads: tuple[int, ...] = (), vehicle: int = 0
    ) -> "Route":
        """The route with these modes and legs. The legs that `unloads` names are worked out here."""
        served = problem.modes[modes]
        if unloads:
            at = np.array(unloads)
            legs = legs.copy()
            legs[at] = problem.dump_legs.via(modes[at - 1], modes[at]).legs
        travel = legs.sum(axis=0, dtype=np.int64)
        cost = int(travel[COST] + served["cost"].sum())
        time = int(travel[TIME] + served["time"].sum())
        trip_loads = np.add.reduceat(problem.loads[served["task"]], (0, *unloads))
        return cls(modes, legs, cost, time, tuple(trip_loads.tolist()), unloads, vehicle)

    @classmethod
    def through(cls, problem: Problem, modes: Array) -> "Route":
        """The route that serves the modes in this order, as one trip."""
        out, home = problem.depot_legs
        between = problem.graph.between(problem.modes["exit"][modes[:-1]], problem.modes["entry"][modes[1:]])
        return cls.of(problem, modes, np.vstack([out[modes[0]], between, home[modes[-1]]]))

    @property
    def load(self) -> int:
        """The load of all its trips together."""
        return sum(self.trip_loads)

    def direct_legs(self, problem: Problem) -> Array:
        """The legs between its modes, as they would be with no unloading."""
        at = np.array(self.unloads, np.int64)
        exits = problem.modes["exit"][self.modes[at - 1]]
        entries = problem.modes["entry"][self.modes[at]]
        legs = self.legs.copy()
        legs[at] = problem.graph.between(exits, entries)
        return legs[1:-1]


@dataclass(frozen=True)
class Solution:
    """Routes that together serve every task once. They may break the fleet's limits: see `excess`.

    Attributes:
        problem: What they answer.
        routes: One for each crew that goes out.
        lower_bound: A cost that no solution can be below, if the method proves one.
        untidy_time: The time of all routes together with no regard for their shape, if the method has measured it.
    """

    problem: Problem
    routes: list[Route]
    lower_bound: int | None = None
    untidy_time: int | None = field(default=None, kw_only=True)

    @property
    def cost(self) -> int:
        """What solvers minimise: the price of each route with its vehicle, and the problem's base cost."""
        vehicles = self.problem.fleet.vehicles
        prices = (int(vehicles[route.vehicle].price(route.cost, route.time)) for route in self.routes)
        return self.problem.base_cost + sum(prices)

    @property
    def excess(self) -> float:
        """Overload and overtime, as shares of the capacity and the shift. It is 0 if all routes keep to both."""
        fleet = self.problem.fleet
        overload = 0
        overtime = 0
        for route in self.routes:
            capacity = fleet.vehicles[route.vehicle].capacity
            overload += sum(max(load - capacity, 0) for load in route.trip_loads)
            overtime += max(route.time - fleet.shift, 0)
        return overload / fleet.capacity + overtime / fleet.shift

    @cached_property
    def owners(self) -> Array:
        """For each task, the index of the route that serves it."""
        owners = np.empty(self.problem.size, np.int64)
        for number, route in enumerate(self.routes):
            owners[self.problem.modes["task"][route.modes]] = number
        return owners

    @cached_property
    def sprawl(self) -> float:
        """Distances from the routes' centres, trespass, borders and changes of street, in units of cost.

        It steers the search toward compact territories, and is no part of `cost`.
        """
        total = 0.0
        if self.problem.sites is not None:
            for route in self.routes:
                sites = self.problem.sites[self.problem.modes["task"][route.modes]]
                centre = centre_of(sites)
                total += sites["pull"] @ ((sites["x"] - centre.x) ** 2 + (sites["y"] - centre.y) ** 2)
        if self.problem.fences is not None:
            total += self.problem.fences.total([self.problem.modes["task"][route.modes] for route in self.routes])
        if self.problem.borders is not None:
            pairs = self.problem.borders.tocoo()
            is_parted = self.owners[pairs.row] != self.owners[pairs.col]
            total += pairs.data[is_parted].sum() / 2  # the matrix has each pair twice
        if self.problem.streets is not None:
            total += self.problem.streets.change_cost * sum(self._street_changes(route) for route in self.routes)
        return total

    def _street_changes(self, route: Route) -> int:
        assert self.problem.streets is not None
        streets = self.problem.streets.of_task[self.problem.modes["task"][route.modes]]
        is_change = streets[1:] != streets[:-1]
        is_change[np.array(route.unloads, np.int64) - 1] = False
        return int(is_change.sum())

    def parts(self) -> Array:
        """For each task, a label that it shares with the tasks of its route that `borders` join it to."""
        assert self.problem.borders is not None
        pairs = self.problem.borders.tocoo()
        is_inner = self.owners[pairs.row] == self.owners[pairs.col]
        links = sparse.coo_array((pairs.data[is_inner], (pairs.row[is_inner], pairs.col[is_inner])), pairs.shape)
        _, labels = sparse.csgraph.connected_components(links.tocsr(), directed=False)
        return labels

    def deadheads(self) -> list[list[Array]]:
        """For each route, the graph's edges along each of its legs, with UNLOAD at each visit to a dump."""
        routes = [_places_of_legs(self.problem, route) for route in self.routes]
        # The graph is asked for all the paths at once, so that those which share an end share a search.
        pairs = [pair for legs in routes for places in legs for pair in pairwise(places)]
        paths = iter(self.problem.graph.paths(pairs))

        def edges_along(places: list[int]) -> Array:
            has_unload = len(places) > 2
            if has_unload:
                return np.concatenate([next(paths), [UNLOAD], next(paths)])
            return next(paths)

        return [[edges_along(places) for places in legs] for legs in routes]


def _places_of_legs(problem: Problem, route: Route) -> list[list[int]]:
    """For each leg, the place where it begins, that of its dump if it has one, and the place where it ends."""
    served = problem.modes[route.modes]
    sources = [problem.start, *served["exit"].tolist()]
    targets = [*served["entry"].tolist(), problem.end]
    legs = [[source, target] for source, target in zip(sources, targets, strict=True)]
    if problem.dumps:
        unloads = np.array([*route.unloads, len(served)])
        modes = np.append(route.modes, DEPOT_MODE)
        choice = problem.dump_legs.via(modes[unloads - 1], modes[unloads]).choice
        for leg, place in zip(unloads, problem.dumps.places[choice].tolist(), strict=True):
            legs[leg].insert(1, place)
    return legs

"""What a solver answers: routes, each a list of modes."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.costing import Chain, Course, places_of_legs
from arcgis_route.model.dumps import DEPOT_MODE
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Problem, centre_of
from arcgis_route.model.route import COST, TIME, Route, unloads_among
from arcgis_route.model.timetable import Timetable

__all__ = ["COST", "MISSED", "TIME", "UNLOAD", "Route", "Solution"]

UNLOAD = -1  # among the edges of a path: the vehicle is emptied here
MISSED = -1  # the owner of a task that no route serves

_LATENESS_WEIGHT = 0.1  # against overtime: late work can be left out, and a day that is too long cannot be driven


@dataclass(frozen=True)
class Solution:
    """Routes that together serve every task once. They may break the fleet's limits: see `excess`.

    Attributes:
        problem: What they answer.
        routes: One for each crew that goes out.
        lower_bound: A cost that no solution can be below, if the method proves one.
        untidy_time: The time of all routes together with no regard for their shape, if the method has measured it.
        missed: The tasks that no route serves, in order, because they could not be served in time.
    """

    problem: Problem
    routes: list[Route]
    lower_bound: int | None = None
    untidy_time: int | None = field(default=None, kw_only=True)
    missed: tuple[int, ...] = field(default=(), kw_only=True)

    @property
    def cost(self) -> int:
        """What solvers minimise: the price of each route with its vehicle, and the problem's base cost."""
        vehicles = self.problem.fleet.vehicles
        prices = (int(vehicles[route.vehicle].price(route.cost, route.time)) for route in self.routes)
        return self.problem.base_cost + sum(prices)

    @property
    def excess(self) -> float:
        """How far the routes break the limits, as shares of those. It is 0 if they keep to all."""
        fleet = self.problem.fleet
        overload = 0
        overtime = 0
        for route in self.routes:
            capacity = fleet.vehicles[route.vehicle].capacity
            overload += sum(max(load - capacity, 0) for load in route.trip_loads)
            overtime += max(route.time - fleet.shift, 0)
        further = sum(route.overflow + route.barred for route in self.routes)
        late = sum(route.lateness / max(route.time, 1) for route in self.routes if route.lateness)
        return overload / fleet.capacity + overtime / fleet.shift + further + _LATENESS_WEIGHT * late

    @property
    def lateness(self) -> int:
        return sum(route.lateness for route in self.routes)

    @cached_property
    def owners(self) -> Array:
        """For each task, the index of the route that serves it, or MISSED."""
        owners = np.full(self.problem.size, MISSED)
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

    def timetable(self, route: Route) -> Timetable:
        """When one of the routes of a rich problem is where."""
        course = Course(self.problem, route.modes, route.unloads, route.vehicle)
        return course.timetable(route.legs, route.dumps, route.break_leg)

    def without(self, tasks: Array | list[int]) -> "Solution":
        """The solution with these tasks missed too. A route that has no others is gone."""
        problem = self.problem
        routes = []
        for route in self.routes:
            is_kept = ~np.isin(problem.modes["task"][route.modes], tasks)
            if is_kept.all():
                routes.append(route)
            elif is_kept.any():
                unloads = unloads_among(is_kept, route.unloads)
                routes.append(Route.through(problem, route.modes[is_kept], route.vehicle, unloads))
        missed = tuple(np.union1d(self.missed, tasks).astype(np.int64).tolist())
        return replace(self, routes=routes, missed=missed)

    def deadheads(self) -> list[list[Array]]:
        """For each route, its graph's edges along each of its legs, with UNLOAD at each visit to a dump."""
        problem = self.problem
        bases = [problem.base(route.vehicle, on_any_street=route.barred > 0) for route in self.routes]
        routes = [
            places_of_legs(base, problem, route.modes, _chains_by_leg(problem, route))
            for base, route in zip(bases, self.routes, strict=True)
        ]
        # A graph is asked for all its paths at once, so that those which share an end share a search.
        drives: dict[Graph, list[tuple[int, int]]] = defaultdict(list)
        for base, legs in zip(bases, routes, strict=True):
            drives[base.graph] += [drive for leg in legs for drive in leg]
        paths = {graph: iter(graph.paths(own)) for graph, own in drives.items()}

        def edges_along(leg: list[tuple[int, int]], graph: Graph) -> Array:
            edges = next(paths[graph])
            for _ in leg[1:]:
                edges = np.concatenate([edges, [UNLOAD], next(paths[graph])])
            return edges

        return [[edges_along(leg, base.graph) for leg in legs] for base, legs in zip(bases, routes, strict=True)]


def _chains_by_leg(problem: Problem, route: Route) -> dict[int, Chain]:
    if not problem.dumps:
        return {}
    legs = np.array([*route.unloads, len(route.modes)])
    chains = route.dumps
    if not chains:
        modes = np.append(route.modes, DEPOT_MODE)
        chains = tuple((row,) for row in problem.dump_legs.via(modes[legs - 1], modes[legs]).choice.tolist())
    return dict(zip(legs.tolist(), chains, strict=True))

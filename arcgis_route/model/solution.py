"""What a solver answers: routes, each a list of modes."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.costing import Chain, Course, places_of_legs
from arcgis_route.model.dumps import DEPOT_MODE
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import Problem, centre_of
from arcgis_route.model.timetable import NO_BREAK, Timetable

# The columns of a leg, and the order of a graph's matrices.
COST = 0
TIME = 1

UNLOAD = -1  # among the edges of a path: the vehicle is emptied here
MISSED = -1  # the owner of a task that no route serves

_LATENESS_WEIGHT = 0.1  # against overtime: late work can be left out, and a day that is too long cannot be driven


class Route(NamedTuple):
    """One crew's day: from the start, through some tasks, to the end. `of` and `through` work out its figures.

    A *leg* is the travel from one task to the next, which serves nothing. Leg i comes before mode i, and one more leg
    leads from the last mode to the end. A *trip* runs from one unload to the next.

    Attributes:
        modes: Indices into `Problem.modes`, in the order of service. There is at least one.
        legs: A row of [cost, time] for each leg, which includes any unload on it.
        cost: The sum over the legs and the modes, and the cost of waiting. The vehicle's price is not in it.
        time: The sum over the legs and the modes and the waits, which the shift limits. The break is not in it.
        trip_loads: The load of each trip, which the vehicle's capacity limits.
        unloads: The legs between two modes that pass through a dump, in order. If the problem has dumps the last leg
            does too, and is not listed.
        vehicle: The type of vehicle, as an index into `Fleet.vehicles`.
        dumps: For each unload, the last too, the rows of `Dumps` that it visits. This and the following fields are
            set only if the problem is rich.
        break_leg: The drive of its timetable on which the crew rests, or NO_BREAK.
        waiting: For windows, for dumps to open, and for the break.
        lateness: By how much it misses windows and hours, in all.
        overflow: Its loads beyond the vehicle's `more_capacities` and `day_limits`, as shares of those.
        barred: How many of its modes and unloads the vehicle may not make.
    """

    modes: Array
    legs: Array
    cost: int
    time: int
    trip_loads: tuple[int, ...]
    unloads: tuple[int, ...]
    vehicle: int
    dumps: tuple[Chain, ...] = ()
    break_leg: int = NO_BREAK
    waiting: int = 0
    lateness: int = 0
    overflow: float = 0
    barred: int = 0

    @classmethod
    def of(
        cls, problem: Problem, modes: Array, legs: Array, unloads: tuple[int, ...] = (), vehicle: int = 0
    ) -> "Route":
        """The route with these modes and legs. The legs that `unloads` names are worked out here.

        In a rich problem so are the first and the last, and all the others if vehicles have graphs of their own.
        """
        if problem.is_rich:
            has_one_graph = all(each.graph is None for each in problem.fleet.vehicles)
            return cls.rich(problem, modes, legs[1:-1] if has_one_graph else None, unloads, vehicle)
        if unloads:
            at = np.array(unloads)
            legs = legs.copy()
            legs[at] = problem.dump_legs.via(modes[at - 1], modes[at]).legs
        return cls.summed(problem, modes, legs, unloads, vehicle)

    @classmethod
    def through(cls, problem: Problem, modes: Array, vehicle: int = 0, unloads: tuple[int, ...] = ()) -> "Route":
        """The route that serves the modes in this order."""
        if problem.is_rich:
            return cls.rich(problem, modes, None, unloads, vehicle)
        out, home = problem.depot_legs
        between = problem.graph.between(problem.modes["exit"][modes[:-1]], problem.modes["entry"][modes[1:]])
        return cls.of(problem, modes, np.vstack([out[modes[0]], between, home[modes[-1]]]), unloads, vehicle)

    @classmethod
    def summed(
        cls, problem: Problem, modes: Array, legs: Array, unloads: tuple[int, ...] = (), vehicle: int = 0
    ) -> "Route":
        """The sums of these very legs and modes, with no regard for the clock. It suits a stretch with no depot."""
        served = problem.modes[modes]
        travel = legs.sum(axis=0, dtype=np.int64)
        cost = int(travel[COST] + served["cost"].sum())
        time = int(travel[TIME] + served["time"].sum())
        trip_loads = np.add.reduceat(problem.loads[served["task"]], (0, *unloads))
        return cls(modes, legs, cost, time, tuple(trip_loads.tolist()), unloads, vehicle)

    @classmethod
    def rich(
        cls, problem: Problem, modes: Array, inner_legs: Array | None, unloads: tuple[int, ...], vehicle: int
    ) -> "Route":
        """A route of a rich problem. `inner_legs` lead from each mode straight to the next, in the vehicle's graph."""
        course = Course(problem, modes, unloads, vehicle)
        if inner_legs is None or course.barred:
            inner_legs = course.inner_legs()
        figures = course.figures(inner_legs)
        route = cls.summed(problem, modes, figures.legs, unloads, vehicle)
        wait_cost = problem.clock.wait_cost if problem.clock else 0
        return route._replace(
            cost=route.cost + int(wait_cost * figures.waiting),
            time=route.time + figures.waiting,
            overflow=course.overflow,
            barred=course.barred,
            **figures._asdict(),
        )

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


def unloads_among(is_kept: Array, unloads: tuple[int, ...]) -> tuple[int, ...]:
    """A route's unloads once it has lost some modes, and the trips that this empties."""
    kept_before = offsets(is_kept)
    return tuple(sorted(set(kept_before[list(unloads)].tolist()) - {0, kept_before[-1]}))


def _chains_by_leg(problem: Problem, route: Route) -> dict[int, Chain]:
    if not problem.dumps:
        return {}
    legs = np.array([*route.unloads, len(route.modes)])
    chains = route.dumps
    if not chains:
        modes = np.append(route.modes, DEPOT_MODE)
        chains = tuple((row,) for row in problem.dump_legs.via(modes[legs - 1], modes[legs]).choice.tolist())
    return dict(zip(legs.tolist(), chains, strict=True))

"""What a solver is asked: tasks to serve, a graph to travel on, and a fleet.

Everything here is a number. For streets, costs and times are in tenths of a second and loads in hundredths of a
kilogram; a research instance has its own units. A solver knows nothing of either.
"""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.base import Base
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.clock import Clock
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.dumps import DumpLegs, Dumps
from arcgis_route.model.fences import Fences
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.graph import Graph

# A mode is one direction of serving a task. A street that can be served from either end is a task with two.
MODE = np.dtype(
    [
        ("task", "i4"),  # the task that it serves
        ("entry", "i4"),  # the place where the service begins
        ("exit", "i4"),  # the place where it ends
        ("cost", "i8"),  # of the service, with the travel from entry to exit
        ("time", "i8"),  # likewise
    ],
    align=True,
)

# Where a task lies, for keeping routes compact.
SITE = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("pull", "f8"),  # times the task's squared distance from its route's centre, this is what it adds to the sprawl
    ]
)

# Values of `Junctions.awkwardness`.
U_TURN = 10
CROSSING = 1


class Centre(NamedTuple):
    """The one site that pulls as several do together. It can be stored as a SITE."""

    x: float
    y: float
    pull: float


def centre_of(sites: Array) -> Centre:
    """The mean position of the sites, weighted by their pulls, and the sum of the pulls."""
    pull = float(sites["pull"].sum())
    divisor = pull or 1
    x = float(sites["x"] @ sites["pull"]) / divisor
    y = float(sites["y"] @ sites["pull"]) / divisor
    return Centre(x, y, pull)


class Junctions(NamedTuple):
    """Where turns have costs, a junction is several places, and the edges between them are its turns."""

    of_place: Array  # for each place, the number of its junction
    is_turn: Array  # for each edge, whether it is a turn and not a street
    awkwardness: Array  # for each edge: it decides between tours of the same cost


class Streets(NamedTuple):
    """Which tasks are of one street, so that a route can finish that before it begins another.

    The search prices legs by their places, so tasks of different streets must not begin or end at the same one.
    """

    of_task: Array  # a label for each
    change_cost: int  # what a leg from one street straight to another adds to the sprawl


class DepotLegs(NamedTuple):
    """For each mode, a row of [cost, time] at either end of a route."""

    out: Array  # from the start to the mode
    home: Array  # from the mode to the end, with an unload if the problem has dumps


class Part(NamedTuple):
    """Some of a problem's tasks, as a problem of their own."""

    problem: "Problem"
    mode_numbers: Array  # for each of its modes, the number in the whole problem


@dataclass(frozen=True, eq=False)
class Problem:
    """Serve each task once, in one of its modes, at the least cost that keeps to the fleet's limits.

    Tasks are numbered from 0. Every mode can reach every other, and lies on a path from `start` to `end`. Only a
    calendar at one link a day may have parts that cannot reach each other.

    Attributes:
        graph: The places, and the edges on which crews travel between tasks.
        modes: An array of MODE, sorted by task. Each task has at least one. A route is a list of indices into it.
        loads: For each task, what it adds to the vehicle.
        fleet: The vehicles, and the limits on their routes.
        start: The place where every route begins, or NONE if each begins at its first task.
        end: The place where every route ends, or NONE if each ends at its last task.
        base_cost: A cost that no choice changes, which is added to that of every solution.
        sites: An array of SITE with a row for each task, if routes are to be compact territories.
        fences: What tasks pay for lying within another route's territory, if those are to keep apart. It needs `sites`.
        borders: A symmetric matrix of what two neighbouring tasks add to the sprawl by being in different routes.
            It also says which tasks touch, for a fleet whose routes must be `connected`.
        ties: A label for each task. Those with the same label belong in one route, as the kerbs of a street do.
            `borders` says what parting them costs; the labels let a search move them together.
        streets: The street of each task, if streets are to be finished in one go.
        dumps: Where vehicles unload. With dumps, the capacity limits each trip, and a route unloads before it ends.
            Without them, a route is one trip.
        service_cost: How much of the modes' costs, over all the tasks, is work and not travel.
        positions: A row of x and y for each task, and then one for the depot, for the methods that need geometry.
        junctions: Which places make up each junction, if the graph has edges for turns.
        pinned: Marks the tasks that `improve` must leave in the route that they are in.
        calendar: With one, tasks are served again and again, and the answer is a `Schedule`.
        clock: With one, tasks, dumps and depots may have hours, and routes a break.
        more_loads: [task, dimension]: what else fills a vehicle until it unloads, such as volume or one stream.
        tallies: [task, dimension]: what counts toward the limits on a whole route, such as stops.
        allowed: [type of vehicle, mode]: whether that type may serve it. The others may be out of the type's reach.
    """

    graph: Graph
    modes: Array
    loads: Array
    fleet: Fleet
    start: int = NONE
    end: int = NONE
    base_cost: int = 0
    sites: Array | None = None
    borders: sparse.csr_array | None = None
    dumps: Dumps | None = None
    service_cost: int = 0
    positions: Array | None = None
    junctions: Junctions | None = None
    calendar: Calendar | None = None
    fences: Fences | None = None
    ties: Array | None = None
    streets: Streets | None = None
    pinned: Array | None = None
    clock: Clock | None = None
    more_loads: Array | None = None
    tallies: Array | None = None
    allowed: Array | None = None

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.loads)

    @property
    def is_rich(self) -> bool:
        """Whether it has a clock, further loads, or vehicles that differ in where they may go."""
        extras = (self.clock, self.more_loads, self.tallies, self.allowed)
        return self.fleet.has_own_bases or any(extra is not None for extra in extras)

    @property
    def is_one_tour(self) -> bool:
        """Whether this is a postman problem: one route from a given start to a given end, with no limit to keep."""
        fleet = self.fleet
        has_limit = fleet.capacity != UNLIMITED or fleet.shift != UNLIMITED
        if has_limit or fleet.mix or self.dumps or self.is_rich:
            return False
        return fleet.most_routes == 1 and NONE not in (self.start, self.end)

    @cached_property
    def first_mode(self) -> Array:
        """The number of each task's first mode, followed by the number of modes.

        So the modes of a task run from `first_mode[task]` up to `first_mode[task + 1]`.
        """
        return offsets(np.bincount(self.modes["task"], minlength=self.size))

    @cached_property
    def depot_legs(self) -> DepotLegs:
        """What it takes to begin a route with each mode, and to end one with it, from the depot that suits it best."""
        if not self.fleet.has_own_bases:
            base = self._base(self.graph, self.start, self.end)
            return DepotLegs(base.out, base.home)
        bases = [self.base(kind, on_any_street=True) for kind in range(len(self.fleet.vehicles))]
        outs = np.stack([base.out for base in bases])
        homes = np.stack([base.home for base in bases])
        nearest = (outs + homes)[..., 0].argmin(axis=0)
        modes = np.arange(len(self.modes))
        return DepotLegs(outs[nearest, modes], homes[nearest, modes])

    @property
    def dump_legs(self) -> DumpLegs:
        """What it takes to unload between any two modes. Only a problem with dumps has this."""
        return self._base(self.graph, self.start, self.end).dump_legs

    def base(self, kind: int, on_any_street: bool = False) -> Base:
        """The graph and the depots of this type of vehicle."""
        vehicle = self.fleet.vehicles[kind]
        graph = self.graph if on_any_street or vehicle.graph is None else vehicle.graph
        start = self.start if vehicle.start is None else vehicle.start
        end = self.end if vehicle.end is None else vehicle.end
        return self._base(graph, start, end)

    def _base(self, graph: Graph, start: int, end: int) -> Base:
        key = (graph, start, end)
        if key not in self._bases:
            self._bases[key] = Base(graph, start, end, self.modes, self.dumps)
        return self._bases[key]

    @cached_property
    def _bases(self) -> dict[tuple[Graph, int, int], Base]:
        return {}

    def with_fleet(self, fleet: Fleet) -> "Problem":
        """A copy with another fleet. Unlike `dataclasses.replace`, it keeps the distances worked out so far."""
        other = copy(self)
        vars(other)["fleet"] = fleet
        return other

    def loosened(self, share: float) -> "Problem":
        """A copy in which distance from a route's centre, and trespass, cost this share of what they do here."""
        if self.sites is None:
            return self
        other = copy(self)
        sites = self.sites.copy()
        sites["pull"] *= share
        vars(other).update(sites=sites, fences=self.fences.scaled(share) if self.fences else None)
        return other

    def shapeless(self) -> "Problem":
        """A copy in which routes may have any shape."""
        other = copy(self)
        vars(other).update(sites=None, fences=None, borders=None, ties=None, streets=None)
        return other

    def with_clock(self, clock: Clock) -> "Problem":
        """A copy with other hours, which keeps the distances worked out so far."""
        other = copy(self)
        vars(other)["clock"] = clock
        return other

    def part(self, tasks: Array, fleet: Fleet) -> Part:
        """The problem of serving only these tasks, which must be sorted, in routes of any shape.

        It has the same graph, depot and dumps.
        """
        mode_numbers = np.flatnonzero(np.isin(self.modes["task"], tasks))
        modes = self.modes[mode_numbers]
        modes["task"] = np.searchsorted(tasks, modes["task"])
        problem = Problem(
            self.graph,
            modes,
            self.loads[tasks],
            fleet,
            self.start,
            self.end,
            dumps=self.dumps,
            service_cost=self.service_cost * len(tasks) // self.size,
            clock=self.clock.only(tasks) if self.clock else None,
            more_loads=_rows(self.more_loads, tasks),
            tallies=_rows(self.tallies, tasks),
            allowed=None if self.allowed is None else self.allowed[:, mode_numbers],
        )
        return Part(problem, mode_numbers)

    def shaped_part(self, tasks: Array) -> Part:
        """As `part`, with the same fleet, and all that is asked of the routes' shape."""
        part, mode_numbers = self.part(tasks, self.fleet)
        shaped = replace(
            part,
            sites=_rows(self.sites, tasks),
            fences=self.fences.only(tasks) if self.fences else None,
            borders=None if self.borders is None else self.borders[tasks][:, tasks],
            ties=_rows(self.ties, tasks),
            streets=self.streets._replace(of_task=self.streets.of_task[tasks]) if self.streets else None,
            positions=_rows(self.positions, np.append(tasks, -1)),
            junctions=self.junctions,
            pinned=_rows(self.pinned, tasks),
        )
        return Part(shaped, mode_numbers)


def _rows(table: Array | None, rows: Array) -> Array | None:
    return None if table is None else table[rows]

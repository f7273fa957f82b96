"""What a solver is asked."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.dijkstra import IN, NONE, OUT
from arcgis_route.model.dumps import DEPOT_MODE, DumpLegs, Dumps
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.graph import Graph

# One way of serving a task: the places where it begins and ends, and what it takes.
MODE = np.dtype([("task", "i4"), ("entry", "i4"), ("exit", "i4"), ("cost", "i8"), ("time", "i8")], align=True)

# Where a task lies. It adds `pull` times its squared distance from its route's centre to the sprawl.
SITE = np.dtype([("x", "f8"), ("y", "f8"), ("pull", "f8")])


def centre_of(sites: Array) -> tuple[float, float, float]:
    """The one site that pulls as these do together."""
    pull = float(sites["pull"].sum())
    return float(sites["x"] @ sites["pull"]) / (pull or 1), float(sites["y"] @ sites["pull"]) / (pull or 1), pull


U_TURN, CROSSING = 10, 1  # how awkward they are


class Junctions(NamedTuple):
    """Where turns have costs, a junction is several places, and the edges between them are its turns."""

    of_place: Array
    is_turn: Array  # for each edge
    awkwardness: Array  # for each edge: decides between tours of the same cost


@dataclass(frozen=True, eq=False)
class Problem:
    """Serve each task once, in one of its ways.

    `ways` is sorted by task. Every way can reach every other, and lies between `start` and `end`;
    NONE for either lets routes begin or end anywhere.
    """

    graph: Graph
    modes: Array
    loads: Array
    fleet: Fleet
    start: int = NONE
    end: int = NONE
    base_cost: int = 0  # the part of the cost that no choice changes
    sites: Array | None = None  # if routes are to be compact territories
    borders: sparse.csr_array | None = None  # symmetric: what neighbouring tasks add by being in different routes
    dumps: Dumps | None = None  # then capacity limits each trip, and a route unloads before it ends
    service_cost: int = 0  # the part of the ways' costs that is not travel
    positions: Array | None = None  # x and y of each task, and then of the depot
    junctions: Junctions | None = None
    calendar: Calendar | None = None  # then tasks are served again and again, and the answer is a Schedule

    @property
    def size(self) -> int:
        return len(self.loads)

    @property
    def is_one_tour(self) -> bool:
        """Whether this is a postman problem: one route from a given start to a given end, with no limit to keep."""
        fleet = self.fleet
        has_limit = fleet.capacity != UNLIMITED or fleet.shift != UNLIMITED
        if has_limit or fleet.mix or self.dumps:
            return False
        return fleet.most_routes == 1 and NONE not in (self.start, self.end)

    @cached_property
    def first_mode(self) -> Array:
        return offsets(np.bincount(self.modes["task"], minlength=self.size))

    @cached_property
    def depot_legs(self) -> tuple[Array, Array]:
        """For each way, [cost, time] from the start to it, and from it to the end."""
        out = self.graph.distances(self.start, OUT)[self.modes["entry"]]
        if self.dumps:
            return out, self.dump_legs.via(np.arange(len(self.modes)), DEPOT_MODE)[0]
        return out, self.graph.distances(self.end, IN)[self.modes["exit"]]

    @cached_property
    def dump_legs(self) -> DumpLegs:
        assert self.dumps
        exits, entries = np.append(self.modes["exit"], self.start), np.append(self.modes["entry"], self.end)
        return DumpLegs(self.graph, self.dumps, exits, entries)

    def with_fleet(self, fleet: Fleet) -> "Problem":
        """A copy that keeps the distances worked out so far."""
        other = copy(self)
        vars(other)["fleet"] = fleet
        return other

    def part(self, tasks: Array, fleet: Fleet) -> tuple["Problem", Array]:
        """The problem of some sorted tasks alone, and the number here of each of its ways."""
        numbers = np.flatnonzero(np.isin(self.modes["task"], tasks))
        modes = self.modes[numbers]
        modes["task"] = np.searchsorted(tasks, modes["task"])
        part = Problem(self.graph, modes, self.loads[tasks], fleet, self.start, self.end, dumps=self.dumps)
        return replace(part, service_cost=self.service_cost * len(tasks) // self.size), numbers

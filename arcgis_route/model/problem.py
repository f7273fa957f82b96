"""What a solver is asked."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arcgis_route.arrays import Array, offsets
from arcgis_route.model.dijkstra import IN, NONE, OUT
from arcgis_route.model.graph import Graph

UNLIMITED = 1 << 60

# One way of serving a task: the places where it begins and ends, and what it takes.
WAY = np.dtype([("task", "i4"), ("entry", "i4"), ("exit", "i4"), ("cost", "i8"), ("time", "i8")], align=True)

# Where a task lies. It adds `pull` times its squared distance from its route's centre to the sprawl.
SITE = np.dtype([("x", "f8"), ("y", "f8"), ("pull", "f8")])


def centre_of(sites: Array) -> tuple[float, float, float]:
    """The one site that pulls as these do together."""
    pull = float(sites["pull"].sum())
    return float(sites["x"] @ sites["pull"]) / (pull or 1), float(sites["y"] @ sites["pull"]) / (pull or 1), pull


@dataclass(frozen=True)
class Fleet:
    """The limits on routes, and how many there are to be."""

    capacity: int = UNLIMITED
    shift: int = UNLIMITED
    most_routes: int | None = None
    route_cost: int = 0
    fewest: bool = False  # first find the fewest routes that keep to the limits
    even: bool = False  # use every route, and prefer similar durations
    longest_over_mean: float | None = None  # with `even`: a ceiling that ranks above cost


@dataclass(frozen=True, eq=False)
class Problem:
    """Serve each task once, in one of its ways.

    `ways` is sorted by task. Every way can reach every other, and lies between `start` and `end`;
    NONE for either lets routes begin or end anywhere.
    """

    graph: Graph
    ways: Array
    loads: Array
    fleet: Fleet
    start: int = NONE
    end: int = NONE
    base_cost: int = 0  # the part of the cost that no choice changes
    sites: Array | None = None  # if routes are to be compact territories

    @property
    def size(self) -> int:
        return len(self.loads)

    @cached_property
    def first_way(self) -> Array:
        return offsets(np.bincount(self.ways["task"], minlength=self.size))

    @cached_property
    def depot_legs(self) -> tuple[Array, Array]:
        """For each way, [cost, time] from the start to it, and from it to the end."""
        out = self.graph.distances(self.start, OUT)[self.ways["entry"]]
        return out, self.graph.distances(self.end, IN)[self.ways["exit"]]

    def part(self, tasks: Array, fleet: Fleet) -> tuple["Problem", Array]:
        """The problem of some sorted tasks alone, and the number here of each of its ways."""
        numbers = np.flatnonzero(np.isin(self.ways["task"], tasks))
        ways = self.ways[numbers]
        ways["task"] = np.searchsorted(tasks, ways["task"])
        return replace(self, ways=ways, loads=self.loads[tasks], fleet=fleet, base_cost=0, sites=None), numbers

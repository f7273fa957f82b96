"""The directed graph that crews travel on between tasks."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import (
    IN,
    NONE,
    OUT,
    TIME_BITS,
    TIME_MASK,
    UNREACHED,
    Lists,
    Sweep,
    empty_lists,
    link_all,
    search,
    trace,
)
from arcgis_route.model.hierarchy import Hierarchy, Matrices

_PAIRS_AT_ONCE = 200  # `between` works out a square matrix of this size for its diagonal
_FIRST_PATH_ROOM = 1024  # edges


class _Fan(NamedTuple):
    """Paths that one search finds: all from the hub (OUT), or all to it (IN)."""

    direction: int
    hub: int


@dataclass(frozen=True, eq=False)
class Graph:
    """Directed edges between *places*, which are numbered from 0.

    The best path is the cheapest, and of those the quickest. Costs and times are integers, so sums are exact.

    Attributes:
        size: The number of places.
        tails: For each edge, the place where it begins.
        heads: For each edge, the place where it ends.
        costs: For each edge, what paths and routes minimise.
        times: For each edge, what it takes of a shift.
        is_closed: For each edge, whether no path may use it.
    """

    size: int
    tails: Array
    heads: Array
    costs: Array
    times: Array
    is_closed: Array | None = None

    def without(self, is_closed: Array) -> "Graph":
        """The graph for a vehicle that may not use some edges. Places and edges keep their numbers."""
        return replace(self, is_closed=is_closed)

    @cached_property
    def components(self) -> Array:
        """For each place, the label of the set of places that it can both reach and be reached from."""
        edges = slice(None) if self.is_closed is None else ~self.is_closed
        tails = self.tails[edges]
        links = sparse.coo_array((np.ones(len(tails)), (tails, self.heads[edges])), (self.size, self.size))
        _, labels = sparse.csgraph.connected_components(links.tocsr(), connection="strong")
        return labels

    @cached_property
    def hierarchy(self) -> Hierarchy:
        """The index that makes `matrices` quick."""
        return Hierarchy(self._lists)

    def prepare(self) -> None:
        """Build the index for `matrices`, before several threads ask for it at once."""
        _ = self.hierarchy

    def matrices(self, sources: Array, targets: Array) -> Matrices:
        """Cost and time from each source to each target, or FAR where there is no path.

        NONE is a place that is free to reach and to leave.
        """
        matrices = self.hierarchy.matrices(np.maximum(sources, 0), np.maximum(targets, 0), self._time_differs)
        for matrix in matrices:
            matrix[sources == NONE] = 0
            matrix[:, targets == NONE] = 0
        return matrices

    def between(self, sources: Array, targets: Array) -> Array:
        """A row of [cost, time] from each source to its own target."""
        legs = np.zeros((len(sources), 2), np.int64)
        apart = np.flatnonzero(sources != targets)
        for first in range(0, len(apart), _PAIRS_AT_ONCE):
            pairs = apart[first : first + _PAIRS_AT_ONCE]
            cost, time = self.matrices(sources[pairs], targets[pairs])
            legs[pairs] = np.column_stack([cost.diagonal(), time.diagonal()])
        return legs

    def distances(self, place: int, direction: int) -> Array:
        """A row of [cost, time] for every place: from this one if the direction is OUT, or to it if IN."""
        if place == NONE:
            return np.zeros((self.size, 2), np.int64)
        sweep = Sweep.over(self._lists)
        search(self._lists, sweep, direction, int(place), NONE, UNREACHED, NONE)
        weights = sweep.labels["weight"]
        return np.column_stack([weights >> TIME_BITS, weights & TIME_MASK])

    def paths(self, legs: list[tuple[int, int]]) -> list[Array]:
        """The edges of the best path for each (source, target). There are none where either place is NONE."""
        found = {}
        tracer = _Tracer(self._lists, self._useful_edges)
        for fan, others in _fans(legs).items():
            far_ends = list(others)
            for far_end, edges in zip(far_ends, tracer.paths(fan, far_ends), strict=True):
                if fan.direction == OUT:
                    found[fan.hub, far_end] = edges[::-1]
                else:
                    found[far_end, fan.hub] = edges
        no_edges = self._useful_edges[:0]
        return [found.get(leg, no_edges) for leg in legs]

    @cached_property
    def _useful_edges(self) -> Array:
        """The best of each set of parallel edges, without loops."""
        order = np.lexsort((self.times, self.costs, self.heads, self.tails))
        if self.is_closed is not None:
            order = order[~self.is_closed[order]]
        tails = self.tails[order]
        heads = self.heads[order]
        is_best = (np.diff(tails, prepend=-1) != 0) | (np.diff(heads, prepend=-1) != 0)
        return order[is_best & (tails != heads)]

    @cached_property
    def _lists(self) -> Lists:
        """The useful edges, as the kernels read them."""
        edges = self._useful_edges
        weights = self.costs[edges].astype(np.int64) << TIME_BITS | self.times[edges].astype(np.int64)
        lists = empty_lists(self.size, len(edges))
        link_all(lists, self.tails[edges].astype(np.int64), self.heads[edges].astype(np.int64), weights)
        return lists

    @cached_property
    def _time_differs(self) -> bool:
        return bool((self.costs != self.times).any())


def _fans(legs: list[tuple[int, int]]) -> dict[_Fan, set[int]]:
    """Group the legs by their busier end, as at a depot, so that they share a search. Gives each fan's far ends."""
    leaving = Counter(source for source, _ in legs)
    arriving = Counter(target for _, target in legs)
    fans = defaultdict(set)
    for source, target in legs:
        if source == target or NONE in (source, target):
            continue
        if arriving[target] > leaving[source]:
            fans[_Fan(IN, target)].add(source)
        else:
            fans[_Fan(OUT, source)].add(target)
    return fans


class _Tracer:
    """Finds the paths of one fan after another, in the same memory."""

    def __init__(self, lists: Lists, edge_numbers: Array) -> None:
        self._lists = lists
        self._edge_numbers = edge_numbers  # in the graph, of each edge of the lists
        self._sweep = Sweep.over(lists)
        self._room = np.empty(_FIRST_PATH_ROOM, np.int64)

    def paths(self, fan: _Fan, far_ends: list[int]) -> list[Array]:
        """For each of the places, the edges of its path in order from there to the fan's hub."""
        targets = np.array(far_ends, np.int64)
        ends = np.empty(len(targets), np.int64)
        while True:
            size = trace(self._lists, self._sweep, fan.direction, fan.hub, targets, self._room, ends)
            if size <= len(self._room):
                break
            self._room = np.empty(size, np.int64)
        if size == NONE:
            raise RuntimeError(f"place {fan.hub} is cut off from a place that a route joins it to")
        edges = self._edge_numbers[self._room[:size]]
        return [edges[start:end] for start, end in pairwise([0, *ends.tolist()])]

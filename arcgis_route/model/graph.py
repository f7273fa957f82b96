"""The directed graph that deadheading runs on."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import (
    IN,
    NONE,
    OUT,
    UNREACHED,
    Lists,
    Sweep,
    empty_lists,
    link_all,
    search,
    trace,
)
from arcgis_route.model.hierarchy import Hierarchy

_PAIRS_AT_ONCE = 200


@dataclass(frozen=True, eq=False)
class Graph:
    """Edges between numbered places. Paths minimise cost; time is what they take. Both are integers."""

    size: int
    tails: Array
    heads: Array
    costs: Array
    times: Array

    @cached_property
    def _kept(self) -> Array:
        """The best of each set of parallel edges, without loops."""
        order = np.lexsort((self.times, self.costs, self.heads, self.tails))
        tails, heads = self.tails[order], self.heads[order]
        is_new = (np.diff(tails, prepend=-1) != 0) | (np.diff(heads, prepend=-1) != 0)
        return order[is_new & (tails != heads)]

    @cached_property
    def _lists(self) -> Lists:
        tails, heads, costs, times = (
            values[self._kept].astype(np.int64) for values in (self.tails, self.heads, self.costs, self.times)
        )
        lists = empty_lists(self.size, len(tails))
        link_all(lists, tails, heads, costs << 32 | times)
        return lists

    @cached_property
    def components(self) -> Array:
        """For each place, the label of the set of places that it can both reach and be reached from."""
        links = sparse.coo_array((np.ones(len(self.tails)), (self.tails, self.heads)), (self.size,) * 2)
        return sparse.csgraph.connected_components(links.tocsr(), connection="strong")[1]

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self._lists)

    @cached_property
    def _time_differs(self) -> bool:
        return bool((self.costs != self.times).any())

    def prepare(self) -> None:
        """Build the index for `matrices`, before several threads ask for it at once."""
        _ = self.hierarchy

    def matrices(self, sources: Array, targets: Array) -> tuple[Array, Array]:
        """Cost and time between places. NONE is a place that is free to reach and to leave."""
        cost, time = self.hierarchy.matrices(np.maximum(sources, 0), np.maximum(targets, 0), self._time_differs)
        for matrix in (cost, time):
            matrix[sources == NONE] = 0
            matrix[:, targets == NONE] = 0
        return cost, time

    def between(self, sources: Array, targets: Array) -> Array:
        """[cost, time] from each source to its own target."""
        legs, apart = np.zeros((len(sources), 2), np.int64), np.flatnonzero(sources != targets)
        for first in range(0, len(apart), _PAIRS_AT_ONCE):
            own = apart[first : first + _PAIRS_AT_ONCE]
            legs[own] = np.column_stack([matrix.diagonal() for matrix in self.matrices(sources[own], targets[own])])
        return legs

    def distances(self, place: int, direction: int) -> Array:
        """[cost, time] for every place: from this one (OUT), or to it (IN)."""
        if place == NONE:
            return np.zeros((self.size, 2), np.int64)
        sweep = Sweep.over(self._lists)
        search(self._lists, sweep, direction, int(place), NONE, UNREACHED, NONE)
        weights = sweep.labels["weight"]
        return np.column_stack([weights >> 32, weights & 0xFFFFFFFF])

    def paths(self, legs: list[tuple[int, int]]) -> list[Array]:
        """The edges of the best path for each (source, target); none where either is NONE.

        Legs that share an end, as at a depot, share one search.
        """
        sources, targets = Counter(s for s, _ in legs), Counter(t for _, t in legs)
        fans = defaultdict(set)
        for source, target in legs:
            if source != target and NONE not in (source, target):
                if targets[target] > sources[source]:
                    fans[IN, target].add(source)
                else:
                    fans[OUT, source].add(target)
        found, sweep, room = {}, Sweep.over(self._lists), np.empty(1024, np.int64)
        for (direction, hub), others in fans.items():
            spokes, ends = np.array(list(others), np.int64), np.empty(len(others), np.int64)
            while (size := trace(self._lists, sweep, direction, hub, spokes, room, ends)) > len(room):
                room = np.empty(size, np.int64)
            if size == NONE:
                raise RuntimeError(f"place {hub} is cut off from a place that a route joins it to")
            edges, start = self._kept[room[:size]], 0
            for other, end in zip(spokes.tolist(), ends.tolist(), strict=True):
                if direction == OUT:
                    found[hub, other] = edges[start:end][::-1]
                else:
                    found[other, hub] = edges[start:end]
                start = end
        return [found.get(leg, self._kept[:0]) for leg in legs]

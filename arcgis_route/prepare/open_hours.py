"""When work can begin on streets that close for a while, or that lie behind such streets.

The *core* is the part of the network that is open all through the shift. Work elsewhere must leave time to come from
the core, and to get back to it before the way closes.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import Hours, complement, union
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.outing import Limit
from arcgis_route.prepare.access import Access, main_places

MARGIN_S = 90  # a route may come or go by another way than the quickest


class Passing(NamedTuple):
    """A limit that a crew meets, between two times that are counted from the beginning of its work."""

    limit: Limit
    first_s: float
    last_s: float


def start_hours(passings: list[Passing]) -> Hours:
    """The times at which the work may begin."""
    barred = (
        (start - last_s - MARGIN_S, end - first_s + MARGIN_S)
        for limit, first_s, last_s in passings
        for start, end in limit.hours
    )
    return complement(union(barred))


class Approaches:
    """The ways between the core and each other place, for one type of truck."""

    def __init__(self, access: Access, is_work: Array) -> None:
        """`is_work` marks the places where work begins."""
        self._access = access
        self.is_core = main_places(access.untimed_graph, is_work)

    def way_in(self, place: int) -> list[int]:
        """The edges from the core to a place. There are none if no path joins them."""
        return self._edges(place, self._from_core, self._access.graph.tails)[::-1]

    def way_out(self, place: int) -> list[int]:
        """The edges from a place to the core."""
        return self._edges(place, self._to_core, self._access.graph.heads)

    def passings(self, entry: int | None, exit: int | None, duration_s: float) -> Iterator[Passing]:
        """What a crew meets on its way to work that takes so long, and away from it. None is no journey."""
        times = self._access.graph.times
        before_s = 0.0
        for edge in reversed([] if entry is None else self.way_in(entry)):
            after_s = before_s
            before_s -= times[edge] / TICKS_PER_S
            yield from (Passing(limit, before_s, after_s) for limit in self._access.closures.get(edge, ()))
        after_s = duration_s
        for edge in [] if exit is None else self.way_out(exit):
            before_s = after_s
            after_s += times[edge] / TICKS_PER_S
            yield from (Passing(limit, before_s, after_s) for limit in self._access.closures.get(edge, ()))

    def _edges(self, place: int, edge_at: Array, far_ends: Array) -> list[int]:
        edges = []
        while edge_at[place] >= 0:
            edges.append(int(edge_at[place]))
            place = far_ends[edges[-1]]
        return edges

    @cached_property
    def _from_core(self) -> Array:
        graph = self._access.graph
        return self._last_edges(graph.tails, graph.heads)

    @cached_property
    def _to_core(self) -> Array:
        graph = self._access.graph
        return self._last_edges(graph.heads, graph.tails)

    def _last_edges(self, tails: Array, heads: Array) -> Array:
        """For each place, the last edge of the cheapest path from the core, or -1."""
        graph = self._access.graph
        last_edges = np.full(graph.size, -1)
        edges = np.flatnonzero(~self.is_core[heads] & (tails != heads) & ~self._access.is_barred)
        if not self.is_core.any() or not len(edges):
            return last_edges
        # The cheapest of parallel edges is kept. A matrix cannot hold a cost of 0, so each gets a little more.
        edges = edges[np.argsort(graph.costs[edges], kind="stable")]
        edges = edges[np.unique(tails[edges] * graph.size + heads[edges], return_index=True)[1]]
        costs = sparse.csr_array((graph.costs[edges] + 0.001, (tails[edges], heads[edges])), (graph.size,) * 2)
        _, before, _ = sparse.csgraph.dijkstra(
            costs, indices=np.flatnonzero(self.is_core), min_only=True, return_predecessors=True
        )
        on_paths = edges[before[heads[edges]] == tails[edges]]
        last_edges[heads[on_paths]] = on_paths
        return last_edges

"""Where and when each type of truck may go, as graphs for the search."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import Span, covers, overlaps
from arcgis_route.model.graph import Graph
from arcgis_route.network.moves import NO_ARC, TICKS_PER_S, Moves
from arcgis_route.network.outing import WORKING_HOURS, Limit, LimitKind

# The search does not know when a leg is driven, so it keeps off the streets that close for a while wherever it can.
_ENTRY_PENALTY = 3600 * TICKS_PER_S
_INSIDE_FACTOR = 10  # so that it takes the quickest way in and out


class Access:
    """The graph of moves as one type of truck finds it. Each graph here has the places and edges of `Moves.graph`."""

    def __init__(self, moves: Moves, limits: Iterable[Limit]) -> None:
        """`limits` are those that bind the truck."""
        outing = moves.network.outing
        self.shift: Span = outing.shift if outing else WORKING_HOURS
        self._moves = moves
        self._limits: dict[tuple[int, ...], list[Limit]] = defaultdict(list)
        for limit in limits:
            self._limits[limit.path].append(limit)

    def on(self, path: tuple[int, ...], *kinds: LimitKind) -> list[Limit]:
        """The limits of these kinds on one arc or one turn."""
        return [limit for limit in self._limits.get(path, ()) if limit.kind in kinds]

    def along(self, arcs: list[int]) -> Iterator[Limit]:
        """The limits on serving these arcs in a row."""
        for path in [*((arc,) for arc in arcs), *pairwise(arcs)]:
            yield from self.on(path, LimitKind.CLOSED, LimitKind.NO_SERVICE)

    def is_lasting(self, limit: Limit) -> bool:
        return covers(limit.hours, self.shift)

    @cached_property
    def closures(self) -> dict[int, list[Limit]]:
        """By edge, the limits that close it at some time in the shift."""
        found = defaultdict(list)
        for path in self._limits:
            for limit in self.on(path, LimitKind.CLOSED):
                if overlaps(limit.hours, self.shift):
                    for edge in self._moves.edges_of(path):
                        found[edge].append(limit)
        return dict(found)

    @cached_property
    def is_barred(self) -> Array:
        """Marks the edges that are closed all through the shift."""
        return self._marked(edge for edge, limits in self.closures.items() if any(map(self.is_lasting, limits)))

    @cached_property
    def is_timed(self) -> Array:
        """Marks the edges that are closed for a part of the shift."""
        return self._marked(self.closures) & ~self.is_barred

    @cached_property
    def open_graph(self) -> Graph:
        """At the true costs, whatever the hour."""
        return self._moves.graph.without(self.is_barred) if self.is_barred.any() else self._moves.graph

    @cached_property
    def untimed_graph(self) -> Graph:
        """Only what is open all through the shift."""
        return self.open_graph.without(self.is_barred | self.is_timed) if self.is_timed.any() else self.open_graph

    @cached_property
    def graph(self) -> Graph:
        """For the search."""
        graph = self.open_graph
        if not self.is_timed.any():
            return graph
        is_street = self._moves.edge_arc != NO_ARC
        is_inside = self.is_timed & is_street
        if self._moves.network.travel.drives:
            leads_in = np.isin(graph.heads, graph.tails[is_inside]) & ~np.isin(graph.tails, graph.heads[is_inside])
            is_entry = ~is_street & (self.is_timed | leads_in)
        else:
            is_entry = is_inside & np.isin(graph.tails, graph.heads[~self.is_timed])
        costs = np.where(is_inside, _INSIDE_FACTOR * graph.costs, graph.costs) + np.where(is_entry, _ENTRY_PENALTY, 0)
        return replace(graph, costs=costs)

    def _marked(self, edges: Iterable[int]) -> Array:
        is_marked = np.zeros(len(self._moves.edge_arc), bool)
        is_marked[list(edges)] = True
        return is_marked


def accesses(moves: Moves, trucks: list[str]) -> list[Access]:
    """One for each of the named types. Those that the same limits bind share one."""
    limits = moves.network.limits
    found: dict[tuple[int, ...], Access] = {}
    each_truck = []
    for truck in trucks:
        binding = tuple(place for place, limit in enumerate(limits) if limit.binds(truck))
        if binding not in found:
            found[binding] = Access(moves, (limits[place] for place in binding))
        each_truck.append(found[binding])
    return each_truck


def common_access(moves: Moves, trucks: list[str]) -> Access:
    """Where all of the named types may go."""
    return Access(moves, (limit for limit in moves.network.limits if any(map(limit.binds, trucks))))


def main_places(graph: Graph, is_wanted: Array) -> Array:
    """Mark the places of the strongly connected component that has the most of the wanted ones, if one can go round."""
    sizes = np.bincount(graph.components)
    counts = np.bincount(graph.components[is_wanted], minlength=len(sizes)) * (sizes > 1)
    return (graph.components == counts.argmax()) & counts.any()

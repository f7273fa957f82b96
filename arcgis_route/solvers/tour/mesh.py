"""The smallest graph on which a tour can be sought as a circulation."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import MODE, U_TURN, Junctions, Problem
from arcgis_route.solvers.tour.bypass import COST, ENDS, HEAD, PLACES, TAIL, bypassed
from arcgis_route.solvers.tour.flows import cheapest_flow, surplus
from arcgis_route.solvers.tour.indexing import cheapest_of_each, positions_in, values_at


class Circulation(NamedTuple):
    """Traversals of a mesh that leave every node as often as they enter it. They may form several cycles."""

    chosen: Array  # a mode for each task
    copies: Array  # for each arc, how often it is travelled without serving


def closed_modes(problem: Problem) -> Array:
    """The problem's modes, and one more task that leads from the end back to the start at no cost."""
    closing = np.array([(problem.size, problem.end, problem.start, 0, 0)], MODE)
    return np.append(problem.modes, closing)


def usable_edges(problem: Problem) -> Array:
    """The edges that lie on some walk from the start to the end."""
    graph = problem.graph
    tails = np.append(graph.tails, problem.end)
    heads = np.append(graph.heads, problem.start)
    links = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (graph.size, graph.size))
    _, labels = sparse.csgraph.connected_components(links, connection="strong")
    is_usable = labels == labels[problem.start]
    return np.flatnonzero(is_usable[graph.tails] & is_usable[graph.heads])


@dataclass(frozen=True, eq=False)
class Mesh:
    """Arcs between *nodes*. A node is a place, or a whole junction at which any turn is taken to be free.

    Arcs are sorted by tail and then by head, with no loops and no parallels.

    Attributes:
        tails: For each arc, the node where it begins.
        heads: For each arc, the node where it ends.
        costs: For each arc.
        places: For each arc, a row of the places in the problem's graph where it begins and ends.
        modes: An array of MODE, which run between nodes. The last one closes the tour.
        origins: For each mode, its index in `closed_modes`.
        junctions: For each node, the junction that it is, or is a part of.
        is_exact: Whether costs are the problem's. If not they are lower bounds, and modes of a task that join the same
            nodes count as one.
    """

    tails: Array
    heads: Array
    costs: Array
    places: Array
    modes: Array
    origins: Array
    junctions: Array
    is_exact: bool

    @classmethod
    def exact(cls, problem: Problem) -> "Mesh":
        """The mesh whose costs are the problem's own."""
        return cls.of(problem, None)

    @classmethod
    def of(cls, problem: Problem, tolerance: float | None) -> "Mesh":
        """The mesh of a problem. Each street pays for the cheapest turn onto it and off it.

        Args:
            problem: A problem of one tour.
            tolerance: A junction is one node if no turn there, U-turns apart, costs more than this on top. With None
                it is one node only if every turn is allowed and costs nothing on top, so the mesh is exact.
        """
        graph = problem.graph
        edges = usable_edges(problem)
        tails = graph.tails[edges]
        heads = graph.heads[edges]
        costs = graph.costs[edges]
        modes = closed_modes(problem)
        junction_of_place = np.arange(graph.size)
        node_of_place = junction_of_place
        if problem.junctions:
            junction_of_place = problem.junctions.of_place
            turns = Junctions(junction_of_place, problem.junctions.is_turn[edges], problem.junctions.awkwardness[edges])
            costs = _move_turn_costs_to_streets(turns, tails, heads, costs, modes)
            node_of_place = _nodes_of_places(turns, tails, heads, costs, tolerance)

        junctions = np.zeros(node_of_place.max() + 1, np.int64)
        junctions[node_of_place] = junction_of_place
        modes["entry"] = node_of_place[modes["entry"]]
        modes["exit"] = node_of_place[modes["exit"]]
        is_exact = tolerance is None or not problem.junctions
        if is_exact:
            origins = np.arange(len(modes))
        else:
            origins = cheapest_of_each(modes["cost"], modes["task"], modes["entry"], modes["exit"])
        whole = cls(
            tails=node_of_place[tails],
            heads=node_of_place[heads],
            costs=costs,
            places=np.column_stack([tails, heads]),
            modes=modes[origins],
            origins=origins,
            junctions=junctions,
            is_exact=is_exact,
        )
        return _reduced(whole)

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.junctions)

    @cached_property
    def first_mode(self) -> Array:
        """The number of each task's first mode, followed by the number of modes."""
        return offsets(np.bincount(self.modes["task"]))

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """The arcs' costs, for scipy's graph searches."""
        return sparse.csr_array((self.costs.astype(float), (self.tails, self.heads)), (self.size, self.size))

    @cached_property
    def is_odd(self) -> Array:
        """For each junction, whether an odd number of tasks end there."""
        first = self.modes[self.first_mode[:-1]]
        ends = self.junctions[np.append(first["entry"], first["exit"])]
        return np.bincount(ends, minlength=self.junctions.max() + 1) % 2 == 1

    @property
    def is_symmetric(self) -> bool:
        """Whether every arc has an opposite one of the same cost."""
        costs_back = values_at(self.costs, self.arcs_between(self.heads, self.tails), missing=-1)
        return bool((costs_back == self.costs).all())

    def arcs_between(self, tails: Array, heads: Array) -> Array:
        """The arc for each pair of nodes, or MISSING."""
        return positions_in(self.tails * self.size + self.heads, tails.astype(np.int64) * self.size + heads)

    def copies_along(self, sources: Array, targets: Array) -> Array:
        """How often each arc lies on the shortest paths between these pairs of nodes."""
        graph = Graph(self.size, self.tails, self.heads, self.costs, times=np.zeros_like(self.costs))
        paths = graph.paths(list(zip(sources.tolist(), targets.tolist(), strict=True)))
        return np.bincount(np.concatenate(paths), minlength=len(self.costs))

    def balancing_copies(self, chosen: Array, least: Array | int = 0) -> Array:
        """The cheapest copies with which these modes make a circulation, with at least `least` of each arc."""
        modes = self.modes[chosen]
        given = np.repeat(np.arange(len(self.costs)), least)
        entries = np.append(modes["entry"], self.tails[given])
        exits = np.append(modes["exit"], self.heads[given])
        return least + cheapest_flow(self.tails, self.heads, self.costs, surplus(self.size, entries, exits))

    def cost_of(self, chosen: Array, copies: Array) -> int:
        """The cost of a circulation."""
        return int(self.modes["cost"][chosen].sum() + copies @ self.costs)


def _move_turn_costs_to_streets(turns: Junctions, tails: Array, heads: Array, costs: Array, modes: Array) -> Array:
    """The edges' costs when each street pays for its cheapest turns. The modes are charged too, in place.

    Every tour costs the same as before, and more turns are free.
    """
    place_count = len(turns.of_place)
    is_turn = turns.is_turn
    turning_off = _least_at(place_count, tails[is_turn], costs[is_turn])
    turning_on = _least_at(place_count, heads[is_turn], (costs - turning_off[tails])[is_turn])
    modes["cost"] += turning_on[modes["entry"]] + turning_off[modes["exit"]]
    as_turn = costs - turning_off[tails] - turning_on[heads]
    as_street = costs + turning_on[tails] + turning_off[heads]
    return np.where(is_turn, as_turn, as_street)


def _least_at(place_count: int, places: Array, costs: Array) -> Array:
    """For each place the least of its costs, or 0 if it has none."""
    least = np.zeros(place_count, np.int64)
    cheapest = cheapest_of_each(costs, places)
    least[places[cheapest]] = costs[cheapest]
    return least


def _nodes_of_places(turns: Junctions, tails: Array, heads: Array, costs: Array, tolerance: float | None) -> Array:
    """For each place, its junction's number; or a higher one of its own, if the junction's turns matter."""
    junction = turns.of_place
    if tolerance is None:
        is_dear = turns.is_turn & (costs > 0)
    else:
        is_dear = turns.is_turn & (turns.awkwardness < U_TURN) & (costs > tolerance)
    is_apart = np.isin(junction, junction[tails[is_dear]])
    if tolerance is None:
        is_apart |= _lacks_a_turn(junction, tails[turns.is_turn], heads[turns.is_turn])
    return np.where(is_apart, junction.max() + 1 + np.arange(len(junction)), junction)


def _lacks_a_turn(junction: Array, turn_tails: Array, turn_heads: Array) -> Array:
    """For each place, whether some arrival at its junction has no turn to some departure."""

    def count_by_junction(places: Array) -> Array:
        return np.bincount(junction[places], minlength=junction.max() + 1)

    arrivals = count_by_junction(np.unique(turn_tails))
    departures = count_by_junction(np.unique(turn_heads))
    distinct_turns = cheapest_of_each(turn_tails, turn_tails, turn_heads)
    return (count_by_junction(turn_tails[distinct_turns]) < arrivals * departures)[junction]


def _reduced(mesh: Mesh) -> Mesh:
    """Drop loops and parallels, bypass the nodes that have no task, and renumber those that are left."""
    kept = cheapest_of_each(mesh.costs, mesh.tails, mesh.heads)
    kept = kept[mesh.tails[kept] != mesh.heads[kept]]
    arcs = np.column_stack([mesh.tails, mesh.heads, mesh.costs, mesh.places])[kept].astype(np.int64)

    terminals = np.union1d(mesh.modes["entry"], mesh.modes["exit"])
    joins_terminals = np.isin(arcs[:, ENDS], terminals).all(axis=1)
    arcs = np.vstack([arcs[joins_terminals], bypassed(arcs[~joins_terminals], set(terminals.tolist()))])
    arcs = arcs[cheapest_of_each(arcs[:, COST], arcs[:, TAIL], arcs[:, HEAD])]

    nodes = np.union1d(terminals, arcs[:, ENDS])
    modes = mesh.modes.copy()
    modes["entry"] = nodes.searchsorted(modes["entry"])
    modes["exit"] = nodes.searchsorted(modes["exit"])
    _, junctions = np.unique(mesh.junctions[nodes], return_inverse=True)
    return Mesh(
        tails=nodes.searchsorted(arcs[:, TAIL]),
        heads=nodes.searchsorted(arcs[:, HEAD]),
        costs=arcs[:, COST],
        places=arcs[:, PLACES],
        modes=modes,
        origins=mesh.origins,
        junctions=junctions,
        is_exact=mesh.is_exact,
    )

"""A tour as a circulation: each task in one of its ways, and copies of arcs that balance every node."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import MODE, U_TURN, Problem


def cheapest_of_each(costs: Array, *keys: Array) -> Array:
    """The index of the least cost for each combination of keys, in their order."""
    order = np.lexsort((costs, *keys[::-1]))
    return order[np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)]


def closed_modes(problem: Problem) -> Array:
    """The problem's ways, and one more task that leads from the end back to the start at no cost."""
    return np.append(problem.modes, np.array([(problem.size, problem.end, problem.start, 0, 0)], MODE))


def usable_edges(problem: Problem) -> Array:
    """The edges that lie on some walk from the start to the end."""
    graph = problem.graph
    ends = np.append(graph.tails, problem.end), np.append(graph.heads, problem.start)
    links = sparse.csr_array((np.ones(len(ends[0])), ends), (graph.size,) * 2)
    labels = sparse.csgraph.connected_components(links, connection="strong")[1]
    return np.flatnonzero((labels[graph.tails] == labels[problem.start]) & (labels[graph.heads] == labels[graph.tails]))


@dataclass(frozen=True, eq=False)
class Mesh:
    """Arcs are sorted, with no loops and no parallels. `ways` run between its nodes, and the last closes the tour.

    A node is a place, or a whole junction at which any turn is taken to be free.
    """

    tails: Array
    heads: Array
    costs: Array
    places: Array  # for each arc, where in the problem's graph it begins and ends
    modes: Array
    origins: Array  # for each way, its number in `closed_ways`
    junctions: Array  # for each node
    is_exact: bool  # otherwise costs are only lower bounds, and alike ways count as one

    @classmethod
    def exact(cls, problem: Problem) -> "Mesh":
        return cls.of(problem, None)

    @classmethod
    def of(cls, problem: Problem, tolerance: float | None) -> "Mesh":
        """A street pays for the cheapest turn onto it and off it. A junction is one node if no turn there costs
        more than the tolerance on top, U-turns apart; or with None, if all are allowed and cost nothing on top.
        """
        graph, edges, modes = problem.graph, usable_edges(problem), closed_modes(problem)
        tails, heads, costs = graph.tails[edges], graph.heads[edges], graph.costs[edges]
        at = node = np.arange(graph.size)
        if problem.junctions:
            at, is_turn = problem.junctions.of_place, problem.junctions.is_turn[edges]
            after = _least(graph.size, tails[is_turn], costs[is_turn])
            before = _least(graph.size, heads[is_turn], (costs - after[tails])[is_turn])
            costs = np.where(is_turn, costs - after[tails] - before[heads], costs + before[tails] + after[heads])
            modes["cost"] += before[modes["entry"]] + after[modes["exit"]]
            is_counted = is_turn & (tolerance is None or problem.junctions.awkwardness[edges] < U_TURN)
            is_apart = np.isin(at, at[tails[is_counted & (costs > (tolerance or 0))]])
            if tolerance is None:
                is_apart |= _lacks_a_turn(at, tails[is_turn], heads[is_turn])
            node = np.where(is_apart, at.max() + 1 + node, at)
        junctions = np.zeros(node.max() + 1, np.int64)
        junctions[node] = at
        modes["entry"], modes["exit"] = node[modes["entry"]], node[modes["exit"]]
        is_exact, kept = tolerance is None or not problem.junctions, np.arange(len(modes))
        if not is_exact:
            kept = cheapest_of_each(modes["cost"], modes["task"], modes["entry"], modes["exit"])
        places = np.column_stack([tails, heads])
        return _reduced(cls(node[tails], node[heads], costs, places, modes[kept], kept, junctions, is_exact))

    @property
    def size(self) -> int:
        return len(self.junctions)

    @cached_property
    def first_mode(self) -> Array:
        return offsets(np.bincount(self.modes["task"]))

    @cached_property
    def matrix(self) -> sparse.csr_array:
        return sparse.csr_array((self.costs.astype(float), (self.tails, self.heads)), (self.size,) * 2)

    @cached_property
    def is_odd(self) -> Array:
        """For each junction: do an odd number of tasks end there?"""
        first = self.modes[self.first_mode[:-1]]
        ends = self.junctions[np.append(first["entry"], first["exit"])]
        return np.bincount(ends, minlength=self.junctions.max() + 1) % 2 == 1

    @property
    def is_symmetric(self) -> bool:
        return bool((np.append(self.costs, -1)[self.arcs_between(self.heads, self.tails)] == self.costs).all())

    def arcs_between(self, tails: Array, heads: Array) -> Array:
        """The arc for each pair of nodes, or -1."""
        keys, wanted = self.tails * self.size + self.heads, tails.astype(np.int64) * self.size + heads
        found = np.searchsorted(keys, wanted)
        return np.where(np.append(keys, -1)[found] == wanted, found, -1)

    def copies_along(self, sources: Array, targets: Array) -> Array:
        """How often each arc lies on the shortest paths between these pairs of nodes."""
        graph = Graph(self.size, self.tails, self.heads, self.costs, np.zeros_like(self.costs))
        paths = graph.paths(list(zip(sources.tolist(), targets.tolist(), strict=True)))
        return np.bincount(np.concatenate(paths), minlength=len(self.costs))

    def cost_of(self, chosen: Array, copies: Array) -> int:
        return int(self.modes["cost"][chosen].sum() + copies @ self.costs)


def _least(size: int, places: Array, costs: Array) -> Array:
    least = np.zeros(size, np.int64)
    first = cheapest_of_each(costs, places)
    least[places[first]] = costs[first]
    return least


def _lacks_a_turn(at: Array, tails: Array, heads: Array) -> Array:
    """For each place: is some way into its junction not joined to some way out?"""
    ins, outs, turns = (
        np.bincount(at[own], minlength=at.max() + 1)
        for own in (np.unique(tails), np.unique(heads), tails[cheapest_of_each(tails, tails, heads)])
    )
    return (turns < ins * outs)[at]


def _reduced(mesh: Mesh) -> Mesh:
    """Renumber the nodes that are left when those with no task are bypassed, wherever that adds no arcs."""
    kept = cheapest_of_each(mesh.costs, mesh.tails, mesh.heads)
    kept = kept[mesh.tails[kept] != mesh.heads[kept]]
    arcs = np.column_stack([mesh.tails, mesh.heads, mesh.costs, mesh.places])[kept].astype(np.int64)
    terminals = np.union1d(mesh.modes["entry"], mesh.modes["exit"])
    is_loose = ~np.isin(arcs[:, :2], terminals).all(axis=1)
    arcs = np.vstack([arcs[~is_loose], _bypassed(arcs[is_loose], set(terminals.tolist()))])
    arcs = arcs[cheapest_of_each(arcs[:, 2], arcs[:, 0], arcs[:, 1])]
    nodes, modes = np.union1d(terminals, arcs[:, :2]), mesh.modes.copy()
    modes["entry"], modes["exit"] = nodes.searchsorted(modes["entry"]), nodes.searchsorted(modes["exit"])
    tails, heads = nodes.searchsorted(arcs[:, :2].T)
    junctions = np.unique(mesh.junctions[nodes], return_inverse=True)[1]
    return Mesh(tails, heads, arcs[:, 2], arcs[:, 3:], modes, mesh.origins, junctions, mesh.is_exact)


def _bypassed(arcs: Array, terminals: set[int]) -> Array:
    """Arcs are rows of tail, head, cost and two places."""
    onward: dict[int, dict[int, tuple[int, int, int]]] = defaultdict(dict)
    back: dict[int, dict[int, tuple[int, int, int]]] = defaultdict(dict)
    for tail, head, cost, source, target in arcs.tolist():
        onward[tail][head] = back[head][tail] = cost, source, target
    pending = sorted((onward.keys() | back.keys()) - terminals)
    while pending:
        node = pending.pop()
        ins, outs = back[node], onward[node]
        if len(ins) * len(outs) - len(ins.keys() & outs.keys()) > len(ins) + len(outs):
            continue
        for tail, (first, source, _) in ins.items():
            del onward[tail][node]
            for head, (second, _, target) in outs.items():
                if tail != head and (head not in onward[tail] or first + second < onward[tail][head][0]):
                    onward[tail][head] = back[head][tail] = first + second, source, target
        for head in outs:
            del back[head][node]
        pending += sorted((ins.keys() | outs.keys()) - terminals)
        back[node], onward[node] = {}, {}
    left = [(tail, head, *arc) for tail, own in onward.items() for head, arc in own.items()]
    return np.array(left, np.int64).reshape(-1, 5)

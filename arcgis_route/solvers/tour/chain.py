"""Chain the traversals of a circulation into one tour, with the cheapest turns and then the least awkward."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.model.hierarchy import FAR
from arcgis_route.model.problem import Problem
from arcgis_route.solvers.tour.flows import cheapest_flow, surplus
from arcgis_route.solvers.tour.mesh import cheapest_of_each, closed_modes, usable_edges

_TICK = 256  # one unit of cost, in units of awkwardness
_NO_TURN = 1 << 50
_DEAR_SWAP = 4  # times the mean cost of a task: past this, going round the block may be cheaper
_NEAR_STEPS = 32


class Chained(NamedTuple):
    cost: int  # at most: a shorter way between two of its tasks may exist
    awkwardness: int
    modes: Array


class _Steps(NamedTuple):
    """Traversals of streets: first the ways, of which the last closes the tour, and then the deadheading."""

    entry: Array
    exit: Array
    following: Array
    gaps: Array  # the weight of going from each to the one that follows


class Chainer:
    def __init__(self, problem: Problem) -> None:
        self._problem, graph, junctions = problem, problem.graph, problem.junctions
        self._modes, edges = closed_modes(problem), usable_edges(problem)
        self._at = junctions.of_place if junctions else np.arange(graph.size)
        self._is_turn = junctions.is_turn if junctions else np.zeros(len(graph.tails), bool)
        self._weights = graph.costs * _TICK + (junctions.awkwardness if junctions else 0)
        edges = edges[cheapest_of_each(self._weights[edges], graph.tails[edges], graph.heads[edges])]
        self._turns = edges[self._is_turn[edges]]
        self._turn_keys = graph.tails[self._turns].astype(np.int64) * graph.size + graph.heads[self._turns]
        self._scale = max(float(problem.modes["cost"].mean()), 1)
        ends = graph.tails[edges], graph.heads[edges]
        self._matrix = sparse.csr_array((graph.costs[edges].astype(float), ends), (graph.size,) * 2)

    def with_turns(self, modes: Array, edges: Array) -> Array:
        """The edges, and the best turns for the streets that come to a junction with none."""
        graph, turns = self._problem.graph, self._turns
        supplies = surplus(graph.size, *self._ends(modes, edges))
        turns = turns[(supplies[graph.tails[turns]] > 0) & (supplies[graph.heads[turns]] < 0)]
        flows = cheapest_flow(graph.tails[turns], graph.heads[turns], self._weights[turns], supplies)
        return np.append(edges, np.repeat(turns, flows))

    def _ends(self, modes: Array, streets: Array) -> tuple[Array, Array]:
        graph, served = self._problem.graph, self._modes[modes]
        return np.append(served["entry"], graph.tails[streets]), np.append(served["exit"], graph.heads[streets])

    def awkwardness(self, edges: Array) -> int:
        return int((self._weights[edges] % _TICK).sum())

    def chain(self, modes: Array, edges: Array) -> Chained:
        """`ways` has one for each task, in order, the closing one too. With `edges` they balance every place."""
        graph, streets, turns = self._problem.graph, edges[~self._is_turn[edges]], edges[self._is_turn[edges]]
        entries, exits = self._ends(modes, streets)
        staying = np.repeat(np.arange(graph.size), surplus(graph.size, graph.tails[turns], exits))
        tails, heads = np.append(graph.tails[turns], staying), np.append(graph.heads[turns], staying)
        onto, following = np.empty(len(exits), np.int64), np.empty(len(exits), np.int64)
        onto[np.argsort(heads, kind="stable")] = np.argsort(entries, kind="stable")
        following[np.argsort(exits, kind="stable")] = onto[np.argsort(tails, kind="stable")]
        steps = _Steps(entries, exits, following, self._turn_weights(exits, entries[following]))
        self._swap_at_junctions(steps)
        self._splice(steps, len(modes))
        order, onward = [len(modes) - 1], following.tolist()
        while onward[order[-1]] != order[0]:
            order.append(onward[order[-1]])
        visits = np.array(order)
        costs = np.append(self._modes["cost"][modes], graph.costs[streets])[visits]
        turning, awkwardness = np.divmod(steps.gaps[visits], _TICK)
        return Chained(int(costs.sum() + turning.sum()), int(awkwardness.sum()), modes[visits[visits < len(modes) - 1]])

    def _turn_weights(self, exits: Array, entries: Array) -> Array:
        wanted = exits.astype(np.int64) * self._problem.graph.size + entries
        found = np.searchsorted(self._turn_keys, wanted)
        is_legal = np.append(self._turn_keys, -1)[found] == wanted
        return np.where(is_legal, np.append(self._weights[self._turns], 0)[found], (exits != entries) * _NO_TURN)

    def _swap_at_junctions(self, steps: _Steps) -> None:
        """Two cycles that meet become one if each leaves by the other's street. The cheapest swaps come first."""
        entry, exit_, following, gaps = steps
        order = np.argsort(self._at[exit_], kind="stable")
        at = self._at[exit_[order]]
        later = np.searchsorted(at, at, side="right") - np.arange(len(at)) - 1
        one, other = np.repeat(order, later), order[ranges(np.arange(1, len(at) + 1), later)]
        while True:
            cycles = _cycles(following)
            is_apart = cycles[one] != cycles[other]
            one, other = one[is_apart], other[is_apart]
            new = [self._turn_weights(exit_[a], entry[following[b]]) for a, b in ((one, other), (other, one))]
            extra = new[0] + new[1] - gaps[one] - gaps[other]
            least, most = extra.min(initial=_NO_TURN), _DEAR_SWAP * self._scale * _TICK
            if least > most:
                return
            pairs = np.flatnonzero(extra <= min(max(2 * least, 0), most))
            merged, changed = DisjointSet(range(cycles.max() + 1)), set()
            for pair in pairs[np.argsort(extra[pairs], kind="stable")].tolist():
                a, b = int(one[pair]), int(other[pair])
                if a not in changed and b not in changed and merged.merge(cycles[a], cycles[b]):
                    following[a], following[b] = following[b], following[a]
                    gaps[a], gaps[b] = new[0][pair], new[1][pair]
                    changed |= {a, b}

    def _splice(self, steps: _Steps, served: int) -> None:
        """Join each cycle that is left, the smallest first, to a neighbour by the cheapest detour."""
        cycles = _cycles(steps.following)
        cycles[~np.isin(cycles, cycles[:served])] = -1
        sizes = np.bincount(cycles[cycles >= 0]).astype(float)
        sizes[sizes == 0] = np.inf
        for _ in range(np.isfinite(sizes).sum() - 1):
            smallest = int(sizes.argmin())
            own, others = np.flatnonzero(cycles == smallest), np.flatnonzero((cycles != smallest) & (cycles >= 0))
            reach = 1
            while (joined := self._join(steps, own, others, reach)) is None:
                reach *= 4
            cycles[own] = cycles[joined]
            sizes[cycles[joined]], sizes[smallest] = sizes[cycles[joined]] + len(own), np.inf

    def _join(self, steps: _Steps, own: Array, others: Array, reach: int) -> int | None:
        """The step among the others that the cycle now follows; None if none within reach will do."""
        entry, exit_, following, gaps = steps
        if reach > FAR:
            raise RuntimeError("a part of the tour cannot be joined to the rest")
        apart, _, sources = sparse.csgraph.dijkstra(
            self._matrix, indices=exit_[own], min_only=True, return_predecessors=True, limit=20 * reach * self._scale
        )
        nearness = apart[entry[following[others]]]
        near = np.flatnonzero(np.isfinite(nearness))
        near = others[near[np.argsort(nearness[near], kind="stable")[: _NEAR_STEPS * reach]]]
        if len(own) > _NEAR_STEPS * reach:
            own = own[np.isin(exit_[own], sources[entry[following[near]]])]
        if not len(near):
            return None
        out, back = (
            self._problem.graph.matrices(exit_[a], entry[following[b]])[0].astype(np.int64)
            for a, b in ((own, near), (near, own))
        )
        extra = (out + back.T) * _TICK - gaps[own, None] - gaps[near]
        i, j = np.unravel_index(extra.argmin(), extra.shape)
        if max(out[i, j], back[j, i]) >= FAR:
            return None
        a, b = own[i], near[j]
        following[a], following[b] = following[b], following[a]
        gaps[a], gaps[b] = out[i, j] * _TICK, back[j, i] * _TICK
        return int(b)


def _cycles(following: Array) -> Array:
    count = len(following)
    links = sparse.csr_array((np.ones(count), following, offsets(np.ones(count, np.int64))), (count, count))
    return sparse.csgraph.connected_components(links, directed=False)[1]

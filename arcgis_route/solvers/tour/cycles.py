"""Join the cycles of a circulation into one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet

from arcgis_route.base.arrays import Array, ranges
from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import FAR

# A *weight* is a cost times TICK, plus an awkwardness. So awkwardness decides only between equal costs.
TICK = 256
NO_TURN = 1 << 50  # the weight of a turn that is not allowed

# Both are multiples of the mean cost of a task.
_DEAR_SWAP = 4  # past this, going round the block may be cheaper
_FIRST_REACH = 20  # of the search for a cycle to join

_NEAR_STEPS = 32  # that are tried at first
_WIDENING = 4  # of both, when nothing within reach will do

_DROPPED = -1  # in place of a cycle's label


class Steps(NamedTuple):
    """Traversals of streets, each followed by another, so that they form cycles.

    First come the modes, of which the last closes the tour, and then the travel that serves nothing.
    """

    entry: Array  # for each step, the place where it begins
    exit: Array  # and where it ends
    following: Array  # the step that comes next
    gaps: Array  # the weight of going on to that step

    def cycles(self) -> Array:
        """For each step, the label of its cycle."""
        count = len(self.following)
        links = sparse.csr_array((np.ones(count), self.following, np.arange(count + 1)), (count, count))
        _, labels = sparse.csgraph.connected_components(links, directed=False)
        return labels

    def next_entry(self, steps: Array) -> Array:
        """The place that each of these steps goes on to."""
        return self.entry[self.following[steps]]

    def swap(self, one: int, other: int, gap_of_one: int, gap_of_other: int) -> None:
        """Let each of two steps go on as the other did. If they were in two cycles, those are now one."""
        self.following[one], self.following[other] = self.following[other], self.following[one]
        self.gaps[one] = gap_of_one
        self.gaps[other] = gap_of_other


def swap_at_junctions(
    steps: Steps, junction_of_place: Array, turn_weights: Callable[[Array, Array], Array], task_cost: float
) -> None:
    """Join cycles where they meet, by letting each leave by the other's street. The cheapest swaps come first.

    Args:
        steps: The cycles, which are changed in place.
        junction_of_place: For each place, its junction.
        turn_weights: Gives the weight of the turn from each of some places to each one's partner, or NO_TURN.
        task_cost: The mean cost of a task.
    """
    ones, others = _pairs_within_groups(junction_of_place[steps.exit])
    most_added = _DEAR_SWAP * task_cost * TICK
    while True:
        cycles = steps.cycles()
        is_apart = cycles[ones] != cycles[others]
        ones = ones[is_apart]
        others = others[is_apart]
        gaps_of_ones = turn_weights(steps.exit[ones], steps.next_entry(others))
        gaps_of_others = turn_weights(steps.exit[others], steps.next_entry(ones))
        added = gaps_of_ones + gaps_of_others - steps.gaps[ones] - steps.gaps[others]
        least_added = added.min(initial=NO_TURN)
        if least_added > most_added:
            return

        # One round makes the swaps that add up to twice the least. A step that has changed must be priced anew.
        cheap = np.flatnonzero(added <= min(max(2 * least_added, 0), most_added))
        joined = DisjointSet(range(cycles.max() + 1))
        changed: set[int] = set()
        for pair in cheap[np.argsort(added[cheap], kind="stable")].tolist():
            one = int(ones[pair])
            other = int(others[pair])
            if one not in changed and other not in changed and joined.merge(cycles[one], cycles[other]):
                steps.swap(one, other, gaps_of_ones[pair], gaps_of_others[pair])
                changed |= {one, other}


def _pairs_within_groups(groups: Array) -> tuple[Array, Array]:
    """Every pair of indices that have the same group, once."""
    order = np.argsort(groups, kind="stable")
    in_order = groups[order]
    next_positions = np.arange(1, len(order) + 1)
    later_in_group = np.searchsorted(in_order, in_order, side="right") - next_positions
    return np.repeat(order, later_in_group), order[ranges(next_positions, later_in_group)]


class Splicer:
    """Joins cycles that do not meet, by a detour from one to the other and another back."""

    def __init__(self, graph: Graph, edges: Array, task_cost: float) -> None:
        """`edges` are those that a tour may use, with no parallels. `task_cost` is the mean cost of a task."""
        self._graph = graph
        self._task_cost = task_cost
        ends = (graph.tails[edges], graph.heads[edges])
        self._matrix = sparse.csr_array((graph.costs[edges].astype(float), ends), (graph.size, graph.size))

    def splice(self, steps: Steps, mode_count: int) -> None:
        """Join each cycle, the smallest first, to a neighbour. One with none of the modes is left out of the tour."""
        cycles = steps.cycles()
        cycles[~np.isin(cycles, cycles[:mode_count])] = _DROPPED
        sizes = np.bincount(cycles[cycles != _DROPPED]).astype(float)
        sizes[sizes == 0] = np.inf
        for _ in range(np.isfinite(sizes).sum() - 1):
            smallest = int(sizes.argmin())
            own = np.flatnonzero(cycles == smallest)
            others = np.flatnonzero((cycles != smallest) & (cycles != _DROPPED))
            host = cycles[self._join(steps, own, others)]
            cycles[own] = host
            sizes[host] += len(own)
            sizes[smallest] = np.inf

    def _join(self, steps: Steps, own: Array, others: Array) -> int:
        """Join the cycle of the steps `own` to the nearest of the others, and return the step that now leads to it."""
        width = 1
        while width <= FAR:
            joined = self._join_nearby(steps, own, others, width)
            if joined is not None:
                return joined
            width *= _WIDENING
        raise RuntimeError("a part of the tour cannot be joined to the rest")

    def _join_nearby(self, steps: Steps, own: Array, others: Array, width: int) -> int | None:
        """As `_join`, with a search `width` times as wide as the first. None if no step within it will do."""
        distances, _, nearest_exit = sparse.csgraph.dijkstra(
            self._matrix,
            indices=steps.exit[own],
            min_only=True,
            return_predecessors=True,
            limit=_FIRST_REACH * width * self._task_cost,
        )
        apart = distances[steps.next_entry(others)]
        within_reach = np.flatnonzero(np.isfinite(apart))
        if not len(within_reach):
            return None
        most_steps = _NEAR_STEPS * width
        near = others[within_reach[np.argsort(apart[within_reach], kind="stable")[:most_steps]]]
        if len(own) > most_steps:
            own = own[np.isin(steps.exit[own], nearest_exit[steps.next_entry(near)])]

        # All three are [own step, near step].
        out = self._graph.matrices(steps.exit[own], steps.next_entry(near)).cost.astype(np.int64)
        back = self._graph.matrices(steps.exit[near], steps.next_entry(own)).cost.astype(np.int64).T
        added = (out + back) * TICK - steps.gaps[own, None] - steps.gaps[near]
        row, column = divmod(int(added.argmin()), len(near))
        if max(out[row, column], back[row, column]) >= FAR:
            return None
        steps.swap(own[row], near[column], out[row, column] * TICK, back[row, column] * TICK)
        return int(near[column])

"""A contraction hierarchy, which makes a cost matrix for any few thousand places cheap.

In a contracted graph a best path first climbs in rank, and then descends. So a matrix needs only the nodes above its
sources and above its targets, and one pass over their edges in the right order. This is Delling, Goldberg and
Werneck's RPHAST (2011), here with such a pass for the climb too.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel
from arcgis_route.model.contraction import LOOSE_EDGE, contracted
from arcgis_route.model.dijkstra import IN, NONE, OUT, TIME_BITS, TIME_MASK, UNREACHED, Lists

FAR = 1 << 29  # the matrix entry where there is no path

_SOURCES_AT_ONCE = 1024  # that share one selection of the nodes above them
_LANES = 32  # sources that share one pass over the edges

# The columns of a depth-first search's stack.
_NODE = 0
_NEXT_EDGE = 1


class Matrices(NamedTuple):
    """What the best paths take, each as [source, target]. The two may be the same array."""

    cost: Array
    time: Array


class _Selection(NamedTuple):
    """Some nodes and all those above them, numbered so that each comes after the ones above it."""

    numbers: Array  # for each node of the graph, or NONE
    size: int  # how many have a number
    edges: Array  # of LOOSE_EDGE between those numbers, each with its higher end as the tail, sorted by head


class Hierarchy:
    """A contracted graph. Once built it never changes, so several threads can use it at once."""

    def __init__(self, lists: Lists) -> None:
        self._lists = contracted(lists)

    def matrices(self, sources: Array, targets: Array, with_time: bool) -> Matrices:
        """Cost and time from every source to every target. Without `with_time` both are the cost."""
        cost = np.empty((len(sources), len(targets)), np.int32)
        time = np.empty_like(cost) if with_time else cost
        descent = self._above(targets, IN)
        for first in range(0, len(sources), _SOURCES_AT_ONCE):
            rows = slice(first, first + _SOURCES_AT_ONCE)
            climb = self._above(sources[rows], OUT)
            edges = _up_and_down(climb, descent)
            starts = climb.numbers[sources[rows]] + descent.size
            weights = np.empty((descent.size + climb.size, min(_LANES, len(starts))), np.int64)
            _fill(edges, weights, starts, descent.numbers[targets], cost[rows], time[rows])
        return Matrices(cost, time)

    def _above(self, seeds: Array, direction: int) -> _Selection:
        node_count = len(self._lists.first)
        numbers = np.full(node_count, NONE, np.int32)
        stack = np.empty((node_count, 2), np.int32)
        edges = np.empty(len(self._lists.edges), LOOSE_EDGE)
        size, edge_count = _select(self._lists, seeds.astype(np.int64), direction, numbers, stack, edges)
        return _Selection(numbers, size, edges[:edge_count])


def _up_and_down(climb: _Selection, descent: _Selection) -> Array:
    """The edges of both selections, in the order in which a path can use them.

    The climb's nodes are numbered after the descent's. Where a node is in both, an edge of no weight leads across.
    """
    peaks = np.flatnonzero((climb.numbers != NONE) & (descent.numbers != NONE))
    across = np.zeros(len(peaks), LOOSE_EDGE)
    across["tail"] = climb.numbers[peaks] + descent.size
    across["head"] = descent.numbers[peaks]

    lowest_first = climb.edges[::-1]
    edges = np.concatenate([lowest_first, across, descent.edges])
    upward = edges[: len(lowest_first)]
    upward["tail"] = lowest_first["head"] + descent.size
    upward["head"] = lowest_first["tail"] + descent.size
    return edges


@kernel
def _select(lists: Lists, seeds: Array, direction: int, numbers: Array, stack: Array, found: Array) -> tuple[int, int]:
    """Fill in a `_Selection`'s `numbers`, and its edges as `found`, by a depth-first search from each seed.

    Returns how many nodes and how many edges it has.
    """
    node_count = 0
    edge_count = 0
    for seed in seeds:
        if numbers[seed] != NONE:
            continue
        depth = 0
        stack[depth, _NODE] = seed
        stack[depth, _NEXT_EDGE] = lists.first[seed, direction]
        while depth >= 0:
            index = stack[depth, _NEXT_EDGE]
            if index == NONE:  # all above this node have their numbers
                node = stack[depth, _NODE]
                numbers[node] = node_count
                edge_count = _list_edges_down_to(lists, node, direction, numbers, found, edge_count)
                node_count += 1
                depth -= 1
                continue
            higher = lists.edges[index]["node"][direction]
            stack[depth, _NEXT_EDGE] = lists.edges[index]["next"][direction]
            if numbers[higher] == NONE:
                depth += 1
                stack[depth, _NODE] = higher
                stack[depth, _NEXT_EDGE] = lists.first[higher, direction]
    return node_count, edge_count


@inner
def _list_edges_down_to(lists: Lists, node: int, direction: int, numbers: Array, found: Array, count: int) -> int:
    """Add the node's edges to the `count` that are in `found`, and return the new count."""
    index = lists.first[node, direction]
    while index != NONE:
        edge = lists.edges[index]
        listed = found[count]
        listed["tail"] = numbers[edge["node"][direction]]
        listed["head"] = numbers[node]
        listed["weight"] = edge["weight"]
        count += 1
        index = edge["next"][direction]
    return count


@kernel
def _fill(edges: Array, weights: Array, sources: Array, targets: Array, cost: Array, time: Array) -> None:
    """Fill the matrices, with one pass over the edges for each few sources.

    Each of those has a *lane*, a column of `weights`, so that the innermost loop is vectorised. Unsigned indices spare
    numba its test for negative ones.
    """
    lanes = weights.shape[1]
    for first in range(0, len(sources), lanes):
        for node in range(len(weights)):
            for lane in range(lanes):
                weights[node, lane] = UNREACHED
        lanes_in_use = min(lanes, len(sources) - first)
        for lane in range(lanes_in_use):
            weights[sources[first + lane], lane] = 0

        for edge in edges:
            at_tail = weights[np.uint32(edge["tail"])]
            at_head = weights[np.uint32(edge["head"])]
            weight = edge["weight"]
            for lane in range(lanes):
                at_head[lane] = min(at_head[lane], at_tail[lane] + weight)

        for lane in range(lanes_in_use):
            for column in range(len(targets)):
                weight = weights[np.uint32(targets[column]), lane]
                # The cost is written last, because the two matrices may be one array.
                time[first + lane, column] = weight & TIME_MASK if weight < UNREACHED else FAR
                cost[first + lane, column] = min(weight >> TIME_BITS, FAR)

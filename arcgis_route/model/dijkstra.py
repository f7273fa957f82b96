"""Dijkstra's algorithm over linked lists of edges, which contraction edits in place.

A *weight* holds the cost in its upper 32 bits and the time in its lower 32. So sums keep the two apart, and of two
equally cheap paths the quicker wins.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide

NONE = -1  # no place, no edge or no limit
UNREACHED = 1 << 61  # a weight above that of any path

TIME_BITS = 32
TIME_MASK = (1 << TIME_BITS) - 1

# The directions of a search.
OUT = 0  # along the edges, away from the source
IN = 1  # against them, for the paths that lead to the source

EDGE = np.dtype(
    [
        ("weight", "i8"),
        ("node", "i4", 2),  # where the edge leads in each direction: `node[OUT]` is its head, and `node[IN]` its tail
        ("next", "i4", 2),  # the next edge out of the same tail, and the next into the same head; or NONE
    ],
    align=True,
)

# What a search knows about one node.
LABEL = np.dtype(
    [
        ("weight", "i8"),  # of the best path so far, or UNREACHED
        ("edge", "i4"),  # the last edge of that path
        ("wanted", "i4"),  # 1 if the search is looking for this node, and otherwise 0
    ],
    align=True,
)

HEAP_ITEM = np.dtype(
    [
        ("key", "i8"),  # the least comes first
        ("node", "i8"),
    ],
    align=True,
)


class Lists(NamedTuple):
    """A graph in which each node has a linked list of its edges out, and another of its edges in."""

    edges: Array  # of EDGE
    first: Array  # [node, direction]: the first edge of that list, or NONE


class Sweep(NamedTuple):
    """One search's memory, which the next search can use again."""

    labels: Array  # of LABEL, for each node
    reached: Array  # the nodes whose labels need clearing
    heap: Array  # of HEAP_ITEM

    @classmethod
    def over(cls, lists: Lists) -> "Sweep":
        """Clear memory for searching this graph."""
        node_count = len(lists.first)
        labels = np.zeros(node_count, LABEL)
        labels["weight"] = UNREACHED
        return cls(labels, np.empty(node_count, np.int32), np.empty(len(lists.edges) + 1, HEAP_ITEM))


def empty_lists(node_count: int, edge_room: int) -> Lists:
    """A graph with no edges yet, and room for so many."""
    return Lists(np.zeros(edge_room, EDGE), np.full((node_count, 2), NONE, np.int32))


@inner
def link(lists: Lists, index: int, tail: int, head: int, weight: int) -> None:
    """Write an edge at this index, and put it first in the lists of both its ends."""
    edge = lists.edges[index]
    edge["weight"] = weight
    edge["node"][OUT] = head
    edge["node"][IN] = tail
    edge["next"][OUT] = lists.first[tail, OUT]
    edge["next"][IN] = lists.first[head, IN]
    lists.first[tail, OUT] = index
    lists.first[head, IN] = index


@kernel
def link_all(lists: Lists, tails: Array, heads: Array, weights: Array) -> None:
    """Fill empty lists with these edges, which keep their numbers."""
    for index in range(len(tails)):
        link(lists, index, tails[index], heads[index], weights[index])


@inner
def push(heap: Array, size: int, key: int, node: int) -> int:
    """Add an item to a binary heap of this size, and return the new size."""
    at = size
    while at > 0:
        parent = (at - 1) >> 1
        if heap[parent]["key"] <= key:
            break
        heap[at] = heap[parent]
        at = parent
    heap[at]["key"] = key
    heap[at]["node"] = node
    return size + 1


@inner
def pop(heap: Array, size: int) -> int:
    """Drop the least item, `heap[0]`, and return the new size."""
    last = size - 1
    at = 0
    child = 1
    while child < last:
        # Which child is less cannot be predicted, so the comparison is added and not branched on.
        child += child + 1 < last and heap[child + 1]["key"] < heap[child]["key"]
        if heap[child]["key"] >= heap[last]["key"]:
            break
        heap[at] = heap[child]
        at = child
        child = 2 * child + 1
    heap[at] = heap[last]
    return last


@kernel
def search(lists: Lists, sweep: Sweep, direction: int, source: int, wanted: int, bound: int, effort: int) -> int:
    """Label the nodes around the source with their best paths, nearest first.

    Args:
        lists: The graph.
        sweep: Clear memory, which receives the labels. A weight set below zero beforehand keeps the search off a node.
        direction: OUT or IN.
        source: The node to begin at.
        wanted: Stop when so many of the nodes marked `wanted` are settled. NONE is no limit.
        bound: Follow no path that weighs more than this.
        effort: Stop when so many nodes are settled. NONE is no limit.

    Returns:
        How many nodes were reached, which `clear` needs to know.
    """
    labels = sweep.labels
    heap = sweep.heap
    labels[source]["weight"] = 0
    sweep.reached[0] = source
    reached_count = 1
    heap[0]["key"] = 0
    heap[0]["node"] = source
    heap_size = wide(1)
    while heap_size and effort:
        weight = heap[0]["key"]
        node = heap[0]["node"]
        heap_size = pop(heap, heap_size)
        if weight > labels[node]["weight"]:  # a better path has settled the node since this item was pushed
            continue
        effort -= 1
        wanted -= labels[node]["wanted"]
        if wanted == 0:
            break
        index = lists.first[node, direction]
        while index != NONE:
            edge = lists.edges[index]
            other = edge["node"][direction]
            onward = weight + edge["weight"]
            if onward < labels[other]["weight"] and onward <= bound:
                if labels[other]["weight"] == UNREACHED:
                    sweep.reached[reached_count] = other
                    reached_count += 1
                labels[other]["weight"] = onward
                labels[other]["edge"] = index
                heap_size = push(heap, heap_size, onward, other)
            index = edge["next"][direction]
    return reached_count


@inner
def clear(sweep: Sweep, reached_count: int) -> None:
    """Make the memory ready for another search."""
    for i in range(reached_count):
        sweep.labels[sweep.reached[i]]["weight"] = UNREACHED


@kernel
def trace(lists: Lists, sweep: Sweep, direction: int, source: int, targets: Array, path: Array, ends: Array) -> int:
    """Find the best path between the source and each of some distinct targets.

    Args:
        lists: The graph.
        sweep: Clear memory, which is left clear.
        direction: OUT for paths from the source, or IN for paths to it.
        source: The end that the paths share.
        targets: Their other ends.
        path: Receives the paths one after another, each as its edges from the target back to the source.
        ends: Receives, for each target, the index in `path` at which its edges end.

    Returns:
        The room needed in `path`, which may be more than there is; or NONE if a target cannot be reached.
    """
    for target in targets:
        sweep.labels[target]["wanted"] = 1
    reached_count = search(lists, sweep, direction, source, len(targets), wide(UNREACHED), wide(NONE))
    backward = 1 - direction
    size = 0
    for i in range(len(targets)):
        node = targets[i]
        sweep.labels[node]["wanted"] = 0
        if sweep.labels[node]["weight"] == UNREACHED:
            size = NONE
        while node != source and size != NONE:
            index = sweep.labels[node]["edge"]
            if size < len(path):
                path[size] = index
            size += 1
            node = lists.edges[index]["node"][backward]
        ends[i] = size
    clear(sweep, reached_count)
    return size

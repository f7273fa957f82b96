"""Dijkstra's algorithm over linked edge lists, which contraction edits in place.

A weight holds the cost in its upper 32 bits and the time in its lower 32. So sums keep the two
apart, and of two equally cheap paths the quicker wins.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide

NONE = -1
UNREACHED = 1 << 61
OUT, IN = 0, 1

# `node[OUT]` is the head and `node[IN]` the tail: where the edge leads in each direction of search.
EDGE = np.dtype([("weight", "i8"), ("node", "i4", 2), ("next", "i4", 2)], align=True)
LABEL = np.dtype([("weight", "i8"), ("edge", "i4"), ("wanted", "i4")], align=True)
HEAP_ITEM = np.dtype([("key", "i8"), ("node", "i8")], align=True)


class Lists(NamedTuple):
    edges: Array
    first: Array  # [node, direction] -> the first edge of that list


class Sweep(NamedTuple):
    """One search's memory. Only the nodes in `reached` have labels that need clearing."""

    labels: Array
    reached: Array
    heap: Array

    @classmethod
    def over(cls, lists: Lists) -> "Sweep":
        labels = np.zeros(len(lists.first), LABEL)
        labels["weight"] = UNREACHED
        return cls(labels, np.empty(len(labels), np.int32), np.empty(len(lists.edges) + 1, HEAP_ITEM))


def empty_lists(node_count: int, edge_room: int) -> Lists:
    return Lists(np.zeros(edge_room, EDGE), np.full((node_count, 2), NONE, np.int32))


@inner
def link(lists: Lists, index: int, tail: int, head: int, weight: int) -> None:
    edge = lists.edges[index]
    edge["weight"] = weight
    edge["node"][OUT], edge["node"][IN] = head, tail
    edge["next"][OUT], edge["next"][IN] = lists.first[tail, OUT], lists.first[head, IN]
    lists.first[tail, OUT] = lists.first[head, IN] = index


@kernel
def link_all(lists: Lists, tails: Array, heads: Array, weights: Array) -> None:
    for index in range(len(tails)):
        link(lists, index, tails[index], heads[index], weights[index])


@inner
def push(heap: Array, size: int, key: int, node: int) -> int:
    at = size
    while at > 0 and heap[(at - 1) >> 1]["key"] > key:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at]["key"], heap[at]["node"] = key, node
    return size + 1


@inner
def pop(heap: Array, size: int) -> int:
    """Drop the least item, `heap[0]`."""
    size -= 1
    at, child = 0, 1
    while child < size:
        child += child + 1 < size and heap[child + 1]["key"] < heap[child]["key"]
        if heap[child]["key"] >= heap[size]["key"]:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = heap[size]
    return size


@kernel
def search(lists: Lists, sweep: Sweep, direction: int, source: int, wanted: int, bound: int, effort: int) -> int:
    """Settle nodes until `wanted` of those so marked are found, or `bound` or `effort` runs out.

    Returns how many nodes were reached. A label set below zero beforehand keeps the search out.
    """
    labels, heap = sweep.labels, sweep.heap
    labels[source]["weight"], sweep.reached[0] = 0, source
    count, size = 1, wide(1)
    heap[0]["key"], heap[0]["node"] = 0, source
    while size and effort:
        weight, node = heap[0]["key"], heap[0]["node"]
        size = pop(heap, size)
        if weight > labels[node]["weight"]:
            continue
        effort -= 1
        wanted -= labels[node]["wanted"]
        if wanted == 0:
            break
        index = lists.first[node, direction]
        while index != NONE:
            edge = lists.edges[index]
            other, onward = edge["node"][direction], weight + edge["weight"]
            if onward < labels[other]["weight"] and onward <= bound:
                if labels[other]["weight"] == UNREACHED:
                    sweep.reached[count] = other
                    count += 1
                labels[other]["weight"], labels[other]["edge"] = onward, index
                size = push(heap, size, onward, other)
            index = edge["next"][direction]
    return count


@inner
def clear(sweep: Sweep, count: int) -> None:
    for i in range(count):
        sweep.labels[sweep.reached[i]]["weight"] = UNREACHED


@kernel
def trace(lists: Lists, sweep: Sweep, direction: int, source: int, targets: Array, path: Array, ends: Array) -> int:
    """Write each target's path into `path`, edges in order from the target back to the source.

    `ends[i]` is where target i's path ends. Returns the room needed, which may be more than there
    is, or NONE if a target cannot be reached.
    """
    for target in targets:
        sweep.labels[target]["wanted"] = 1
    count = search(lists, sweep, direction, source, len(targets), wide(UNREACHED), wide(NONE))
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
            node = lists.edges[index]["node"][1 - direction]
        ends[i] = size
    clear(sweep, count)
    return size

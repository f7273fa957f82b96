"""Contract a graph into a hierarchy, after Geisberger, Sanders, Schultes and Delling (2008).

Nodes are taken out one by one, the least important first. Where a best path ran through the node, a *shortcut* joins
its neighbours. A node ranks above all that were taken out before it, and in the end its lists lead only to higher
ranks.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.model.dijkstra import (
    EDGE,
    HEAP_ITEM,
    IN,
    NONE,
    OUT,
    UNREACHED,
    Lists,
    Sweep,
    clear,
    link,
    pop,
    push,
    search,
)

# An edge that is in no list.
LOOSE_EDGE = np.dtype(
    [
        ("weight", "i8"),
        ("tail", "i4"),
        ("head", "i4"),
    ],
    align=True,
)

# A witness is a path that makes a shortcut needless. Giving up the search for one early only adds a shortcut.
_WITNESS_EFFORT = 40  # nodes settled

# A node's importance rises with its level, and with the shortcuts that it needs for each edge that it takes away.
_IMPORTANCE_PER_LEVEL = 300
_IMPORTANCE_PER_SHORTCUT = 2000

_LEAST_ROOM = 8192  # for shortcuts, at first

# The indices of `_Contraction.sizes`.
_QUEUED = 0
_EDGES = 1


class _Contraction(NamedTuple):
    """How far the work has come. The kernel can leave off for want of room, and go on from here."""

    queue: Array  # a heap of the nodes still to contract, least important first
    level: Array  # for each node, the longest chain of contracted neighbours below it
    shortcuts: Array  # room for those of one node
    sizes: Array  # how much of the queue, and of the graph's array of edges, is in use


def contracted(graph: Lists) -> Lists:
    """A copy of the graph with its shortcuts, in which each node's lists lead only to higher ranks."""
    node_count = len(graph.first)
    edge_count = len(graph.edges)
    queue = np.zeros(node_count, HEAP_ITEM)
    queue["node"] = np.arange(node_count)
    level = np.zeros(node_count, np.int32)
    sizes = np.array([node_count, edge_count])

    lists = Lists(graph.edges, graph.first.copy())
    room = max(_LEAST_ROOM, edge_count)
    while sizes[_QUEUED]:
        lists = Lists(np.concatenate([lists.edges, np.zeros(room, EDGE)]), lists.first)
        _contract(lists, Sweep.over(lists), _Contraction(queue, level, np.empty(room, LOOSE_EDGE), sizes))
        room *= 2
    return Lists(lists.edges[: sizes[_EDGES]].copy(), lists.first)


@kernel
def _contract(lists: Lists, sweep: Sweep, work: _Contraction) -> None:
    """Contract nodes until none is left, or there is no room for the next one's shortcuts."""
    queue = work.queue
    sizes = work.sizes
    while sizes[_QUEUED]:
        node = queue[0]["node"]
        added, removed = _find_shortcuts(lists, sweep, node, work.shortcuts)
        if added > min(len(work.shortcuts), len(lists.edges) - sizes[_EDGES]):
            return

        # A node's importance is brought up to date only when it comes first. It may then have to queue again.
        importance = _IMPORTANCE_PER_LEVEL * work.level[node] + _IMPORTANCE_PER_SHORTCUT * added // max(removed, 1)
        sizes[_QUEUED] = pop(queue, sizes[_QUEUED])
        if sizes[_QUEUED] and importance > queue[0]["key"]:
            sizes[_QUEUED] = push(queue, sizes[_QUEUED], importance, node)
            continue

        _take_out(lists, node, work.level)
        for i in range(added):
            shortcut = work.shortcuts[i]
            sizes[_EDGES] += _add_or_lower(lists, sizes[_EDGES], shortcut["tail"], shortcut["head"], shortcut["weight"])


@inner
def _find_shortcuts(lists: Lists, sweep: Sweep, node: int, shortcuts: Array) -> tuple[int, int]:
    """Write the shortcuts that taking out the node calls for, as far as there is room.

    Returns how many it calls for, and how many edges the node has.
    """
    edges = lists.edges
    labels = sweep.labels
    exit_count, heaviest_exit = _mark_heads(lists, labels, node, wide(1))
    labels[node]["weight"] = NONE  # a witness must go round the node
    added = 0
    entry_count = 0
    entry = lists.first[node, IN]
    while entry != NONE:
        tail = edges[entry]["node"][IN]
        weight = edges[entry]["weight"]
        bound = weight + heaviest_exit
        reached_count = search(lists, sweep, wide(OUT), wide(tail), exit_count, bound, wide(_WITNESS_EFFORT))
        index = lists.first[node, OUT]
        while index != NONE:
            head = edges[index]["node"][OUT]
            through_node = weight + edges[index]["weight"]
            if labels[head]["weight"] > through_node:
                shortcut = shortcuts[min(added, len(shortcuts) - 1)]
                shortcut["tail"] = tail
                shortcut["head"] = head
                shortcut["weight"] = through_node
                added += 1
            index = edges[index]["next"][OUT]
        clear(sweep, reached_count)
        entry_count += 1
        entry = edges[entry]["next"][IN]
    labels[node]["weight"] = UNREACHED
    _mark_heads(lists, labels, node, wide(0))
    return added, entry_count + exit_count


@inner
def _mark_heads(lists: Lists, labels: Array, node: int, wanted: int) -> tuple[int, int]:
    """Set `wanted` at the head of each edge out of the node. Returns their number and their greatest weight."""
    count = 0
    heaviest = 0
    index = lists.first[node, OUT]
    while index != NONE:
        edge = lists.edges[index]
        labels[edge["node"][OUT]]["wanted"] = wanted
        count += 1
        heaviest = max(heaviest, edge["weight"])
        index = edge["next"][OUT]
    return count, heaviest


@inner
def _take_out(lists: Lists, node: int, level: Array) -> None:
    """Drop the node's edges from its neighbours' lists, and raise those above its level. It keeps its own lists."""
    for direction in range(2):
        index = lists.first[node, direction]
        while index != NONE:
            neighbour = lists.edges[index]["node"][direction]
            level[neighbour] = max(level[neighbour], level[node] + 1)
            _unlink(lists, neighbour, 1 - direction, index)
            index = lists.edges[index]["next"][direction]


@inner
def _unlink(lists: Lists, node: int, direction: int, index: int) -> None:
    """Drop the edge with this index from one of the node's lists."""
    following = lists.edges[index]["next"][direction]
    at = lists.first[node, direction]
    if at == index:
        lists.first[node, direction] = following
        return
    while lists.edges[at]["next"][direction] != index:
        at = lists.edges[at]["next"][direction]
    lists.edges[at]["next"][direction] = following


@inner
def _add_or_lower(lists: Lists, free_index: int, tail: int, head: int, weight: int) -> int:
    """Add an edge, or lower the weight of the one that is there. Returns the number of edges added, 0 or 1."""
    index = lists.first[tail, OUT]
    while index != NONE:
        edge = lists.edges[index]
        if edge["node"][OUT] == head:
            edge["weight"] = min(edge["weight"], weight)
            return 0
        index = edge["next"][OUT]
    link(lists, free_index, tail, head, weight)
    return 1

"""A contraction hierarchy, which makes a cost matrix for any few thousand places cheap.

Geisberger, Sanders, Schultes and Delling (2008) for the contraction; Delling, Goldberg and
Werneck's RPHAST (2011) for the matrix. Once contracted, a node's lists lead only to higher ranks.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.arrays import Array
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

FAR = 1 << 29  # the matrix entry where there is no path
_WITNESS_EFFORT = 40
_NEW_EDGE = np.dtype([("weight", "i8"), ("tail", "i4"), ("head", "i4")], align=True)


class _Contraction(NamedTuple):
    queue: Array  # the nodes still to contract, least important first
    level: Array
    order: Array
    shortcuts: Array
    sizes: Array  # of the queue and of the edge array


class Hierarchy:
    def __init__(self, lists: Lists) -> None:
        nodes, edge_count = len(lists.first), len(lists.edges)
        lists = Lists(lists.edges, lists.first.copy())
        queue = np.zeros(nodes, HEAP_ITEM)
        queue["node"] = np.arange(nodes)
        level, order = np.zeros(nodes, np.int32), np.zeros(nodes, np.int32)
        sizes, room = np.array([nodes, edge_count]), 4096
        while sizes[0]:
            room = max(2 * room, edge_count)
            lists = Lists(np.concatenate([lists.edges, np.zeros(room, EDGE)]), lists.first)
            _contract(lists, Sweep.over(lists), _Contraction(queue, level, order, np.empty(room, _NEW_EDGE), sizes))
        self._lists = Lists(lists.edges[: sizes[1]].copy(), lists.first)
        self._top_down = order

    def matrices(self, sources: Array, targets: Array, with_time: bool) -> tuple[Array, Array]:
        """Cost and time from every source to every target. Without `with_time` both are the cost."""
        lists = self._lists
        place = np.full(len(lists.first), NONE, np.int32)
        place[targets] = 0
        descent = np.empty(len(lists.edges), _NEW_EDGE)
        node_count, edge_count = _select(lists, self._top_down, place, descent)
        cost = np.empty((len(sources), len(targets)), np.int32)
        time = np.empty_like(cost) if with_time else cost
        weights, sources = np.empty(node_count, np.int64), sources.astype(np.int64)
        _fill(
            lists,
            Sweep.over(lists),
            place,
            descent[:edge_count],
            weights,
            sources,
            place[targets],
            cost,
            time,
        )
        return cost, time


@kernel
def _contract(lists: Lists, sweep: Sweep, work: _Contraction) -> None:
    """Contract nodes until none is left or there is no room for shortcuts. Priorities update lazily."""
    queue, sizes = work.queue, work.sizes
    while sizes[0]:
        node = queue[0]["node"]
        added, removed = _find_shortcuts(lists, sweep, node, work.shortcuts)
        if added > min(len(work.shortcuts), len(lists.edges) - sizes[1]):
            return
        priority = 300 * work.level[node] + 2000 * added // max(removed, 1)
        sizes[0] = pop(queue, sizes[0])
        if sizes[0] and priority > queue[0]["key"]:
            sizes[0] = push(queue, sizes[0], priority, node)
            continue
        work.order[sizes[0]] = node
        for direction in range(2):
            index = lists.first[node, direction]
            while index != NONE:
                other = lists.edges[index]["node"][direction]
                work.level[other] = max(work.level[other], work.level[node] + 1)
                _unlink(lists, other, 1 - direction, index)
                index = lists.edges[index]["next"][direction]
        for i in range(added):
            shortcut = work.shortcuts[i]
            sizes[1] += _add_or_lower(lists, sizes[1], shortcut["tail"], shortcut["head"], shortcut["weight"])


@inner
def _find_shortcuts(lists: Lists, sweep: Sweep, node: int, shortcuts: Array) -> tuple[int, int]:
    """The shortcuts that removing the node calls for, and the number of its edges."""
    edges, labels = lists.edges, sweep.labels
    exits, longest = 0, 0
    index = lists.first[node, OUT]
    while index != NONE:
        labels[edges[index]["node"][OUT]]["wanted"] = 1
        exits, longest = exits + 1, max(longest, edges[index]["weight"])
        index = edges[index]["next"][OUT]
    labels[node]["weight"] = NONE
    added, entries = 0, 0
    entry = lists.first[node, IN]
    while entry != NONE:
        tail, weight = edges[entry]["node"][IN], edges[entry]["weight"]
        count = search(lists, sweep, wide(OUT), wide(tail), exits, weight + longest, wide(_WITNESS_EFFORT))
        index = lists.first[node, OUT]
        while index != NONE:
            head, through = edges[index]["node"][OUT], weight + edges[index]["weight"]
            if labels[head]["weight"] > through:
                shortcut = shortcuts[min(added, len(shortcuts) - 1)]
                shortcut["tail"], shortcut["head"], shortcut["weight"] = tail, head, through
                added += 1
            index = edges[index]["next"][OUT]
        clear(sweep, count)
        entries, entry = entries + 1, edges[entry]["next"][IN]
    labels[node]["weight"] = UNREACHED
    index = lists.first[node, OUT]
    while index != NONE:
        labels[edges[index]["node"][OUT]]["wanted"] = 0
        index = edges[index]["next"][OUT]
    return added, entries + exits


@inner
def _unlink(lists: Lists, node: int, direction: int, index: int) -> None:
    at, following = lists.first[node, direction], lists.edges[index]["next"][direction]
    if at == index:
        lists.first[node, direction] = following
        return
    while lists.edges[at]["next"][direction] != index:
        at = lists.edges[at]["next"][direction]
    lists.edges[at]["next"][direction] = following


@inner
def _add_or_lower(lists: Lists, free: int, tail: int, head: int, weight: int) -> int:
    """Return the number of edges added, 0 or 1."""
    index = lists.first[tail, OUT]
    while index != NONE:
        edge = lists.edges[index]
        if edge["node"][OUT] == head:
            edge["weight"] = min(edge["weight"], weight)
            return 0
        index = edge["next"][OUT]
    link(lists, free, tail, head, weight)
    return 1


@kernel
def _select(lists: Lists, top_down: Array, place: Array, descent: Array) -> tuple[int, int]:
    """Number, from the top, the nodes that lead down to a marked one, and list their downward edges."""
    for i in range(len(top_down) - 1, -1, -1):
        index = lists.first[top_down[i], IN] if place[top_down[i]] != NONE else NONE
        while index != NONE:
            place[lists.edges[index]["node"][IN]] = 0
            index = lists.edges[index]["next"][IN]
    node_count, edge_count = 0, 0
    for node in top_down:
        if place[node] != NONE:
            place[node] = node_count
            index = lists.first[node, IN]
            while index != NONE:
                edge, down = lists.edges[index], descent[edge_count]
                down["tail"], down["head"], down["weight"] = (
                    place[edge["node"][IN]],
                    node_count,
                    edge["weight"],
                )
                edge_count, index = edge_count + 1, edge["next"][IN]
            node_count += 1
    return node_count, edge_count


@kernel
def _fill(
    lists: Lists,
    sweep: Sweep,
    place: Array,
    descent: Array,
    weights: Array,
    sources: Array,
    targets: Array,
    cost: Array,
    time: Array,
) -> None:
    """For each source, search upward and then sweep down the selected edges."""
    for row in range(len(sources)):
        for i in range(len(weights)):
            weights[i] = UNREACHED
        count = search(lists, sweep, wide(OUT), sources[row], wide(NONE), wide(UNREACHED), wide(NONE))
        for i in range(count):
            if place[sweep.reached[i]] != NONE:
                weights[place[sweep.reached[i]]] = sweep.labels[sweep.reached[i]]["weight"]
        clear(sweep, count)
        for down in descent:
            head = np.uint32(down["head"])
            weights[head] = min(weights[head], weights[np.uint32(down["tail"])] + down["weight"])
        for column in range(len(targets)):
            weight = weights[np.uint32(targets[column])]
            time[row, column] = weight & 0xFFFFFFFF if weight < UNREACHED else FAR
            cost[row, column] = min(weight >> 32, FAR)

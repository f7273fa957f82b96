"""A contraction hierarchy, which makes a cost matrix for any few thousand places cheap.

Geisberger, Sanders, Schultes and Delling (2008) for the contraction; Delling, Goldberg and
Werneck's RPHAST (2011) for the matrix, here with a sweep for the way up too. Once contracted, a
node's lists lead only to higher ranks.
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

FAR = 1 << 29  # the matrix entry where there is no path
_WITNESS_EFFORT = 40
_LANES, _SOURCES_AT_ONCE = 32, 1024
_NEW_EDGE = np.dtype([("weight", "i8"), ("tail", "i4"), ("head", "i4")], align=True)


class _Contraction(NamedTuple):
    queue: Array  # the nodes still to contract, least important first
    level: Array
    shortcuts: Array
    sizes: Array  # of the queue and of the edge array


class Hierarchy:
    def __init__(self, lists: Lists) -> None:
        nodes, edge_count = len(lists.first), len(lists.edges)
        lists = Lists(lists.edges, lists.first.copy())
        queue = np.zeros(nodes, HEAP_ITEM)
        queue["node"] = np.arange(nodes)
        level = np.zeros(nodes, np.int32)
        sizes, room = np.array([nodes, edge_count]), 4096
        while sizes[0]:
            room = max(2 * room, edge_count)
            lists = Lists(np.concatenate([lists.edges, np.zeros(room, EDGE)]), lists.first)
            _contract(lists, Sweep.over(lists), _Contraction(queue, level, np.empty(room, _NEW_EDGE), sizes))
        self._lists = Lists(lists.edges[: sizes[1]].copy(), lists.first)

    def matrices(self, sources: Array, targets: Array, with_time: bool) -> tuple[Array, Array]:
        """Cost and time from every source to every target. Without `with_time` both are the cost."""
        lists, nodes = self._lists, len(self._lists.first)
        cost = np.empty((len(sources), len(targets)), np.int32)
        time = np.empty_like(cost) if with_time else cost
        ascent, descent = np.empty(len(lists.edges), _NEW_EDGE), np.empty(len(lists.edges), _NEW_EDGE)
        down, path = np.full(nodes, NONE, np.int32), np.empty((nodes, 2), np.int32)
        down_nodes, down_edges = _select(lists, targets.astype(np.int64), IN, down, path, descent)
        for first in range(0, len(sources), _SOURCES_AT_ONCE):
            rows, up = slice(first, first + _SOURCES_AT_ONCE), np.full(nodes, NONE, np.int32)
            up_nodes, up_edges = _select(lists, sources[rows].astype(np.int64), OUT, up, path, ascent)
            # One table has the nodes of both sweeps, and edges of no weight lead from the first to the second.
            peaks = np.flatnonzero((up != NONE) & (down != NONE))
            edges = np.concatenate([ascent[:up_edges][::-1], np.zeros(len(peaks), _NEW_EDGE), descent[:down_edges]])
            climb, across = edges[:up_edges], edges[up_edges:][: len(peaks)]
            climb["tail"], climb["head"] = climb["head"] + down_nodes, climb["tail"] + down_nodes
            across["tail"], across["head"] = up[peaks] + down_nodes, down[peaks]
            starts = up[sources[rows]] + down_nodes
            weights = np.empty((down_nodes + up_nodes, min(_LANES, len(starts))), np.int64)
            _fill(edges, weights, starts, down[targets], cost[rows], time[rows])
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
def _select(lists: Lists, seeds: Array, direction: int, place: Array, path: Array, found: Array) -> tuple[int, int]:
    """Number the seeds and all nodes above them in this direction, each after those above it, by a search in depth.

    Lists their edges in the same order, higher end first. `path` is room for the search's nodes and next edges.
    """
    node_count, edge_count = 0, 0
    for seed in seeds:
        depth = 0 if place[seed] == NONE else -1
        path[0, 0], path[0, 1] = seed, lists.first[seed, direction]
        while depth >= 0:
            node, index = path[depth, 0], path[depth, 1]
            if index != NONE:
                other, path[depth, 1] = lists.edges[index]["node"][direction], lists.edges[index]["next"][direction]
                if place[other] == NONE:
                    depth += 1
                    path[depth, 0], path[depth, 1] = other, lists.first[other, direction]
                continue
            index, place[node] = lists.first[node, direction], node_count
            while index != NONE:
                edge, own = lists.edges[index], found[edge_count]
                own["tail"], own["head"], own["weight"] = place[edge["node"][direction]], node_count, edge["weight"]
                edge_count, index = edge_count + 1, edge["next"][direction]
            node_count, depth = node_count + 1, depth - 1
    return node_count, edge_count


@kernel
def _fill(edges: Array, weights: Array, sources: Array, targets: Array, cost: Array, time: Array) -> None:
    """Sweep the edges once for each few sources. Each has a column of `weights`, so the inner loop is vectorised."""
    lanes = weights.shape[1]
    for first in range(0, len(sources), lanes):
        for node in range(len(weights)):
            for lane in range(lanes):
                weights[node, lane] = UNREACHED
        count = min(lanes, len(sources) - first)
        for lane in range(count):
            weights[sources[first + lane], lane] = 0
        for edge in edges:
            before, after, weight = weights[np.uint32(edge["tail"])], weights[np.uint32(edge["head"])], edge["weight"]
            for lane in range(lanes):
                after[lane] = min(after[lane], before[lane] + weight)
        for lane in range(count):
            for column in range(len(targets)):
                weight = weights[np.uint32(targets[column]), lane]
                time[first + lane, column] = weight & 0xFFFFFFFF if weight < UNREACHED else FAR
                cost[first + lane, column] = min(weight >> 32, FAR)

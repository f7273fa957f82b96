"""Minimum-cost flows, by successive shortest paths.

On streets most supplies find a demand close by, so most searches end after a few nodes. On a city that is some
twenty times quicker than cost scaling.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.model.dijkstra import HEAP_ITEM, NONE, UNREACHED, pop, push

_ARC = np.dtype(
    [
        ("cost", "i8"),
        ("room", "i8"),  # how much more can flow; for a reverse arc, that is the flow on the arc itself
        ("head", "i4"),
        ("reverse", "i4"),  # the index of the arc that undoes this one
    ],
    align=True,
)

_NODE = np.dtype(
    [
        ("potential", "i8"),  # an arc's reduced cost is its cost, plus this at its tail, less this at its head
        ("distance", "i8"),  # in the present search, or UNREACHED
        ("excess", "i8"),  # the supply that is still to be sent; a demand is negative
        ("arc", "i8"),  # by which the present search came here
    ],
    align=True,
)


class _Residual(NamedTuple):
    """Every arc and its reverse, sorted by tail. No arc with room has a reduced cost below zero."""

    first: Array  # for each node its first arc, followed by the number of arcs
    arcs: Array
    nodes: Array
    reached: Array  # the nodes whose distances need clearing
    heap: Array


def surplus(size: int, entries: Array, exits: Array) -> Array:
    """How many more traversals arrive at each of `size` nodes than leave it, given where each begins and ends."""
    return np.bincount(exits, minlength=size) - np.bincount(entries, minlength=size)


def cheapest_flow(tails: Array, heads: Array, costs: Array, supplies: Array, capacities: Array | None = None) -> Array:
    """The flow on each arc that meets every demand at the least cost.

    Args:
        tails: For each arc, the node where it begins.
        heads: For each arc, the node where it ends.
        costs: For each arc, the cost of one unit. It may be negative only if there are `capacities`.
        supplies: For each node, how much must flow out of it. A demand is negative.
        capacities: For each arc, the most that it carries. By default there is no limit.
    """
    node_count = len(supplies)
    arc_count = len(tails)
    tails = tails.astype(np.int64)
    heads = heads.astype(np.int64)
    if capacities is None:
        capacities = np.full(arc_count, np.abs(supplies).sum())
    flows = np.where(costs < 0, capacities, 0)  # so that no arc with room costs less than nothing

    nodes = np.zeros(node_count, _NODE)
    nodes["excess"] = supplies + np.bincount(heads, flows, node_count) - np.bincount(tails, flows, node_count)
    nodes["distance"] = UNREACHED

    # The arcs come first here and then their reverses, until they are sorted by tail.
    all_tails = np.append(tails, heads)
    by_tail = np.argsort(all_tails, kind="stable")
    sorted_position = np.argsort(by_tail)
    arcs = np.zeros(2 * arc_count, _ARC)
    arcs["cost"] = np.append(costs, -costs)
    arcs["room"] = np.append(capacities - flows, flows)
    arcs["head"] = np.append(heads, tails)
    arcs["reverse"] = np.roll(sorted_position, arc_count)
    residual = _Residual(
        first=offsets(np.bincount(all_tails, minlength=node_count)),
        arcs=arcs[by_tail],
        nodes=nodes,
        reached=np.empty(node_count, np.int64),
        heap=np.empty(2 * arc_count + 1, HEAP_ITEM),
    )

    # Taken street by street, supplies would use up their neighbours' demands and leave long paths for the last.
    sources = np.random.default_rng(0).permutation(np.flatnonzero(nodes["excess"] > 0))
    _send_all(residual, sources)
    if nodes["excess"].any():
        raise RuntimeError("no flow balances the tour")
    return residual.arcs["room"][sorted_position[arc_count:]]


@kernel
def _send_all(residual: _Residual, sources: Array) -> None:
    """Send each source's excess, one unit at a time. Stops early at a source that can reach no demand."""
    for source in sources:
        while residual.nodes[source]["excess"] > 0:
            sink = _nearest_demand(residual, source)
            if sink == NONE:
                return
            _send_one(residual, source, sink)


@inner
def _nearest_demand(residual: _Residual, source: int) -> int:
    """The node that Dijkstra's search by reduced costs finds, or NONE. Afterwards those of its path are zero."""
    nodes = residual.nodes
    heap = residual.heap
    nodes[source]["distance"] = 0
    residual.reached[0] = source
    reached_count = 1
    heap_size = push(heap, wide(0), wide(0), source)
    distance = wide(0)
    sink = wide(NONE)
    while heap_size:
        distance = heap[0]["key"]
        at = heap[0]["node"]
        heap_size = pop(heap, heap_size)
        if distance > nodes[at]["distance"]:
            continue
        if nodes[at]["excess"] < 0:
            sink = at
            break
        for index in range(residual.first[at], residual.first[at + 1]):
            arc = residual.arcs[index]
            head = nodes[arc["head"]]
            onward = distance + arc["cost"] + nodes[at]["potential"] - head["potential"]
            if arc["room"] and onward < head["distance"]:
                if head["distance"] == UNREACHED:
                    residual.reached[reached_count] = arc["head"]
                    reached_count += 1
                head["distance"] = onward
                head["arc"] = index
                heap_size = push(heap, heap_size, onward, wide(arc["head"]))

    for i in range(reached_count):
        node = nodes[residual.reached[i]]
        node["potential"] += min(node["distance"] - distance, 0)
        node["distance"] = UNREACHED
    return sink


@inner
def _send_one(residual: _Residual, source: int, sink: int) -> None:
    """Send one unit along the path that the last search found."""
    residual.nodes[source]["excess"] -= 1
    residual.nodes[sink]["excess"] += 1
    at = sink
    while at != source:
        arc = residual.arcs[residual.nodes[at]["arc"]]
        reverse = residual.arcs[arc["reverse"]]
        arc["room"] -= 1
        reverse["room"] += 1
        at = wide(reverse["head"])

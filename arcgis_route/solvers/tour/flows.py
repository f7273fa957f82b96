"""Minimum-cost flows, by successive shortest paths.

On streets most supplies find a demand close by, so most searches end after a few nodes. On a city that is some
twenty times quicker than cost scaling.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.model.dijkstra import HEAP_ITEM, NONE, UNREACHED, pop, push
from arcgis_route.solvers.tour.mesh import Mesh

_ARC = np.dtype([("cost", "i8"), ("room", "i8"), ("head", "i4"), ("reverse", "i4")], align=True)
_NODE = np.dtype([("potential", "i8"), ("distance", "i8"), ("excess", "i8"), ("arc", "i8")], align=True)


class _Residual(NamedTuple):
    """Every arc and its reverse, sorted by tail. No arc with room has a reduced cost below zero."""

    first: Array
    arcs: Array
    nodes: Array
    reached: Array  # the nodes whose distances need clearing
    heap: Array


def surplus(size: int, entries: Array, exits: Array) -> Array:
    """How many more traversals arrive at each node than leave it."""
    return np.bincount(exits, minlength=size) - np.bincount(entries, minlength=size)


def cheapest_flow(tails: Array, heads: Array, costs: Array, supplies: Array, capacities: Array | None = None) -> Array:
    """The flow on each arc. Only arcs with `capacities` may cost less than nothing."""
    size, count, tails, heads = len(supplies), len(tails), tails.astype(np.int64), heads.astype(np.int64)
    if capacities is None:
        capacities = np.full(count, np.abs(supplies).sum())
    flows, nodes, arcs = np.where(costs < 0, capacities, 0), np.zeros(size, _NODE), np.zeros(2 * count, _ARC)
    nodes["excess"] = supplies + np.bincount(heads, flows, size) - np.bincount(tails, flows, size)
    nodes["distance"] = UNREACHED
    order = np.argsort(starts := np.append(tails, heads), kind="stable")
    position = np.argsort(order)
    arcs["cost"], arcs["room"] = np.append(costs, -costs), np.append(capacities - flows, flows)
    arcs["head"], arcs["reverse"] = np.append(heads, tails), np.roll(position, count)
    first, heap = offsets(np.bincount(starts, minlength=size)), np.empty(2 * count + 1, HEAP_ITEM)
    residual = _Residual(first, arcs[order], nodes, np.empty(size, np.int64), heap)
    # Taken street by street, supplies would use up their neighbours' demands and leave long paths for the last.
    _send_all(residual, np.random.default_rng(0).permutation(np.flatnonzero(nodes["excess"] > 0)))
    if nodes["excess"].any():
        raise RuntimeError("no flow balances the tour")
    return residual.arcs["room"][position[count:]]


@kernel
def _send_all(residual: _Residual, sources: Array) -> None:
    for source in sources:
        while residual.nodes[source]["excess"] > 0:
            sink = _nearest_demand(residual, source)
            if sink == NONE:
                return
            _send_one(residual, source, sink)


@inner
def _nearest_demand(residual: _Residual, source: int) -> int:
    """Dijkstra's search by reduced costs. Afterwards those of the path are zero."""
    nodes, heap, sink = residual.nodes, residual.heap, wide(NONE)
    nodes[source]["distance"], residual.reached[0] = 0, source
    count, size, distance = 1, push(heap, wide(0), wide(0), source), wide(0)
    while size:
        distance, at = heap[0]["key"], heap[0]["node"]
        size = pop(heap, size)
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
                    residual.reached[count] = arc["head"]
                    count += 1
                head["distance"], head["arc"] = onward, index
                size = push(heap, size, onward, wide(arc["head"]))
    for i in range(count):
        node = nodes[residual.reached[i]]
        node["potential"] += min(node["distance"] - distance, 0)
        node["distance"] = UNREACHED
    return sink


@inner
def _send_one(residual: _Residual, source: int, sink: int) -> None:
    residual.nodes[source]["excess"] -= 1
    residual.nodes[sink]["excess"] += 1
    while sink != source:
        arc = residual.arcs[residual.nodes[sink]["arc"]]
        reverse = residual.arcs[arc["reverse"]]
        arc["room"] -= 1
        reverse["room"] += 1
        sink = wide(reverse["head"])


def balance(mesh: Mesh, chosen: Array, least: Array | int = 0) -> Array:
    """The cheapest copies of the arcs with which these ways make a circulation."""
    modes, given = mesh.modes[chosen], np.repeat(np.arange(len(mesh.costs)), least)
    supplies = surplus(
        mesh.size, np.append(modes["entry"], mesh.tails[given]), np.append(modes["exit"], mesh.heads[given])
    )
    return least + cheapest_flow(mesh.tails, mesh.heads, mesh.costs, supplies)

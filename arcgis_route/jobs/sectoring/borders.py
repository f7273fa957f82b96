"""Which tasks are neighbours along the streets."""

import heapq
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.jobs.layout import Layout
from arcgis_route.network.street_network import MINOR

# In units of the mean task's cost: what two tasks add by being in different sectors.
_BORDER, _SPLIT_STREET = 0.7, 20
_HALF_WEIGHT_M = 150
_SIDE_STREETS, _FARTHEST_M = 6, 1500

Link = tuple[int, int, float]  # two nodes, and the length between them


def task_borders(layout: Layout, segments: list[list[int]], unit: float) -> sparse.csr_array:
    """Tasks are neighbours if they meet, or if streets with no work lead from one to the other."""
    network = layout.moves.network
    owners, own = np.repeat(np.arange(len(segments)), list(map(len, segments))), np.concatenate(segments)
    ends, lengths = network.arc_tail.reshape(-1, 2), network.column("length_m")
    on_segment = _marks(owners, own, (len(segments), len(ends)))
    at_node = _marks(np.repeat(owners, 2), ends[own].ravel(), (len(segments), network.node_count))
    is_idle, worked = layout.moves.segments_in(layout.component), np.unique(ends[own])
    is_idle[own] = False
    is_road = is_idle & (network.column("role") != MINOR)
    found = [
        *_touching(ends[is_idle], lengths[is_idle], worked, network.node_count),
        *_along(ends[is_road], lengths[is_road], worked),
    ]
    table = np.array(found).reshape(-1, 3)
    links = _shortest(table[:, :2].astype(np.int64), table[:, 2], network.node_count)
    links.data = _HALF_WEIGHT_M / (_HALF_WEIGHT_M + links.data)
    nearness = (at_node @ (links + links.T + sparse.eye_array(network.node_count)) @ at_node.T).minimum(1)
    nearness.data = 1 + unit * _BORDER * nearness.data
    pairs = sparse.triu(nearness + unit * _SPLIT_STREET * (on_segment @ on_segment.T).minimum(1), 1).astype(np.int64)
    return sparse.csr_array(pairs + pairs.T)


def _marks(rows: Array, columns: Array, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape).minimum(1)


def _touching(ends: Array, lengths: Array, worked: Array, count: int) -> Iterator[Link]:
    """Each idle node goes with the nearest worked one. Those whose shares touch are linked, so all work is joined."""
    apart, _, nearest = sparse.csgraph.dijkstra(_shortest(ends, lengths, count), False, worked, True, min_only=True)
    is_reached = (nearest[ends] >= 0).all(axis=1)
    firsts, seconds = nearest[ends[is_reached]].T
    return zip(firsts, seconds, (apart[ends].sum(axis=1) + lengths)[is_reached], strict=True)


def _along(ends: Array, lengths: Array, worked: Array) -> Iterator[Link]:
    """A road with no work belongs to no sector, so it links each of its side streets to the next few."""
    exits, is_worked = defaultdict(list), set(worked.tolist())
    for (tail, head), length in zip(ends.tolist(), lengths.tolist(), strict=True):
        exits[tail].append((length, head))
        exits[head].append((length, tail))
    for source in sorted(is_worked & exits.keys()):
        heap, seen, wanted = [(0.0, source)], set(), _SIDE_STREETS + 1
        while heap and wanted and heap[0][0] <= _FARTHEST_M:
            apart, node = heapq.heappop(heap)
            if node not in seen:
                seen.add(node)
                if node in is_worked:
                    wanted -= 1
                    yield source, node, apart
                for length, other in exits[node]:
                    heapq.heappush(heap, (apart + length, other))


def _shortest(ends: Array, lengths: Array, count: int) -> sparse.csr_array:
    """The least length between each pair of different nodes, lower node first."""
    order = np.argsort(lengths, kind="stable")
    pairs, first = np.unique(np.sort(ends[order], axis=1), axis=0, return_index=True)
    is_kept = pairs[:, 0] != pairs[:, 1]
    return sparse.csr_array((lengths[order][first][is_kept] + 0.001, tuple(pairs[is_kept].T)), (count, count))

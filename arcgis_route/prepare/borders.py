"""Which tasks are neighbours along the streets."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.network.street_network import MINOR
from arcgis_route.prepare.workload import Workload

# In units of the mean task's cost: what two tasks add by being in different routes.
_BORDER = 0.7
_SPLIT_STREET = 20

_HALF_WEIGHT_M = 150  # neighbours this far apart have half the weight of those that meet
_SIDE_STREETS = 6
_FARTHEST_M = 1500


class _Link(NamedTuple):
    first_node: int
    second_node: int
    length_m: float


def task_borders(workload: Workload, segments: list[list[int]], unit: float) -> sparse.csr_array:
    """What each pair of neighbouring tasks adds by being in different routes.

    Tasks are neighbours if they meet, or if streets with no work lead from one to the other.

    Args:
        workload: The streets.
        segments: Those of each task.
        unit: The cost that the weights are in.
    """
    network = workload.network
    task_count = len(segments)
    tasks = np.repeat(np.arange(task_count), [len(own) for own in segments])
    worked = np.concatenate(segments)
    ends = network.arc_tail.reshape(-1, 2)
    on_segment = _marks(tasks, worked, (task_count, len(ends)))
    at_node = _marks(np.repeat(tasks, 2), ends[worked].ravel(), (task_count, network.node_count))

    nearness = (at_node @ _node_nearness(workload, worked) @ at_node.T).minimum(1)
    nearness.data = 1 + unit * _BORDER * nearness.data
    share_a_street = (on_segment @ on_segment.T).minimum(1)
    pairs = sparse.triu(nearness + unit * _SPLIT_STREET * share_a_street, 1).astype(np.int64)
    return sparse.csr_array(pairs + pairs.T)


def _marks(rows: Array, columns: Array, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape).minimum(1)


def _node_nearness(workload: Workload, worked: Array) -> sparse.csr_array:
    """Between the end nodes of the `worked` segments: 1 for a node and itself, and less the farther apart."""
    network = workload.network
    ends = network.arc_tail.reshape(-1, 2)
    lengths = network.column("length_m")
    nodes = np.unique(ends[worked])
    is_idle = workload.segments_in_reach.copy()
    is_idle[worked] = False
    is_idle_road = is_idle & (network.column("role") != MINOR)
    found = [
        *_touching(ends[is_idle], lengths[is_idle], nodes, network.node_count),
        *_along(ends[is_idle_road], lengths[is_idle_road], nodes),
    ]
    table = np.array(found).reshape(-1, 3)
    links = _shortest(table[:, :2].astype(np.int64), table[:, 2], network.node_count)
    links.data = _HALF_WEIGHT_M / (_HALF_WEIGHT_M + links.data)
    return links + links.T + sparse.eye_array(network.node_count)


def _touching(ends: Array, lengths: Array, worked: Array, node_count: int) -> Iterator[_Link]:
    """Each idle node goes with the nearest worked one. Those whose shares touch are linked, so all work is joined."""
    graph = _shortest(ends, lengths, node_count)
    apart, _, nearest = sparse.csgraph.dijkstra(
        graph, directed=False, indices=worked, return_predecessors=True, min_only=True
    )
    is_reached = (nearest[ends] >= 0).all(axis=1)
    firsts, seconds = nearest[ends[is_reached]].T
    return map(_Link, firsts, seconds, (apart[ends].sum(axis=1) + lengths)[is_reached])


def _along(ends: Array, lengths: Array, worked: Array) -> Iterator[_Link]:
    """A road with no work belongs to no route, so it links each of its side streets to the next few."""
    exits = defaultdict(list)
    for (tail, head), length in zip(ends.tolist(), lengths.tolist(), strict=True):
        exits[tail].append((length, head))
        exits[head].append((length, tail))
    is_worked = set(worked.tolist())
    for source in sorted(is_worked & exits.keys()):
        heap = [(0.0, source)]
        seen = set()
        wanted = _SIDE_STREETS + 1  # the source is found first
        while heap and wanted and heap[0][0] <= _FARTHEST_M:
            apart, node = heapq.heappop(heap)
            if node in seen:
                continue
            seen.add(node)
            if node in is_worked:
                wanted -= 1
                yield _Link(source, node, apart)
            for length, other in exits[node]:
                heapq.heappush(heap, (apart + length, other))


def _shortest(ends: Array, lengths: Array, node_count: int) -> sparse.csr_array:
    """The least length between each pair of different nodes, lower node first."""
    order = np.argsort(lengths, kind="stable")
    pairs, first = np.unique(np.sort(ends[order], axis=1), axis=0, return_index=True)
    is_kept = pairs[:, 0] != pairs[:, 1]
    least = lengths[order][first][is_kept] + 0.001  # a sparse matrix would drop a length of zero
    return sparse.csr_array((least, tuple(pairs[is_kept].T)), (node_count, node_count))

"""Which tasks belong with one truck: the two kerbs of a street, and all of a cul-de-sac."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.network.street_network import MINOR
from arcgis_route.prepare.workload import Workload

_LARGEST_CUL_DE_SAC = 0.15  # of a route's time or a truck's load; a larger one is a district, and may be shared


class Ties(NamedTuple):
    pairs: sparse.csr_array  # symmetric: 1 for two tasks that are tied to each other directly
    labels: Array  # for each task, the same for all that hang together by those pairs


def tie_tasks(workload: Workload, segments: list[list[int]]) -> Ties:
    """`segments` lists those of each task."""
    tasks = np.repeat(np.arange(len(segments)), [len(own) for own in segments])
    worked = np.concatenate(segments)
    on_segment = sparse.csr_array((np.ones(len(tasks)), (tasks, worked)))
    share_a_street = sparse.triu(on_segment @ on_segment.T, 1)

    # Each task of a cul-de-sac is tied to the next, so that a large one needs no more pairs than it has tasks.
    dead_ends = _cul_de_sacs(workload)[worked]
    order = np.argsort(dead_ends, kind="stable")
    firsts = tasks[order[:-1]]
    seconds = tasks[order[1:]]
    is_tied = (np.diff(dead_ends[order]) == 0) & (firsts != seconds)
    chained = sparse.csr_array((np.ones(is_tied.sum()), (firsts[is_tied], seconds[is_tied])), share_a_street.shape)

    one_way = share_a_street + chained
    pairs = sparse.csr_array(one_way + one_way.T).minimum(1)
    return Ties(pairs, sparse.csgraph.connected_components(pairs, directed=False)[1])


def _cul_de_sacs(workload: Workload) -> Array:
    """A label for each segment, which it shares only with the rest of its cul-de-sac.

    A cul-de-sac is a street that is the only way in to what lies behind it, with all of that, loops too.
    """
    network = workload.network
    work = workload.work
    ends = network.arc_tail.reshape(-1, 2)
    is_street = workload.segments_in_reach & (network.column("role") != MINOR)
    is_street[work.segment] = True
    streets = np.flatnonzero(is_street)
    shares = np.maximum(work.time / workload.route_time, work.load / workload.spec.crews.piece_capacity)
    share_of_segment = np.bincount(work.segment, shares, len(ends))

    forest = _Forest(ends[streets], share_of_segment[streets], network.node_count)
    ways_in = forest.ways_in(_LARGEST_CUL_DE_SAC)
    labels = np.arange(len(ends))
    labels[streets] = streets[ways_in]
    return labels


class _Forest:
    """The trees of a depth-first search. An edge is the only way in to its branch if no other edge leaves that."""

    def __init__(self, ends: Array, weights: Array, node_count: int) -> None:
        self._weights = weights
        links = sparse.coo_array((np.ones(len(ends)), tuple(ends.T)), (node_count, node_count)).tocsr()
        _, parts = sparse.csgraph.connected_components(links, directed=False)
        # One more node is the root of all. It holds each part by a busy junction, which is seldom in a cul-de-sac.
        arms = np.bincount(ends.ravel(), minlength=node_count)
        busiest_first = np.argsort(-arms, kind="stable")[: np.count_nonzero(arms)]
        tops = busiest_first[np.unique(parts[busiest_first], return_index=True)[1]]
        edges = np.vstack([ends, np.column_stack([np.full(len(tops), node_count), tops])])
        rooted = sparse.coo_array((np.ones(len(edges)), tuple(edges.T)), (node_count + 1, node_count + 1)).tocsr()
        order, parents = sparse.csgraph.depth_first_order(rooted, node_count, directed=False)
        self._order: list[int] = order[1:].tolist()
        self._parents: list[int] = parents.tolist()

        rank = np.zeros(node_count + 1, np.int64)
        rank[order] = np.arange(len(order))
        is_downward = rank[ends[:, 0]] < rank[ends[:, 1]]
        self._upper = np.where(is_downward, ends[:, 0], ends[:, 1])  # of each edge
        self._lower = np.where(is_downward, ends[:, 1], ends[:, 0])

    def ways_in(self, heaviest: float) -> Array:
        """For each edge, the first only way in that leads to it and to no more than this weight; or else itself."""
        size = len(self._parents)
        # Summed over a branch, these give its weight and the number of edges that leave it.
        weights = np.bincount(self._lower, self._weights, size).tolist()
        exits = (np.bincount(self._lower, minlength=size) - np.bincount(self._upper, minlength=size)).tolist()
        for node in reversed(self._order):
            weights[self._parents[node]] += weights[node]
            exits[self._parents[node]] += exits[node]

        edges = np.arange(len(self._lower))
        is_from_parent = np.array(self._parents)[self._lower] == self._upper
        edge_into = dict(zip(self._lower[is_from_parent].tolist(), edges[is_from_parent].tolist(), strict=True))
        way_in: dict[int, int] = {}
        for node in self._order:
            if self._parents[node] in way_in:
                way_in[node] = way_in[self._parents[node]]
            elif exits[node] == 1 and weights[node] <= heaviest:
                way_in[node] = edge_into[node]
        return np.array([way_in.get(node, edge) for edge, node in enumerate(self._lower.tolist())], np.int64)

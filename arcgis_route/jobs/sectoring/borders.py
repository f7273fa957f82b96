"""Which tasks are neighbours along the streets."""

import numpy as np
from scipy import sparse

from arcgis_route.arrays import Array
from arcgis_route.jobs.layout import Layout

# In units of the mean task's cost: what two tasks that meet add by being in different sectors.
_BORDER, _SPLIT_STREET = 0.5, 20
_NEAR_M, _FARTHEST_M = 100, 500
_WORKED_M = 0.001  # stands for a worked street, which joins its ends at no length


def task_borders(layout: Layout, segments: list[list[int]], unit: float) -> sparse.csr_array:
    """Tasks are neighbours if they meet, or if a short stretch with no work leads from one to the other."""
    network = layout.moves.network
    owners, own = np.repeat(np.arange(len(segments)), list(map(len, segments))), np.concatenate(segments)
    on_segment = _marks(owners, own, (len(segments), len(network.segments)))
    ends = network.arc_tail.reshape(-1, 2)
    at_node = _marks(np.repeat(owners, 2), ends[own].ravel(), (len(segments), network.node_count))
    is_idle = layout.moves.segments_in(layout.component)
    is_idle[own] = False
    links = _links(ends, network.column("length_m") * is_idle + _WORKED_M, is_idle, np.unique(ends[own]))
    nearness = (at_node @ (links + sparse.eye_array(network.node_count)) @ at_node.T).minimum(1)
    weights = (
        unit * _BORDER * nearness + max(unit, 1) * _SPLIT_STREET * (on_segment @ on_segment.T).minimum(1)
    ).tocoo()
    pairs = sparse.coo_array((np.ones(nearness.nnz), nearness.nonzero()), nearness.shape) + weights
    pairs = sparse.triu(pairs, 1).astype(np.int64)
    return sparse.csr_array(pairs + pairs.T)


def _marks(rows: Array, columns: Array, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape).minimum(1)


def _links(ends: Array, lengths: Array, is_idle: Array, worked: Array) -> sparse.csr_array:
    """Nearness, below 1, between the worked nodes whose shares of the idle streets touch.

    Long links count only where the work would fall apart without them.
    """
    count = int(ends.max()) + 1
    graph = _shortest(ends[is_idle], lengths[is_idle], count)
    apart, _, nearest = sparse.csgraph.dijkstra(graph, False, worked, True, min_only=True)
    is_link = (nearest[ends] >= 0).all(axis=1) & (is_idle | np.isin(ends, worked).all(axis=1))
    links = _shortest(nearest[ends[is_link]], apart[ends[is_link]].sum(axis=1) + lengths[is_link], count)
    needed = sparse.csgraph.minimum_spanning_tree(links)
    links.data[links.data > _FARTHEST_M] = 0
    kept = sparse.csr_array(links.maximum(needed))
    kept = kept.maximum(kept.T)
    kept.data = np.where(kept.data > _WORKED_M, _NEAR_M / (_NEAR_M + kept.data), 0)
    kept.eliminate_zeros()
    return kept


def _shortest(ends: Array, lengths: Array, count: int) -> sparse.csr_array:
    """The least length between each pair of different nodes, lower node first."""
    order = np.argsort(lengths, kind="stable")
    pairs, first = np.unique(np.sort(ends[order], axis=1), axis=0, return_index=True)
    is_kept = pairs[:, 0] != pairs[:, 1]
    return sparse.csr_array((lengths[order][first][is_kept], tuple(pairs[is_kept].T)), (count, count))

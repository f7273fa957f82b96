"""Trees whose links stand for the weak cuts of an undirected graph, and the sets of nodes that those links part."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from arcgis_route.base.arrays import Array, offsets, ranges

_CAPACITY_SCALE = 10_000  # scipy's maximum flow takes integers
_LARGEST_EXACT = 600  # nodes of a component


class _Walk(NamedTuple):
    """A tree in depth-first order, in which each node is followed at once by all that lie below it."""

    order: Array  # without the root
    sizes: Array  # for each node, how many lie below it, and itself


def undirected(ends: Array, weights: Array, size: int) -> sparse.csr_array:
    """The symmetric matrix of links between `ends[0]` and `ends[1]`. Parallels add up, and loops are dropped."""
    is_link = ends[0] != ends[1]
    links = sparse.csr_array((weights[is_link], tuple(ends[:, is_link])), (size, size))
    return links + links.T


def heaviest_forest(graph: sparse.csr_array) -> sparse.csr_array:
    """A quick stand-in for `cut_forest`."""
    return csgraph.minimum_spanning_tree(-graph)


def cut_forest(graph: sparse.csr_array, component: Array) -> sparse.csr_array:
    """Gomory and Hu's tree for each component, which holds its weakest odd cut (Padberg and Rao).

    A component that is a tree is its own. One that is too large gets its heaviest spanning tree.
    """
    sizes = np.bincount(component)
    link_ends = np.bincount(component, np.diff(graph.indptr))
    has_cycle = link_ends >= 2 * sizes
    is_exact = has_cycle & (sizes <= _LARGEST_EXACT)

    forest = heaviest_forest(graph).tocoo()
    links = [np.array(forest.coords)[:, ~is_exact[component[forest.row]]]]
    for label in np.flatnonzero(is_exact):
        nodes = np.flatnonzero(component == label)
        capacities = (graph[nodes][:, nodes] * _CAPACITY_SCALE).astype(np.int32)
        links.append(np.array([nodes, nodes[_gusfield(capacities)]]))
    ends = np.hstack(links)
    return undirected(ends, np.ones(ends.shape[1]), len(component))


def _gusfield(capacities: sparse.csr_array) -> Array:
    """Each node's parent in the Gomory-Hu tree of a connected graph, by Gusfield's algorithm."""
    parent = np.zeros(capacities.shape[0], np.int64)
    for source in range(1, len(parent)):
        sink = parent[source]
        spare = capacities - csgraph.maximum_flow(capacities, source, sink).flow
        is_on_source_side = np.zeros(len(parent), bool)
        is_on_source_side[csgraph.breadth_first_order(spare, source, return_predecessors=False)] = True
        parent[is_on_source_side & (parent == sink)] = source
        parent[source] = sink
        if is_on_source_side[parent[sink]]:
            parent[source] = parent[sink]
            parent[sink] = source
    return parent


def smaller_sides(forest: sparse.csr_array, component: Array) -> sparse.csr_array:
    """A row for each link of the forest, with the nodes of the smaller of the two parts that it holds together."""
    size = len(component)
    _, roots = np.unique(component, return_index=True)
    # One more node, above all the roots, makes the forest a tree.
    ends = np.hstack([forest.tocoo().coords, [np.full(len(roots), size), roots]])
    walk = _depth_first(undirected(ends, np.ones(ends.shape[1]), size + 1), root=size)
    position = np.argsort(walk.order)

    # Every node but a root has one link upward. In the walk, its tree is three runs: before its branch, the branch,
    # and after it.
    root_of = roots[component]
    nodes = np.flatnonzero(root_of != np.arange(size))
    branch_start = position[nodes]
    branch_size = walk.sizes[nodes]
    branch_end = branch_start + branch_size
    tree_start = position[root_of[nodes]]
    tree_size = walk.sizes[root_of[nodes]]
    starts = np.column_stack([tree_start, branch_start, branch_end])
    lengths = np.column_stack([branch_start - tree_start, branch_size, tree_start + tree_size - branch_end])

    is_branch_smaller = 2 * branch_size <= tree_size
    is_taken = np.column_stack([~is_branch_smaller, is_branch_smaller, ~is_branch_smaller])
    lengths[~is_taken] = 0
    members = walk.order[ranges(starts.ravel(), lengths.ravel())]
    return sparse.csr_array((np.ones(len(members)), members, offsets(lengths.sum(axis=1))), (len(nodes), size))


def _depth_first(tree: sparse.csr_array, root: int) -> _Walk:
    """scipy's own search rescans a node's neighbours, and this root has thousands."""
    first = tree.indptr.tolist()
    neighbours = tree.indices.tolist()
    parent = [root] * tree.shape[0]
    order = []
    pending = [root]
    while pending:
        node = pending.pop()
        order.append(node)
        for other in neighbours[first[node] : first[node + 1]]:
            if other != parent[node]:
                parent[other] = node
                pending.append(other)

    sizes = [1] * tree.shape[0]
    for node in reversed(order[1:]):
        sizes[parent[node]] += sizes[node]
    return _Walk(np.array(order)[1:], np.array(sizes))

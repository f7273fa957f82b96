"""Find sets of junctions that fractional deadheading leaves too seldom.

A tour crosses any border an even number of times. So a border that an odd number of tasks cross needs
one deadhead across it, and a border with tasks on both sides and none across needs two.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.solvers.kit.membership import membership
from arcgis_route.solvers.tour.mesh import Mesh, cheapest_of_each

_NOISE, _VIOLATED = 1e-6, 0.01
_MOAT_REACH, _MOATS, _MOATS_EACH = 0.6, 4000, 60
_WHOLE = 10_000  # scipy's maximum flow takes integers
_LARGEST_EXACT = 600  # nodes of a component

# From the terminals in each of some sets, and in their components: which of the sets need crossing?
_Test = Callable[[Array, Array], Array]


class Fractions(NamedTuple):
    """For each arc of a mesh, in the solution of its linear programme."""

    copies: Array
    prices: Array  # reduced costs


def odd_sets(mesh: Mesh, found: Fractions, thorough: bool) -> sparse.csr_array:
    """Rows of junctions, whose border needs 1."""
    ends, nothing = mesh.junctions[np.array([mesh.tails, mesh.heads])], np.zeros((2, 0), np.int64)
    return _weak_sets(ends, found, nothing, mesh.is_odd, lambda inside, _: inside % 2 == 1, thorough)


def loose_sets(mesh: Mesh, found: Fractions, thorough: bool) -> sparse.csr_array:
    """Rows of nodes, whose border needs 2."""
    modes, entries = mesh.modes, mesh.modes["entry"][mesh.first_mode[mesh.modes["task"]]]
    tasks = np.array([np.tile(entries, 2), np.append(modes["entry"], modes["exit"])])
    has_task = np.isin(np.arange(mesh.size), tasks)

    def test(inside: Array, around: Array) -> Array:
        return (inside > 0) & (inside < np.where(inside == around, has_task.sum(), around))

    halves = found._replace(copies=found.copies / 2)
    return _weak_sets(np.array([mesh.tails, mesh.heads]), halves, tasks, has_task, test, thorough)


def _weak_sets(
    ends: Array, found: Fractions, joined: Array, is_terminal: Array, test: _Test, thorough: bool
) -> sparse.csr_array:
    """Sets that pass the test, part no `joined` pair, and have less than one copy across their border."""
    used, size = found.copies > _NOISE, len(is_terminal)
    support = _symmetric(ends[:, used], found.copies[used], size).tocoo()
    firm = np.hstack([joined, np.array(support.coords)[:, support.data > 1 - _VIOLATED]])
    count, group = csgraph.connected_components(_symmetric(firm, np.ones(firm.shape[1]), size))
    support = _symmetric(group[ends[:, used]], found.copies[used], count)
    terminals, component = np.bincount(group, is_terminal), csgraph.connected_components(support)[1]
    around = np.bincount(component, terminals)
    whole = _moats(component[group[ends]], found.prices, test(around, around)) @ membership(component)
    tree = _cut_trees(support, component) if thorough else _heaviest_forest(support)
    parts = _subtrees(tree, component)
    across = parts @ support.sum(axis=1) - ((parts @ support) * parts).sum(axis=1)
    own = component[parts.indices[parts.indptr[:-1]]]
    parts = parts[(across < 1 - _VIOLATED) & test(parts @ terminals, around[own])]
    return sparse.vstack([whole, parts], format="csr") @ membership(group)


def _moats(ends: Array, prices: Array, is_weak: Array) -> sparse.csr_array:
    """Each weak component, and the same with more and more of its nearest others, up to about half-way to the next.

    With its own border alone it would get a copy just across that, and creep outward by one street in a round.
    """
    size, seeds = len(is_weak), np.flatnonzero(is_weak)
    if not len(seeds):
        return sparse.csr_array((0, size))
    arcs = cheapest_of_each(prices, *ends)
    graph = sparse.csr_array((prices[arcs].clip(0) + _NOISE, tuple(ends[:, arcs])), (size, size))
    apart, _, cell = csgraph.dijkstra(graph, directed=False, indices=seeds, min_only=True, return_predecessors=True)
    is_border, reach = cell[ends[0]] != cell[ends[1]], np.full(size, np.inf)
    np.minimum.at(reach, cell[ends[:, is_border]], (apart[ends].sum(axis=0) + prices)[None, is_border])
    members = np.flatnonzero(np.isfinite(apart))
    members = members[is_weak[members] | (apart[members] < _MOAT_REACH * reach[cell[members]])]
    members = members[np.lexsort((apart[members], cell[members]))]
    first = np.searchsorted(cell[members], cell[members])
    counts = np.arange(1, len(members) + 1) - first
    is_kept = counts <= np.clip(_MOATS // len(seeds), 1, _MOATS_EACH)
    picked = members[ranges(first[is_kept], counts[is_kept])]
    return sparse.csr_array((np.ones(len(picked)), picked, offsets(counts[is_kept])), (is_kept.sum(), size))


def _symmetric(ends: Array, weights: Array, size: int) -> sparse.csr_array:
    is_link = ends[0] != ends[1]
    links = sparse.csr_array((weights[is_link], tuple(ends[:, is_link])), (size, size))
    return links + links.T


def _heaviest_forest(support: sparse.csr_array) -> sparse.csr_array:
    return csgraph.minimum_spanning_tree(-support)


def _cut_trees(support: sparse.csr_array, component: Array) -> sparse.csr_array:
    """Gomory and Hu's tree for each component, which holds the weakest odd cut (Padberg and Rao)."""
    sizes, forest = np.bincount(component), _heaviest_forest(support).tocoo()
    has_cycle = np.bincount(component, np.diff(support.indptr)) >= 2 * sizes
    is_exact = has_cycle & (sizes <= _LARGEST_EXACT)
    links = [np.array(forest.coords)[:, ~is_exact[component[forest.row]]]]
    for label in np.flatnonzero(is_exact):
        nodes = np.flatnonzero(component == label)
        capacities = (support[nodes][:, nodes] * _WHOLE).astype(np.int32)
        links.append(np.array([nodes, nodes[_gusfield(capacities)]]))
    ends = np.hstack(links)
    return _symmetric(ends, np.ones(ends.shape[1]), len(component))


def _gusfield(capacities: sparse.csr_array) -> Array:
    parent = np.zeros(capacities.shape[0], np.int64)
    for source in range(1, len(parent)):
        sink = parent[source]
        spare = capacities - csgraph.maximum_flow(capacities, source, sink).flow
        is_near = np.zeros(len(parent), bool)
        is_near[csgraph.breadth_first_order(spare, source, return_predecessors=False)] = True
        parent[is_near & (parent == sink)] = source
        parent[source] = sink
        if is_near[parent[sink]]:
            parent[source], parent[sink] = parent[sink], source
    return parent


def _subtrees(forest: sparse.csr_array, component: Array) -> sparse.csr_array:
    """For each link of the forest, the smaller of the two parts that it holds together."""
    size, roots = len(component), np.unique(component, return_index=True)[1]
    links = forest.tocoo()
    ends = np.hstack([links.coords, [np.full(len(roots), size), roots]])
    neighbours = _symmetric(ends, np.ones(ends.shape[1]), size + 1)
    order, parent = _preorder(neighbours, size)
    below = [1] * (size + 1)
    for node in order[::-1].tolist():
        below[parent[node]] += below[node]
    position, counts = np.argsort(order), np.array(below[:size])
    root = roots[component]
    nodes = np.flatnonzero(root != np.arange(size))
    first, count, root_first, root_count = position[nodes], counts[nodes], position[root[nodes]], counts[root[nodes]]
    starts = np.column_stack([root_first, first, first + count])
    lengths = np.column_stack([first - root_first, count, root_first + root_count - first - count])
    lengths *= np.where((2 * count <= root_count)[:, None], (0, 1, 0), (1, 0, 1))
    members = order[ranges(starts.ravel(), lengths.ravel())]
    return sparse.csr_array((np.ones(len(members)), members, offsets(lengths.sum(axis=1))), (len(nodes), size))


def _preorder(tree: sparse.csr_array, root: int) -> tuple[Array, list[int]]:
    """Without the root. scipy's own search rescans a node's neighbours, and this root has thousands."""
    first, neighbours, parent = tree.indptr.tolist(), tree.indices.tolist(), [root] * tree.shape[0]

    def walk() -> Iterator[int]:
        pending = [root]
        while pending:
            yield (node := pending.pop())
            for other in neighbours[first[node] : first[node + 1]]:
                if other != parent[node]:
                    parent[other] = node
                    pending.append(other)

    return np.array(list(walk()))[1:], parent

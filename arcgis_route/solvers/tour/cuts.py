"""Find sets of nodes whose border the linear programme's fractional copies cross too seldom.

A tour crosses any border an even number of times. So a border that an odd number of tasks cross needs one copy across
it, and a border with tasks on both sides and none across needs two.

Sets are returned as the rows of a matrix, with a 1 for each member.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from arcgis_route.base.arrays import Array, offsets, ranges
from arcgis_route.solvers.kit.membership import membership
from arcgis_route.solvers.tour.cut_trees import cut_forest, heaviest_forest, smaller_sides, undirected
from arcgis_route.solvers.tour.indexing import cheapest_of_each
from arcgis_route.solvers.tour.mesh import Mesh

_NOISE = 1e-6
_ENOUGH = 1 - 0.01  # copies across a border that needs one

_MOAT_REACH = 0.6  # of the distance to the next weak component
_MOST_MOATS = 4000
_MOST_MOATS_EACH = 60


class Fractions(NamedTuple):
    """For each arc of a mesh, its figures in the solution of the linear programme."""

    copies: Array
    prices: Array  # reduced costs


class _Rule(NamedTuple):
    """Which sets of nodes need a copy across their border."""

    is_terminal: Array  # for each node, whether it counts
    inseparable: Array  # two rows: pairs of nodes that no such set parts
    # From the number of terminals in each of some sets, and in each one's component, gives which of the sets do.
    needs_crossing: Callable[[Array, Array], Array]


def odd_sets(mesh: Mesh, found: Fractions, thorough: bool) -> sparse.csr_array:
    """Sets of junctions that an odd number of tasks leave, and less than one copy.

    A `thorough` search is slower, and finds one whenever there is one, except in very large components.
    """

    def is_odd(inside: Array, in_component: Array) -> Array:
        return inside % 2 == 1

    rule = _Rule(mesh.is_odd, inseparable=np.zeros((2, 0), np.int64), needs_crossing=is_odd)
    return _weak_sets(mesh.junctions[np.array([mesh.tails, mesh.heads])], found, rule, thorough)


def loose_sets(mesh: Mesh, found: Fractions, thorough: bool) -> sparse.csr_array:
    """Sets of nodes that hold some whole tasks but not all, and have less than two copies across their border."""
    modes = mesh.modes
    first_entries = modes["entry"][mesh.first_mode[modes["task"]]]
    of_one_task = np.array([np.tile(first_entries, 2), np.append(modes["entry"], modes["exit"])])
    has_task = np.isin(np.arange(mesh.size), of_one_task)

    def leaves_tasks_out(inside: Array, in_component: Array) -> Array:
        is_whole_component = inside == in_component
        return (inside > 0) & (inside < np.where(is_whole_component, has_task.sum(), in_component))

    halves = found._replace(copies=found.copies / 2)
    rule = _Rule(has_task, inseparable=of_one_task, needs_crossing=leaves_tasks_out)
    return _weak_sets(np.array([mesh.tails, mesh.heads]), halves, rule, thorough)


def _weak_sets(ends: Array, found: Fractions, rule: _Rule, thorough: bool) -> sparse.csr_array:
    """Sets that the rule names, with less than one copy across their border. `ends` has the arcs' tails and heads."""
    is_used = found.copies > _NOISE
    used_ends = ends[:, is_used]
    used_copies = found.copies[is_used]
    group_count, group = _firm_groups(used_ends, used_copies, rule)

    # From here on each group is one node, of the graph of the arcs that have copies.
    support = undirected(group[used_ends], used_copies, group_count)
    terminals = np.bincount(group, rule.is_terminal)
    _, component = csgraph.connected_components(support)
    in_component = np.bincount(component, terminals)

    # Nothing at all crosses the border of a component.
    is_weak = rule.needs_crossing(in_component, in_component)
    whole_components = _moats(component[group[ends]], found.prices, is_weak) @ membership(component)

    forest = cut_forest(support, component) if thorough else heaviest_forest(support)
    parts = smaller_sides(forest, component)
    across = parts @ support.sum(axis=1) - ((parts @ support) * parts).sum(axis=1)
    component_of_part = component[parts.indices[parts.indptr[:-1]]]
    weak_parts = parts[(across < _ENOUGH) & rule.needs_crossing(parts @ terminals, in_component[component_of_part])]
    return sparse.vstack([whole_components, weak_parts], format="csr") @ membership(group)


def _firm_groups(ends: Array, copies: Array, rule: _Rule) -> tuple[int, Array]:
    """Group the nodes that no weak set can part. Returns the number of groups, and each node's group."""
    size = len(rule.is_terminal)
    support = undirected(ends, copies, size).tocoo()
    firm = np.hstack([rule.inseparable, np.array(support.coords)[:, support.data > _ENOUGH]])
    return csgraph.connected_components(undirected(firm, np.ones(firm.shape[1]), size))


def _moats(ends: Array, prices: Array, is_weak: Array) -> sparse.csr_array:
    """Each weak component, and the same with more and more of its nearest others, up to about half-way to the next.

    With its own border alone it would get a copy just across that, and creep outward by one street in a round.

    Args:
        ends: Two rows: for each arc, the components of its tail and its head.
        prices: For each arc, its reduced cost, which serves as its length.
        is_weak: For each component, whether it needs crossing.
    """
    size = len(is_weak)
    seeds = np.flatnonzero(is_weak)
    if not len(seeds):
        return sparse.csr_array((0, size))

    # A seed's cell is the components that are nearer to it than to any other seed.
    arcs = cheapest_of_each(prices, *ends)
    graph = sparse.csr_array((prices[arcs].clip(0) + _NOISE, tuple(ends[:, arcs])), (size, size))
    distance, _, cell = csgraph.dijkstra(graph, directed=False, indices=seeds, min_only=True, return_predecessors=True)
    is_border = cell[ends[0]] != cell[ends[1]]
    seed_to_seed = distance[ends].sum(axis=0) + prices
    to_next_seed = np.full(size, np.inf)
    np.minimum.at(to_next_seed, cell[ends[:, is_border]], seed_to_seed[None, is_border])

    members = np.flatnonzero(np.isfinite(distance))
    members = members[is_weak[members] | (distance[members] < _MOAT_REACH * to_next_seed[cell[members]])]
    members = members[np.lexsort((distance[members], cell[members]))]

    # Each member ends one set, which holds the members of its cell up to it.
    starts = np.searchsorted(cell[members], cell[members])
    counts = np.arange(1, len(members) + 1) - starts
    is_kept = counts <= np.clip(_MOST_MOATS // len(seeds), 1, _MOST_MOATS_EACH)
    columns = members[ranges(starts[is_kept], counts[is_kept])]
    return sparse.csr_array((np.ones(len(columns)), columns, offsets(counts[is_kept])), (is_kept.sum(), size))

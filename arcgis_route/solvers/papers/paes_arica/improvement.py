"""The improvement phase: replace a path that the circulation can spare by a shorter one."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.tour.indexing import cheapest_of_each, values_at
from arcgis_route.solvers.tour.mesh import Mesh

_LEAVES_AT_ONCE = 128
_NO_TASK = -1


class _Opposed(NamedTuple):
    """Edges that have a copy running against them. Each such arc of the mesh is listed once."""

    tasks: Array
    arcs: Array
    turning_costs: Array  # what serving the task in its other direction adds


class _SpareLinks(NamedTuple):
    """The paper's graph G'. Each link is a passage from its tail to its head that the circulation can give up."""

    tails: Array
    heads: Array
    savings: Array
    arcs: Array  # of the mesh: the one that then loses a copy
    tasks: Array  # the one that then turns round, or _NO_TASK


class _Replacement(NamedTuple):
    """Two paths between the same nodes, each as a list of nodes."""

    gain: float
    old_path: list[int]  # along spare links
    new_path: list[int]  # along arcs of the mesh


def shorten(mesh: Mesh, chosen: Array, copies: Array) -> bool:
    """Make the best replacement in each component of G', in `chosen` and `copies`. Returns whether there was any."""
    _drop_opposite_copies(mesh, chosen, copies)
    spare = _spare_links(mesh, chosen, copies)
    link_between = {
        pair: link for link, pair in enumerate(zip(spare.tails.tolist(), spare.heads.tolist(), strict=True))
    }
    replacements = _best_replacements(mesh, spare)
    for _, old_path, new_path in replacements:
        links = [link_between[pair] for pair in pairwise(old_path)]
        copies[spare.arcs[links]] -= 1
        tasks = spare.tasks[links]
        _turn_round(mesh, chosen, tasks[tasks != _NO_TASK])
        copies[mesh.arcs_between(np.array(new_path[:-1]), np.array(new_path[1:]))] += 1
    return bool(replacements)


def _drop_opposite_copies(mesh: Mesh, chosen: Array, copies: Array) -> None:
    """Step 14: an edge that is travelled over twice needs no two of those passages in opposite directions."""
    copies -= np.minimum(copies, values_at(copies, mesh.arcs_between(mesh.heads, mesh.tails), missing=0))

    # An edge with two copies against it can turn round, and do without both.
    tasks, arcs, turning_costs = _opposed(mesh, chosen, copies)
    is_spare = (copies[arcs] > 1) & (turning_costs < 2 * mesh.costs[arcs])
    is_spare &= ~np.isin(mesh.arcs_between(mesh.heads[arcs], mesh.tails[arcs]), arcs)
    copies[arcs[is_spare]] -= 2
    _turn_round(mesh, chosen, tasks[is_spare])


def _spare_links(mesh: Mesh, chosen: Array, copies: Array) -> _SpareLinks:
    """A link for each arc with a copy, and one for each opposed edge, which can turn round and replace that copy."""
    copied = np.flatnonzero(copies)
    opposed = _opposed(mesh, chosen, copies)
    links = _SpareLinks(
        tails=np.append(mesh.tails[copied], mesh.heads[opposed.arcs]),
        heads=np.append(mesh.heads[copied], mesh.tails[opposed.arcs]),
        savings=np.append(mesh.costs[copied], mesh.costs[opposed.arcs] - opposed.turning_costs),
        arcs=np.append(copied, opposed.arcs),
        tasks=np.append(np.full(len(copied), _NO_TASK), opposed.tasks),
    )
    saves = links.savings > 0
    return _SpareLinks(*(column[saves] for column in links))


def _best_replacements(mesh: Mesh, spare: _SpareLinks) -> list[_Replacement]:
    """For each component of G', the path between two of its leaves that gains most by being replaced, if any gains."""
    matrix = sparse.csr_array((spare.savings.astype(float), (spare.tails, spare.heads)), (mesh.size, mesh.size))
    _, component = csgraph.connected_components(matrix, directed=False)
    neighbour_counts = np.diff((matrix + matrix.T).indptr)
    leaves = np.flatnonzero(neighbour_counts == 1)

    best: dict[int, _Replacement] = {}
    for first in range(0, len(leaves), _LEAVES_AT_ONCE):
        sources = leaves[first : first + _LEAVES_AT_ONCE]
        savings, old_before = csgraph.dijkstra(matrix, indices=sources, return_predecessors=True)
        savings = np.nan_to_num(savings[:, leaves], posinf=0)
        costs, new_before = csgraph.dijkstra(
            mesh.matrix, indices=sources, return_predecessors=True, limit=savings.max()
        )
        gains = savings - costs[:, leaves]
        for row in np.flatnonzero(gains.max(axis=1) > 0):
            gain = gains[row].max()
            target = leaves[gains[row].argmax()]
            label = component[target]
            if label not in best or gain > best[label].gain:
                best[label] = _Replacement(gain, _path_to(target, old_before[row]), _path_to(target, new_before[row]))
    return list(best.values())


def _opposed(mesh: Mesh, chosen: Array, copies: Array) -> _Opposed:
    """Where parallel edges have the same arc against them, the one that is cheapest to turn round is listed."""
    tasks = np.flatnonzero(np.diff(mesh.first_mode) > 1)
    modes = mesh.modes[chosen[tasks]]
    against = mesh.arcs_between(modes["exit"], modes["entry"])
    turning_costs = mesh.modes["cost"][_other_modes(mesh, chosen, tasks)] - modes["cost"]
    kept = np.flatnonzero(values_at(copies, against, missing=0) > 0)
    kept = kept[cheapest_of_each(turning_costs[kept], against[kept])]
    return _Opposed(tasks[kept], against[kept], turning_costs[kept])


def _other_modes(mesh: Mesh, chosen: Array, tasks: Array) -> Array:
    """For each of these edges, the one of its two modes that is not chosen."""
    first = mesh.first_mode[tasks]
    return np.where(chosen[tasks] == first, first + 1, first)


def _turn_round(mesh: Mesh, chosen: Array, tasks: Array) -> None:
    chosen[tasks] = _other_modes(mesh, chosen, tasks)


def _path_to(node: int, before: Array) -> list[int]:
    """The nodes from a search's source to this one, given scipy's predecessor of each."""
    path = [int(node)]
    while before[path[-1]] >= 0:
        path.append(int(before[path[-1]]))
    return path[::-1]

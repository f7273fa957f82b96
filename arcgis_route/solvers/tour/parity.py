"""Make every junction even by a matching, and then choose directions by a flow."""

import numpy as np
import pymatching
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.tour.flows import cheapest_flow, surplus
from arcgis_route.solvers.tour.mesh import Mesh, cheapest_of_each

_EXACT_UP_TO = (1 << 24) - 1  # PyMatching rounds larger weights
_ALWAYS_EXACT = 4000  # junctions
_REACH = 2  # times the mean link


class Evener:
    """It sees junctions, and no turns. A link is a pair of neighbouring junctions."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh, self._size = mesh, len(mesh.is_odd)
        self._tails, self._heads = tails, heads = mesh.junctions[mesh.tails], mesh.junctions[mesh.heads]
        self._arcs = cheapest_of_each(mesh.costs, tails, heads)
        self._arcs = self._arcs[tails[self._arcs] != heads[self._arcs]]
        keys, self._link_of = np.unique(
            np.minimum(tails, heads) * self._size + np.maximum(tails, heads), return_inverse=True
        )
        self._ends = np.array(np.divmod(keys, self._size))
        self._costs = np.full((2, len(keys)), np.inf)  # from the lower end, and back
        self._costs[(tails > heads)[self._arcs].astype(int), self._link_of[self._arcs]] = mesh.costs[self._arcs]
        self._cheapest = np.nan_to_num(self._costs.min(axis=0), posinf=0)
        self._reach = float(_REACH * self._cheapest.sum() // max(len(keys), 1))
        self._served = int(np.minimum.reduceat(mesh.modes["cost"], mesh.first_mode[:-1]).sum())
        self._is_open, self._forced = _bridges(self._ends, mesh.is_odd)

    def _join(self, weights: Array, give_up_at: float | None = None) -> Array:
        """The lightest set of links whose odd junctions are those of the tasks.

        With `give_up_at`, junctions that find no partner so near are left to a second matching among themselves.
        That is a little heavier, and on a city many times quicker.
        """
        doubled, links = self._forced.copy(), np.flatnonzero(self._is_open)
        marks = np.ones(2 * len(links), np.uint8), (self._ends[:, links].ravel(), np.tile(np.arange(len(links)), 2))
        incidence = sparse.csc_matrix(marks, (self._size, len(links)))
        stages = [(incidence, weights[links])]
        if give_up_at:
            exits = sparse.identity(self._size, np.uint8)
            stages.insert(
                0, (sparse.hstack([incidence, exits], "csc"), np.append(weights[links], [give_up_at] * self._size))
            )
        for matrix, own in stages:
            is_odd = self._mesh.is_odd ^ (np.bincount(self._ends[:, doubled].ravel(), minlength=self._size) % 2 == 1)
            if is_odd.any():
                matching = pymatching.Matching.from_check_matrix(matrix, own, use_virtual_boundary_node=True)
                doubled[links] ^= matching.decode(is_odd.astype(np.uint8))[: len(links)].astype(bool)
        return doubled

    def bound(self) -> tuple[int, Array]:
        """A lower bound, and the links that it doubles. With connected two-way tasks it is the optimum."""
        if self._size > _ALWAYS_EXACT and not self._mesh.is_symmetric:  # it would be weak, and slow to find
            return self._served, self._join(self._cheapest, self._reach)
        unit = self._cheapest.max(initial=0) // _EXACT_UP_TO + 1
        doubled = self._join(self._cheapest // unit)
        return self._served + int(unit * (self._cheapest // unit)[doubled].sum()), doubled

    def guided(self, copies: Array, noise: float, random: np.random.Generator) -> Array:
        """Links to double, where an odd amount of fractional `copies` makes a link cheap."""
        evenness = np.abs(np.bincount(self._link_of, copies, self._ends.shape[1]) % 2 - 1)
        weights = self._cheapest * evenness * (1 + noise * random.random(len(evenness)))
        return self._join(weights, self._reach)

    def orient(self, doubled: Array, shares: Array | int = 0) -> Array:
        """A way for each task; of alike ones, that with the largest share.

        With all junctions even, turning a link round moves two units, so a flow in twos is exact.
        """
        mesh, modes = self._mesh, self._mesh.modes
        entries, exits = mesh.junctions[modes["entry"]], mesh.junctions[modes["exit"]]
        options = cheapest_of_each(modes["cost"] * (1 - shares), modes["task"], entries)
        is_second = np.diff(modes["task"][options], prepend=-1) == 0
        chosen, turned = options[~is_second], options[is_second]
        tasks, is_back = modes["task"][turned], np.isinf(self._costs[0, doubled])
        tails, heads = np.where(is_back, self._ends[::-1, doubled], self._ends[:, doubled])
        there, back = self._costs[:, doubled]
        is_free = np.isfinite(there + back)
        blocks = [
            (entries[turned], exits[turned], modes["cost"][turned] - modes["cost"][chosen[tasks]], 1),
            (heads[is_free], tails[is_free], back[is_free] - there[is_free], 1),
            (self._tails[self._arcs], self._heads[self._arcs], 2 * mesh.costs[self._arcs], len(chosen) + len(tails)),
        ]
        supplies = surplus(self._size, np.append(entries[chosen], tails), np.append(exits[chosen], heads))
        *arcs, capacities = np.concatenate([np.broadcast_arrays(*block) for block in blocks], axis=1)
        is_turned = cheapest_flow(arcs[0], arcs[1], arcs[2], supplies // 2, capacities)[: len(turned)] > 0
        chosen[tasks[is_turned]] = turned[is_turned]
        return chosen


def _bridges(ends: Array, is_odd: Array) -> tuple[Array, Array]:
    """Which links lie on a cycle; and which of the others have an odd side, so that every join has them.

    Dead ends and the gates of estates make the matching many times slower, and need no choice. Each link outside
    a spanning tree gets a random mark, and a link of the tree is a bridge if the marks below it cancel out.
    """
    size, count = len(is_odd), ends.shape[1]
    graph = sparse.csr_array((np.ones(count), tuple(ends)), (size, size))
    order, parent = sparse.csgraph.breadth_first_order(graph, 0, directed=False)
    child = np.where(parent[ends[0]] == ends[1], ends[0], np.where(parent[ends[1]] == ends[0], ends[1], -1))
    marks = is_odd.astype(np.int64)
    np.bitwise_xor.at(
        marks, ends[:, child < 0], 2 * np.random.default_rng(0).integers(1, 1 << 61, (1, (child < 0).sum()))
    )
    below, above = marks.tolist(), parent.tolist()
    for node in order[:0:-1].tolist():
        below[above[node]] ^= below[node]
    own = np.where(child < 0, 2, np.array(below)[child])
    return (own > 1) & (ends[0] != ends[1]), own == 1

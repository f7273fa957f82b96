"""Make every junction even by a matching, and then choose directions by a flow."""

from typing import NamedTuple

import numpy as np
import pymatching
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.tour.flows import cheapest_flow, surplus
from arcgis_route.solvers.tour.indexing import cheapest_of_each
from arcgis_route.solvers.tour.mesh import Mesh

_EXACT_UP_TO = (1 << 24) - 1  # PyMatching rounds larger weights
_ALWAYS_EXACT = 4000  # junctions
_REACH = 2  # times the mean link's cost: how far a quick matching looks for a partner at first

# The rows of a link's costs.
_UP = 0  # from its lower-numbered junction to the higher
_DOWN = 1


class Evening(NamedTuple):
    """Links that make every junction even when each is travelled once more."""

    bound: int  # on the cost of any tour
    doubled: Array  # for each link, whether it is one of them


class _Bridges(NamedTuple):
    """What is known of each link before any matching."""

    is_on_cycle: Array
    is_forced: Array  # it is on no cycle and has an odd side, so it must be doubled


class _FlowArcs(NamedTuple):
    """Some arcs of a flow problem, which share one capacity."""

    tails: Array
    heads: Array
    costs: Array
    capacity: int


class Evener:
    """Chooses a mode for each task of a mesh. It sees junctions, and no turns.

    A *link* is a pair of junctions with an arc between them, in either direction or both.
    """

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._size = len(mesh.is_odd)
        tails = mesh.junctions[mesh.tails]
        heads = mesh.junctions[mesh.heads]
        # The cheapest arc from each junction to each neighbour.
        arcs = cheapest_of_each(mesh.costs, tails, heads)
        self._arcs = arcs[tails[arcs] != heads[arcs]]

        pairs = np.minimum(tails, heads) * self._size + np.maximum(tails, heads)
        links, self._link_of_arc = np.unique(pairs, return_inverse=True)
        self._ends = np.array(np.divmod(links, self._size))  # two rows: each link's lower junction, and its higher
        self._costs = np.full((2, len(links)), np.inf)
        direction = np.where(tails > heads, _DOWN, _UP)
        self._costs[direction[self._arcs], self._link_of_arc[self._arcs]] = mesh.costs[self._arcs]
        self._cheapest = np.nan_to_num(self._costs.min(axis=0), posinf=0)

        self._reach = float(_REACH * self._cheapest.sum() // max(len(links), 1))
        self._service_cost = int(np.minimum.reduceat(mesh.modes["cost"], mesh.first_mode[:-1]).sum())
        self._bridges = _find_bridges(self._ends, mesh.is_odd)

    def bound(self) -> Evening:
        """The cheapest links to double. With connected two-way tasks, its bound is the optimum."""
        if self._size > _ALWAYS_EXACT and not self._mesh.is_symmetric:  # the bound would be weak, and slow to find
            return Evening(self._service_cost, self._match(self._cheapest, self._reach))
        unit = self._cheapest.max(initial=0) // _EXACT_UP_TO + 1
        weights = self._cheapest // unit
        doubled = self._match(weights)
        return Evening(self._service_cost + int(unit * weights[doubled].sum()), doubled)

    def guided(self, copies: Array, noise: float, random: np.random.Generator) -> Array:
        """For each link, whether to double it, after the linear programme's answer.

        Args:
            copies: The fractional copies of each arc. A link is the cheaper the nearer it has an odd number of them.
            noise: The greatest share by which a link's weight is raised at random.
            random: The source of that noise.
        """
        copies_of_link = np.bincount(self._link_of_arc, copies, self._ends.shape[1])
        evenness = np.abs(copies_of_link % 2 - 1)
        weights = self._cheapest * evenness * (1 + noise * random.random(len(evenness)))
        return self._match(weights, self._reach)

    def orient(self, doubled: Array, shares: Array | int = 0) -> Array:
        """A mode for each task, such that the junctions can be balanced cheaply.

        Each task and doubled link gets a direction, and a flow then says which to turn round. With all junctions even,
        turning one round moves two units, so a flow in twos is exact.

        Args:
            doubled: For each link, whether it is travelled once more. That must make every junction even.
            shares: The linear programme's share of each mode. Of a task's modes in one direction, a large share wins.
        """
        mesh = self._mesh
        modes = mesh.modes
        entries = mesh.junctions[modes["entry"]]
        exits = mesh.junctions[modes["exit"]]
        options = cheapest_of_each(modes["cost"] * (1 - shares), modes["task"], entries)
        is_second = np.diff(modes["task"][options], prepend=-1) == 0
        chosen = options[~is_second]
        opposite = options[is_second]
        two_way_tasks = modes["task"][opposite]
        turning_costs = modes["cost"][opposite] - modes["cost"][chosen[two_way_tasks]]

        cost_up, cost_down = self._costs[:, doubled]
        link_tails, link_heads = np.where(np.isinf(cost_up), self._ends[::-1, doubled], self._ends[:, doubled])
        is_two_way = np.isfinite(cost_up + cost_down)

        turning_a_task = _FlowArcs(entries[opposite], exits[opposite], turning_costs, capacity=1)
        turning_a_link = _FlowArcs(
            link_heads[is_two_way], link_tails[is_two_way], cost_down[is_two_way] - cost_up[is_two_way], capacity=1
        )
        two_more_copies = _FlowArcs(
            mesh.junctions[mesh.tails[self._arcs]],
            mesh.junctions[mesh.heads[self._arcs]],
            2 * mesh.costs[self._arcs],
            capacity=len(chosen) + len(link_tails),
        )
        supplies = surplus(self._size, np.append(entries[chosen], link_tails), np.append(exits[chosen], link_heads))
        flows = _flow_over([turning_a_task, turning_a_link, two_more_copies], supplies // 2)
        is_turned = flows[: len(opposite)] > 0
        chosen[two_way_tasks[is_turned]] = opposite[is_turned]
        return chosen

    def _match(self, weights: Array, give_up_at: float | None = None) -> Array:
        """The lightest set of links whose odd junctions are those of the tasks.

        With `give_up_at`, junctions that find no partner so near are left to a second matching among themselves.
        That is a little heavier, and on a city many times quicker.
        """
        links = np.flatnonzero(self._bridges.is_on_cycle)
        rows = self._ends[:, links].ravel()
        columns = np.tile(np.arange(len(links)), 2)
        incidence = sparse.csc_matrix((np.ones(len(rows), np.uint8), (rows, columns)), (self._size, len(links)))
        doubled = self._bridges.is_forced.copy()

        def match_the_odd(matrix: sparse.csc_matrix, column_weights: Array) -> None:
            doubled_ends = np.bincount(self._ends[:, doubled].ravel(), minlength=self._size)
            is_odd = self._mesh.is_odd ^ (doubled_ends % 2 == 1)
            if is_odd.any():
                matching = pymatching.Matching.from_check_matrix(matrix, column_weights, use_virtual_boundary_node=True)
                doubled[links] ^= matching.decode(is_odd.astype(np.uint8))[: len(links)].astype(bool)

        if give_up_at:
            # To PyMatching, a column with one entry lets its junction stay unmatched, at that column's weight.
            with_giving_up = sparse.hstack([incidence, sparse.identity(self._size, np.uint8)], "csc")
            match_the_odd(with_giving_up, np.append(weights[links], [give_up_at] * self._size))
        match_the_odd(incidence, weights[links])
        return doubled


def _flow_over(blocks: list[_FlowArcs], supplies: Array) -> Array:
    """The cheapest flow on the arcs of all the blocks, in their order."""
    return cheapest_flow(
        tails=np.concatenate([block.tails for block in blocks]),
        heads=np.concatenate([block.heads for block in blocks]),
        costs=np.concatenate([block.costs for block in blocks]),
        supplies=supplies,
        capacities=np.concatenate([np.full(len(block.tails), block.capacity) for block in blocks]),
    )


def _find_bridges(ends: Array, is_odd: Array) -> _Bridges:
    """Find the links that need no choice. Dead ends and the gates of estates make the matching many times slower.

    Each link outside a spanning tree gives a random even mark to both its ends, and each odd junction has the mark 1.
    Combined by exclusive or, the marks below a link of the tree come to 0 or 1 only if it is a bridge.
    """
    size = len(is_odd)
    lower, higher = ends
    graph = sparse.csr_array((np.ones(len(lower)), (lower, higher)), (size, size))
    order, parent = sparse.csgraph.breadth_first_order(graph, 0, directed=False)
    is_lower_the_child = parent[lower] == higher
    is_in_tree = is_lower_the_child | (parent[higher] == lower)
    child = np.where(is_lower_the_child, lower, higher)

    marks = is_odd.astype(np.int64)
    even_marks = 2 * np.random.default_rng(0).integers(1, 1 << 61, (1, (~is_in_tree).sum()))
    np.bitwise_xor.at(marks, ends[:, ~is_in_tree], even_marks)
    marks_below = marks.tolist()
    parents = parent.tolist()
    for node in order[:0:-1].tolist():  # from the leaves, and without the root
        marks_below[parents[node]] ^= marks_below[node]

    mark_of_link = np.array(marks_below)[child]
    is_bridge = is_in_tree & (mark_of_link <= 1)
    is_loop = lower == higher
    return _Bridges(is_on_cycle=~is_bridge & ~is_loop, is_forced=is_bridge & (mark_of_link == 1))

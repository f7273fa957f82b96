"""Find the junctions of lines that were drawn with no thought of routing.

Lines are joined where their ends meet, where one ends on another, and where they share a vertex.
Lines that merely cross are a bridge.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree
from shapely.ops import substring

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.geometry import LocalPlane, lengths_m

UNKNOWN = -1
_EXACT_M = 0.02  # rounding to 7 decimals moves a vertex by up to 1 cm


@dataclass(frozen=True)
class Joined:
    """Pieces from junction to junction, in the order and the direction of the lines that they come from."""

    lines: Array
    parent: Array
    nodes: Array  # [piece, first or last]
    end_nodes: Array  # [original line, first or last]
    counts: Counter[str]


def join_lines(
    lines: Array, tolerance_m: float, levels: Array, end_levels: Array, known: Array | None = None
) -> Joined:
    """`levels` are the lines' own, and `end_levels` [line, end]; things on different levels do not meet.

    `known` [line, end] gives the nodes of ends that are joined already, and stay as they are.
    """
    junctions = _Junctions(lines, max(tolerance_m, _EXACT_M), levels, end_levels, known)
    junctions.find_touching_ends()
    if known is None:
        junctions.find_shared_vertices()
    return junctions.pieces()


class _Junctions:
    def __init__(self, lines: Array, tolerance_m: float, levels: Array, end_levels: Array, known: Array | None) -> None:
        self._tolerance, self._levels, self._end_levels = tolerance_m, levels, end_levels
        self._lines_m = LocalPlane(lines).to_metres(lines)
        self._xy, self._owner = shapely.get_coordinates(lines, return_index=True)
        self._xy_m = shapely.get_coordinates(self._lines_m)
        self._first = offsets(shapely.get_num_coordinates(lines))
        self._ends = np.column_stack([self._first[:-1], self._first[1:] - 1]).ravel()
        self._is_free = np.ones(len(self._ends), bool) if known is None else known.ravel() == UNKNOWN
        self._counts: Counter[str] = Counter()
        self._end_node = self._cluster_ends(known)
        self._node_vertex = self._usual_vertices()
        self._cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)  # (metres along the line, node)

    def _cluster_ends(self, known: Array | None) -> Array:
        spots = np.column_stack([self._xy_m[self._ends], 1000 * self._end_levels.ravel()])
        free, fixed = np.flatnonzero(self._is_free), np.flatnonzero(~self._is_free)
        pairs = []
        if known is not None and len(fixed):
            _, first, same = np.unique(known.ravel()[fixed], return_index=True, return_inverse=True)
            apart, nearest = KDTree(spots[fixed]).query(spots[free])
            is_near = apart <= self._tolerance
            pairs += [np.column_stack([fixed, fixed[first[same]]]), np.column_stack([free, fixed[nearest]])[is_near]]
            free = free[~is_near]
        pairs.append(free[KDTree(spots[free]).query_pairs(self._tolerance, output_type="ndarray")])
        tails, heads = np.concatenate(pairs).T
        links = sparse.coo_array((np.ones(len(tails)), (tails, heads)), (len(spots),) * 2)
        return sparse.csgraph.connected_components(links.tocsr(), directed=False)[1]

    def _usual_vertices(self) -> list[int]:
        """For each node, an end on the spot that most of its ends share."""
        spots = np.column_stack([self._end_node, self._xy[self._ends]])
        _, spot, sharing = np.unique(spots, axis=0, return_inverse=True, return_counts=True)
        order = np.lexsort((-sharing[spot], self._is_free, self._end_node))
        usual = self._ends[order[np.unique(self._end_node[order], return_index=True)[1]]]
        moves = np.hypot(*(self._xy_m[self._ends] - self._xy_m[usual[self._end_node]]).T)
        self._counts["joined_ends"] = int((moves > _EXACT_M).sum())
        return usual.tolist()

    def find_touching_ends(self) -> None:
        """Cut a line where another ends on it, or where it ends on itself."""
        ends_at = defaultdict(list)
        for end, node in enumerate(self._end_node.tolist()):
            ends_at[node].append(end)
        nodes = np.unique(self._end_node[self._is_free])
        spots = shapely.points(self._xy_m[self._node_vertex])
        found, near = shapely.STRtree(self._lines_m).query(spots[nodes], "dwithin", self._tolerance)
        is_own = (self._end_node.reshape(-1, 2)[near] == nodes[found, None]).any(axis=1)
        may_loop = (np.diff(self._first)[near] > 3) & (np.bincount(self._end_node)[nodes[found]] == 1)
        for node, line, own in np.column_stack([nodes[found], near, is_own])[~is_own | may_loop].tolist():
            shape, ends, skipped = self._lines_m[line], ends_at[node], 0.0
            if own:
                margin = 5 * self._tolerance
                skipped = margin * (1 - ends[0] % 2)
                shape = substring(shape, skipped, max(shape.length - margin, 0) + skipped)
            # Beside a real junction, a street that leaves at a sharp angle comes close without meeting.
            reach = self._tolerance if len(ends) <= 2 else _EXACT_M
            if shape.geom_type == "LineString" and shape.distance(spots[node]) <= reach and self._may_meet(ends, line):
                along = shape.project(spots[node])
                if 0 < along < shape.length:
                    self._cuts[line].append((skipped + along, node))
                    self._counts["joined_sides"] += 1

    def _may_meet(self, ends: list[int], line: int) -> bool:
        """A bridge may end on a street; two pieces of one that meet above a street do not touch it."""
        if not set(self._end_levels.ravel()[ends]) & set(self._end_levels[line]):
            return False
        return any(self._levels[end // 2] == self._levels[line] for end in ends) or (
            len(ends) == 1 and not self._levels[line]
        )

    def find_shared_vertices(self) -> None:
        """Cut at inner vertices where three or more ways on meet; lines that run together have only two."""
        level = (self._levels + 1000 * self._end_levels.min(axis=1))[self._owner]
        spot = np.unique(np.column_stack([self._xy, level]), axis=0, return_inverse=True)[1]
        inner = np.setdiff1d(np.arange(len(spot)), self._ends)
        links = np.unique(
            np.column_stack([np.tile(spot[inner], 2), np.append(spot[inner - 1], spot[inner + 1])]), axis=0
        )
        shared = inner[np.bincount(links[:, 0], minlength=len(spot))[spot[inner]] > 2]
        travelled = np.append(0, np.cumsum(np.hypot(*np.diff(self._xy_m, axis=0).T)))
        node_of: dict[int, int] = {}
        for vertex, line in zip(shared.tolist(), self._owner[shared].tolist(), strict=True):
            along = float(travelled[vertex] - travelled[self._first[line]])
            if not any(abs(along - other) <= _EXACT_M for other, _ in self._cuts[line]):
                if node_of.setdefault(spot[vertex], len(self._node_vertex)) == len(self._node_vertex):
                    self._node_vertex.append(vertex)
                self._cuts[line].append((along, node_of[spot[vertex]]))
        self._counts["joined_crossings"] = len(node_of)

    def pieces(self) -> Joined:
        shapes, parents, nodes = [], [], []
        end_nodes, node_xy = self._end_node.reshape(-1, 2), self._xy[self._node_vertex]
        for line, (first, last) in enumerate(end_nodes.tolist()):
            own = slice(self._first[line], self._first[line + 1])
            if not self._cuts.get(line):
                parts = [(self._xy[own][1:-1], first, last)]
            else:
                along = np.append(0, np.cumsum(np.hypot(*np.diff(self._xy_m[own], axis=0).T)))
                marks = [(0.0, first), *sorted(self._cuts[line]), (along[-1], last)]
                parts = [
                    (self._xy[own][(along > begin + _EXACT_M) & (along < end - _EXACT_M)], tail, head)
                    for (begin, tail), (end, head) in pairwise(marks)
                ]
            for inner, tail, head in parts:
                shapes.append(np.vstack([node_xy[tail], inner, node_xy[head]]))
                parents.append(line)
                nodes.append((tail, head))
        owners = np.repeat(np.arange(len(shapes)), [len(shape) for shape in shapes])
        lines = shapely.remove_repeated_points(shapely.linestrings(np.concatenate(shapes), indices=owners))
        ends, length = np.array(nodes), lengths_m(lines)
        # A line shorter than the tolerance has shrunk into its junction.
        is_kept = length > np.where(ends[:, 0] == ends[:, 1], 3 * self._tolerance, 0)
        self._counts["slivers"] = int((~is_kept).sum())
        return Joined(lines[is_kept], np.array(parents)[is_kept], ends[is_kept], end_nodes, self._counts)

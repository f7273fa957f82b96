"""Find the junctions of lines that were drawn with no thought of routing.

Lines are joined where their ends meet, where one ends on another, and where they share a vertex.
Lines that merely cross are a bridge. Motorways and their ramps have stricter rules: see motorways.py.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from arcgis_route.base.arrays import Array
from arcgis_route.network.geometry import distances_along, lengths_m
from arcgis_route.network.lines.drawing import EXACT_M, UNKNOWN, Drawing, Levels, cluster_ends, usual_vertices
from arcgis_route.network.lines.motorways import ORDINARY_ROAD, Motorways

# In multiples of the tolerance:
_OWN_END_MARGIN = 5  # a line does not meet itself this close to the end in question
_SHORTEST_LOOP = 3  # a shorter loop is a line that has shrunk into its junction

_FEWEST_LOOP_VERTICES = 4
_END_LEVEL_WEIGHT = 1000  # keeps a line's own level and the level of its ends apart in one number


@dataclass(frozen=True)
class Joined:
    """Segments from junction to junction, in the order and the direction of the lines that they come from."""

    lines: Array  # of the segments
    parent: Array  # the original line of each segment
    nodes: Array  # [segment, first or last]
    end_nodes: Array  # [original line, first or last]
    counts: Counter[str]  # of the repairs: see repairs.py


class _Cut(NamedTuple):
    along_m: float
    node: int


class _Stretch(NamedTuple):
    """A line from one node to the next."""

    line: int
    tail: int
    inner_xy: Array
    head: int


def join_lines(
    lines: Array, tolerance_m: float, levels: Levels, known: Array | None = None, kinds: Array | None = None
) -> Joined:
    """Cut lines into segments that meet at nodes.

    Args:
        lines: LineStrings in WGS84.
        tolerance_m: The widest gap that is closed.
        levels: Which lines and ends are above or below others.
        known: For a saved network, the node of each end [line, first or last] that is joined already, and
            otherwise UNKNOWN. Such ends stay as they are, and a shared vertex makes no junction.
        kinds: Which lines are motorways or ramps, as motorways.py numbers them. Without it, none is.
    """
    known_nodes = np.full(2 * len(lines), UNKNOWN) if known is None else known.ravel()
    drawing = Drawing(lines, levels)
    motorways = Motorways(drawing, np.full(len(lines), ORDINARY_ROAD) if kinds is None else kinds)
    joiner = _Joiner(drawing, max(tolerance_m, EXACT_M), known_nodes, motorways)
    joiner.cut_where_ends_touch()
    if known is None:
        joiner.cut_at_shared_vertices()
    return joiner.segments()


class _Joiner:
    """Starts with a node wherever ends meet, and collects the places where lines must be cut."""

    def __init__(self, drawing: Drawing, tolerance_m: float, known: Array, motorways: Motorways) -> None:
        self._motorways = motorways
        self._drawing = drawing
        self._tolerance_m = tolerance_m
        self._is_free = known == UNKNOWN
        clustered = cluster_ends(drawing, known, tolerance_m)
        self._node_of_end = motorways.part_overpasses(clustered)
        vertices = usual_vertices(drawing, self._node_of_end, self._is_free)
        self._vertex_of_node: list[int] = vertices.tolist()
        self._cuts: dict[int, list[_Cut]] = defaultdict(list)  # by line

        shifts = drawing.xy_m[drawing.end_vertex] - drawing.xy_m[vertices[self._node_of_end]]
        is_moved = np.hypot(*shifts.T) > EXACT_M
        self._counts = Counter(joined_ends=int(np.count_nonzero(is_moved)))
        self._counts["overpasses"] = int(self._node_of_end.max() - clustered.max())

    def cut_where_ends_touch(self) -> None:
        """Cut a line where another ends on it, or where it ends on itself."""
        drawing = self._drawing
        ends_at = defaultdict(list)
        for end, node in enumerate(self._node_of_end.tolist()):
            ends_at[node].append(end)
        spots = shapely.points(drawing.xy_m[self._vertex_of_node])

        free_nodes = np.unique(self._node_of_end[self._is_free])
        found, lines = shapely.STRtree(drawing.lines_m).query(spots[free_nodes], "dwithin", self._tolerance_m)
        nodes = free_nodes[found]
        is_own_end = (self._node_of_end.reshape(-1, 2)[lines] == nodes[:, None]).any(axis=1)
        is_loose_end = np.bincount(self._node_of_end)[nodes] == 1
        may_loop = is_loose_end & (np.diff(drawing.first_vertex)[lines] >= _FEWEST_LOOP_VERTICES)

        for node, line, is_own in np.column_stack([nodes, lines, is_own_end])[~is_own_end | may_loop].tolist():
            along_m = self._touch(line, spots[node], ends_at[node], is_own)
            if along_m is not None:
                self._cuts[line].append(_Cut(along_m, node))
                self._counts["joined_sides"] += 1

    def _touch(self, line: int, spot: shapely.Point, ends: list[int], is_own: bool) -> float | None:
        """How far along a line these ends, which meet at `spot`, touch its side. None if they do not."""
        shape = self._drawing.lines_m[line]
        skipped_m = 0.0
        if is_own:
            margin_m = _OWN_END_MARGIN * self._tolerance_m
            is_first_end = ends[0] % 2 == 0
            skipped_m = margin_m if is_first_end else 0.0
            shape = substring(shape, skipped_m, max(shape.length - margin_m, 0) + skipped_m)
        # Beside a real junction, a street that leaves at a sharp angle comes close without meeting.
        reach_m = self._tolerance_m if len(ends) <= 2 else EXACT_M
        if shape.geom_type != "LineString" or shape.distance(spot) > reach_m or not self._may_meet(ends, line):
            return None
        along_m = shape.project(spot)
        return skipped_m + along_m if 0 < along_m < shape.length else None

    def _may_meet(self, ends: list[int], line: int) -> bool:
        """A bridge may end on a street; two halves of one that meet above a street do not touch it."""
        if not self._motorways.may_meet(ends, line):
            return False
        levels = self._drawing.levels
        if set(levels.of_end.ravel()[ends]).isdisjoint(levels.of_end[line]):
            return False
        if any(levels.of_line[end // 2] == levels.of_line[line] for end in ends):
            return True
        return len(ends) == 1 and levels.of_line[line] == 0

    def cut_at_shared_vertices(self) -> None:
        """Cut at inner vertices where three or more branches meet. Lines that run together have only two."""
        drawing = self._drawing
        level = drawing.levels.of_line + _END_LEVEL_WEIGHT * drawing.levels.of_end.min(axis=1)
        positions = np.column_stack([drawing.xy, level[drawing.line_of_vertex]])
        _, spot = np.unique(positions, axis=0, return_inverse=True)
        inner = np.setdiff1d(np.arange(len(spot)), drawing.end_vertex)
        inner = inner[self._motorways.kinds[drawing.line_of_vertex[inner]] == ORDINARY_ROAD]
        backward = np.column_stack([spot[inner], spot[inner - 1]])
        forward = np.column_stack([spot[inner], spot[inner + 1]])
        branches = np.unique(np.concatenate([backward, forward]), axis=0)
        branch_count = np.bincount(branches[:, 0], minlength=len(spot))
        shared = inner[branch_count[spot[inner]] > 2]

        travelled_m = distances_along(drawing.xy_m)
        node_of_spot: dict[int, int] = {}
        for vertex, line in zip(shared.tolist(), drawing.line_of_vertex[shared].tolist(), strict=True):
            along_m = float(travelled_m[vertex] - travelled_m[drawing.first_vertex[line]])
            if any(abs(along_m - cut.along_m) <= EXACT_M for cut in self._cuts[line]):
                continue
            if spot[vertex] not in node_of_spot:
                node_of_spot[spot[vertex]] = len(self._vertex_of_node)
                self._vertex_of_node.append(vertex)
            self._cuts[line].append(_Cut(along_m, node_of_spot[spot[vertex]]))
        self._counts["joined_crossings"] = len(node_of_spot)

    def segments(self) -> Joined:
        """Make the cuts, and move each end onto its node."""
        stretches = list(self._stretches())
        node_xy = self._drawing.xy[self._vertex_of_node]
        shapes = [np.vstack([node_xy[each.tail], each.inner_xy, node_xy[each.head]]) for each in stretches]
        owner = np.repeat(np.arange(len(shapes)), [len(shape) for shape in shapes])
        lines = shapely.remove_repeated_points(shapely.linestrings(np.concatenate(shapes), indices=owner))
        parent = np.array([each.line for each in stretches])
        nodes = np.array([(each.tail, each.head) for each in stretches])

        is_loop = nodes[:, 0] == nodes[:, 1]
        is_kept = lengths_m(lines) > np.where(is_loop, _SHORTEST_LOOP * self._tolerance_m, 0)
        self._counts["slivers"] = int(np.count_nonzero(~is_kept))
        return Joined(lines[is_kept], parent[is_kept], nodes[is_kept], self._node_of_end.reshape(-1, 2), self._counts)

    def _stretches(self) -> Iterator[_Stretch]:
        drawing = self._drawing
        for line, (first_node, last_node) in enumerate(self._node_of_end.reshape(-1, 2).tolist()):
            vertices = drawing.vertices_of(line)
            xy = drawing.xy[vertices]
            if not self._cuts.get(line):
                yield _Stretch(line, first_node, xy[1:-1], last_node)
                continue
            along_m = distances_along(drawing.xy_m[vertices])
            cuts = [_Cut(0.0, first_node), *sorted(self._cuts[line]), _Cut(along_m[-1], last_node)]
            for start, end in pairwise(cuts):
                is_inner = (along_m > start.along_m + EXACT_M) & (along_m < end.along_m - EXACT_M)
                yield _Stretch(line, start.node, xy[is_inner], end.node)

"""A layer's lines as flat arrays of vertices, and the nodes where their ends meet.

End 2i is the first vertex of line i, and end 2i + 1 its last.
"""

from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.geometry import LocalPlane

UNKNOWN = -1  # in place of a node, for an end that is yet to be joined
EXACT_M = 0.02  # rounding to 7 decimals moves a vertex by up to 1 cm

_LEVEL_HEIGHT_M = 1000  # far more than any tolerance


class Levels(NamedTuple):
    """Things on different levels do not meet. The ground is level 0."""

    of_line: Array
    of_end: Array  # [line, first or last]

    @classmethod
    def ground(cls, line_count: int) -> "Levels":
        """The levels of lines that all lie on the ground."""
        return cls(np.zeros(line_count), np.zeros((line_count, 2)))

    def take(self, lines: Array) -> "Levels":
        """The levels of these lines."""
        return Levels(self.of_line[lines], self.of_end[lines])


class Drawing:
    """The vertices of some lines, numbered through from the first line to the last."""

    def __init__(self, lines: Array, levels: Levels) -> None:
        self.levels = levels
        self.lines_m = LocalPlane(lines).to_metres(lines)
        self.xy, self.line_of_vertex = shapely.get_coordinates(lines, return_index=True)
        self.xy_m = shapely.get_coordinates(self.lines_m)
        self.first_vertex = offsets(shapely.get_num_coordinates(lines))
        self.end_vertex = np.column_stack([self.first_vertex[:-1], self.first_vertex[1:] - 1]).ravel()

    def vertices_of(self, line: int) -> slice:
        """Where a line's vertices are in `xy` and `xy_m`."""
        return slice(self.first_vertex[line], self.first_vertex[line + 1])


def cluster_ends(drawing: Drawing, known: Array, tolerance_m: float) -> Array:
    """Give each end a node. Ends that lie within the tolerance of each other share one.

    An end whose node is `known` shares it with the ends that have the same, and with free ends near it.
    """
    heights_m = _LEVEL_HEIGHT_M * drawing.levels.of_end.ravel()
    spots = np.column_stack([drawing.xy_m[drawing.end_vertex], heights_m])
    free = np.flatnonzero(known == UNKNOWN)
    fixed = np.flatnonzero(known != UNKNOWN)

    pairs = []
    if len(fixed):
        _, first_at_node, node = np.unique(known[fixed], return_index=True, return_inverse=True)
        pairs.append(np.column_stack([fixed, fixed[first_at_node[node]]]))
        apart_m, nearest = KDTree(spots[fixed]).query(spots[free])
        is_near = apart_m <= tolerance_m
        pairs.append(np.column_stack([free, fixed[nearest]])[is_near])
        free = free[~is_near]
    pairs.append(free[KDTree(spots[free]).query_pairs(tolerance_m, output_type="ndarray")])

    tails, heads = np.concatenate(pairs).T
    links = sparse.coo_array((np.ones(len(tails)), (tails, heads)), (len(spots), len(spots)))
    _, node_of_end = sparse.csgraph.connected_components(links.tocsr(), directed=False)
    return node_of_end


def usual_vertices(drawing: Drawing, node_of_end: Array, is_free: Array) -> Array:
    """The vertex where each node stands: an end that was joined already, or else on the spot that most ends share."""
    spots = np.column_stack([node_of_end, drawing.xy[drawing.end_vertex]])
    _, spot_of_end, ends_on_spot = np.unique(spots, axis=0, return_inverse=True, return_counts=True)
    best_first = np.lexsort((-ends_on_spot[spot_of_end], is_free, node_of_end))
    _, first_of_node = np.unique(node_of_end[best_first], return_index=True)
    return drawing.end_vertex[best_first[first_of_node]]

"""A plan's streets as a graph on which anything goes, since real crews reverse and go the wrong way."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.geometry import LocalPlane

_WRONG_WAY_WEIGHT = 3.0  # a metre against a one-way street counts as so many
_CLOSED_WEIGHT = 1.3  # likewise on a street that the plan may not use at all
_SHORTEST_M = 0.01  # SciPy takes an edge of no length for no edge


class Places(NamedTuple):
    """Spots on the streets. The fields are arrays of one length, or two numbers for one spot."""

    segment: Array
    along_m: Array  # from the segment's first vertex

    def take(self, chosen: Array | slice | int) -> "Places":
        return Places(self.segment[chosen], self.along_m[chosen])


class Nearby(NamedTuple):
    """The places near some positions, in the order of the positions."""

    position: Array
    places: Places
    distance_m: Array


class StreetGraph:
    """Segments are numbered as the rows of `streets`, and positions are in metres on `plane`.

    Arrays with two columns are by the end of a segment: column 0 is its first vertex, and column 1 its last.
    """

    def __init__(self, streets: gpd.GeoDataFrame) -> None:
        self.plane = LocalPlane(streets.geometry.to_numpy())
        self.lines = self.plane.to_metres(streets.geometry.to_numpy())
        self.length_m = np.maximum(shapely.length(self.lines), _SHORTEST_M)
        self.speed_ms = streets["speed_kmh"].to_numpy() / 3.6
        self.ids = pd.Index(streets["segment"])
        self.nodes = streets[["from_node", "to_node"]].to_numpy()
        is_open_toward = streets[["backward", "forward"]].to_numpy()
        self.weight_toward = np.where(is_open_toward, 1, _WRONG_WAY_WEIGHT)
        self.weight_toward[~is_open_toward.any(axis=1)] = _CLOSED_WEIGHT
        self.tree = shapely.STRtree(self.lines)

        xy, segment = shapely.get_coordinates(self.lines, return_index=True)
        is_edge = segment[1:] == segment[:-1]
        self._edge_segment = segment[1:][is_edge]
        self._edge_start = xy[:-1][is_edge]
        self._edge_vector = np.diff(xy, axis=0)[is_edge]
        self._edge_m = np.hypot(*self._edge_vector.T)
        before_m = np.cumsum(self._edge_m) - self._edge_m
        first_edge = offsets(np.bincount(self._edge_segment))[self._edge_segment]
        self._edge_along_m = before_m - before_m[first_edge]
        ends = np.stack([self._edge_start, self._edge_start + self._edge_vector], axis=1)
        self._edge_tree = shapely.STRtree(shapely.linestrings(ends))

    def to_metres(self, degrees: Array) -> Array:
        """Bring rows of longitude and latitude onto the plane."""
        return shapely.get_coordinates(self.plane.to_metres(shapely.points(degrees)))

    def near(self, xy: Array, radius_m: float) -> Nearby:
        """Each street's closest approach to each position. A street that bends back has several."""
        position, edge = self._edge_tree.query(shapely.box(*(xy - radius_m).T, *(xy + radius_m).T))
        order = np.lexsort((edge, position))
        position = position[order]
        edge = edge[order]
        vector = self._edge_vector[edge]
        to_position = xy[position] - self._edge_start[edge]
        share = ((to_position * vector).sum(axis=1) / np.maximum(self._edge_m[edge], _SHORTEST_M) ** 2).clip(0, 1)
        distance_m = np.hypot(*(to_position - share[:, None] * vector).T)
        segment = self._edge_segment[edge]

        follows = (np.diff(position) == 0) & (np.diff(edge) == 1) & (np.diff(segment) == 0)
        gets_nearer = np.diff(distance_m) < 0
        is_kept = distance_m <= radius_m
        is_kept[:-1] &= ~(follows & gets_nearer)
        is_kept[1:] &= ~(follows & ~gets_nearer)
        along_m = self._edge_along_m[edge] + share * self._edge_m[edge]
        return Nearby(position[is_kept], Places(segment, along_m).take(is_kept), distance_m[is_kept])

    def to_ends_m(self, places: Places) -> Array:
        """The length from each place to each end of its segment."""
        return np.stack([places.along_m, self.length_m[places.segment] - places.along_m], axis=-1)

    def around(self, xy: Array, margin_m: Array | float) -> Array:
        """The segments in the box around each two consecutive positions, widened by its margin."""
        lows = np.minimum(xy[:-1], xy[1:]).T - margin_m
        highs = np.maximum(xy[:-1], xy[1:]).T + margin_m
        return np.unique(self.tree.query(shapely.box(*lows, *highs))[1])


class Ways(NamedTuple):
    """The shortest way between each of some pairs of places."""

    weighted_m: Array
    leaves_by: Array  # the end of the first segment, or ALONG
    enters_by: Array  # the end of the second


ALONG = -1  # the way keeps to one segment


class Paths:
    """The shortest paths, within a few segments, from the ends of some of them.

    Args:
        graph: All the streets.
        segments: Those that the paths may use.
        sources: The segments from which paths are wanted. They must be among `segments`.
        is_backward: The paths lead to the sources, and not from them.
    """

    def __init__(self, graph: StreetGraph, segments: Array, sources: Array, is_backward: bool = False) -> None:
        self._graph = graph
        self._is_backward = is_backward
        nodes, local = np.unique(graph.nodes[segments], return_inverse=True)
        self._local = np.full(graph.nodes.max() + 1, -1)
        self._local[nodes] = np.arange(len(nodes))

        # Each segment gives two arcs: the first towards its first vertex, and the second towards its last.
        self.arc_segment = np.repeat(segments, 2)
        self.arc_head = local.reshape(-1)
        self.arc_tail = local.reshape(-1, 2)[:, ::-1].ravel()
        self.arc_m = (graph.length_m[segments, None] * graph.weight_toward[segments]).ravel()
        by_length = np.argsort(self.arc_m, kind="stable")
        self._pair_keys, firsts = np.unique((self.arc_tail * len(nodes) + self.arc_head)[by_length], return_index=True)
        self._pair_arcs = by_length[firsts]  # the shortest of those between two nodes
        arcs = self._pair_arcs
        matrix = csr_matrix((self.arc_m[arcs], (self.arc_tail[arcs], self.arc_head[arcs])), (len(nodes), len(nodes)))

        source_nodes = np.unique(graph.nodes[sources])
        self._row = np.full(len(self._local), -1)
        self._row[source_nodes] = np.arange(len(source_nodes))
        self._metres, self._before = dijkstra(
            matrix.T if is_backward else matrix, indices=self._local[source_nodes], return_predecessors=True
        )

    def between(self, starts: Places, ends: Places) -> Ways:
        """For pairs of places, of which the first lie on the sources."""
        graph = self._graph
        leaving_m = graph.to_ends_m(starts) * graph.weight_toward[starts.segment]
        entering_m = graph.to_ends_m(ends) * graph.weight_toward[ends.segment, ::-1]
        rows = self._row[graph.nodes[starts.segment]]
        columns = self._local[graph.nodes[ends.segment]]
        by_ends_m = leaving_m[:, :, None] + self._metres[rows[:, :, None], columns[:, None, :]] + entering_m[:, None, :]
        by_ends_m = by_ends_m.reshape(-1, 4)
        leaves_by, enters_by = np.divmod(by_ends_m.argmin(axis=1), 2)
        round_m = by_ends_m.min(axis=1)

        ahead_m = ends.along_m - starts.along_m
        weights = graph.weight_toward[starts.segment]
        direct_m = np.where(ahead_m < 0, -ahead_m * weights[:, 0], ahead_m * weights[:, 1])
        is_direct = (starts.segment == ends.segment) & (direct_m <= round_m)
        return Ways(np.where(is_direct, direct_m, round_m), np.where(is_direct, ALONG, leaves_by), enters_by)

    def arcs(self, from_node: int, to_node: int) -> list[tuple[int, int]]:
        """The path between two nodes: each segment, with the end towards which it is travelled."""
        before = self._before[self._row[from_node]]
        node = int(self._local[to_node])
        arcs = []
        while before[node] >= 0:
            previous = int(before[node])
            arc = int(self._pair_arcs[np.searchsorted(self._pair_keys, previous * len(before) + node)])
            arcs.append((int(self.arc_segment[arc]), arc % 2))
            node = previous
        return arcs[::-1]

    def to_nodes_m(self, place: Places) -> Array:
        """The length between one place on a source and each node, as `arc_head` and `arc_tail` number them."""
        graph = self._graph
        weights = graph.weight_toward[place.segment]
        to_ends_m = graph.to_ends_m(place) * (weights[::-1] if self._is_backward else weights)
        return (to_ends_m[:, None] + self._metres[self._row[graph.nodes[place.segment]]]).min(axis=0)

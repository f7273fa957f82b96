"""Cut segments into pieces. A position along a segment is a share of its length, as it is drawn."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.geometry import lengths_m
from arcgis_route.network.street_network import ArcPath, StreetNetwork

Cuts = dict[int, list[float]]

_SAME_SPOT_M = 0.1


@dataclass(frozen=True)
class Pieces:
    """The network after cutting. Its segment i is the part of old segment `parent[i]` from `start[i]` on."""

    network: StreetNetwork
    parent: Array
    start: Array

    def locate(self, segments: Array, positions: Array) -> tuple[Array, Array]:
        """Positions on the old segments as positions on the new."""
        piece = np.searchsorted(2 * self.parent + self.start, 2 * segments + positions, side="right") - 1
        end = np.append(np.where(np.diff(self.parent) == 0, self.start[1:], 1), 1)
        return piece, (positions - self.start[piece]) / (end - self.start)[piece]


def vertex_positions(network: StreetNetwork, segment: int) -> Array:
    steps = np.hypot(*np.diff(shapely.get_coordinates(network.lines_m[segment]), axis=0).T)
    return np.concatenate([[0], np.cumsum(steps) / steps.sum()])


def near_vertex(network: StreetNetwork, segment: int, position: float, within_m: float) -> float:
    """Move a cut to a vertex of the source if one is near, so that the lines stay the source's own."""
    vertices = vertex_positions(network, segment)
    nearest = vertices[np.argmin(np.abs(vertices - position))]
    return float(nearest) if abs(nearest - position) * network.lines_m[segment].length <= within_m else position


def cut_segments(network: StreetNetwork, cuts: Cuts) -> Pieces:
    lines = network.column("geometry")
    parts = {s: _cut_line(network, s, lines[s], positions) for s, positions in sorted(cuts.items())}
    parts = {segment: pieces for segment, pieces in parts.items() if len(pieces) > 1}
    counts = np.ones(len(lines), np.int64)
    counts[list(parts)] = [len(pieces) for pieces in parts.values()]
    parent, first = np.repeat(np.arange(len(lines)), counts), offsets(counts)
    start = np.zeros(len(parent))
    if not parts:
        return Pieces(network, parent, start)

    table = network.segments.iloc[parent].reset_index(drop=True)
    columns = {name: table[name].to_numpy().copy() for name in ("segment", "from_node", "to_node", "geometry")}
    node = network.node_count
    for segment, pieces in parts.items():
        for number, (position, line) in enumerate(pieces):
            row = first[segment] + number
            start[row], columns["geometry"][row] = position, line
            columns["segment"][row] += f".{number + 1}"
            if number:
                columns["from_node"][row] = columns["to_node"][row - 1] = node
                node += 1
    columns["length_m"] = lengths_m(columns["geometry"]).round(2)
    columns["demand"] = table["demand"] * (np.append(np.where(np.diff(parent) == 0, start[1:], 1), 1) - start)
    table = table.assign(**columns).set_crs(network.segments.crs)

    def along(arc: int) -> list[int]:
        arcs = [2 * row + arc % 2 for row in range(first[arc // 2], first[arc // 2 + 1])]
        return arcs[::-1] if arc % 2 else arcs

    def recut(path: ArcPath) -> ArcPath:
        return along(path[0])[-1], *(arc for via in path[1:-1] for arc in along(via)), along(path[-1])[0]

    new_nodes = network.cut_nodes | frozenset(range(network.node_count, node))
    cut = replace(network, segments=table, banned=tuple(map(recut, network.banned)), cut_nodes=new_nodes)
    return Pieces(cut, parent, start)


def _cut_line(
    network: StreetNetwork, segment: int, line: shapely.LineString, positions: list[float]
) -> list[tuple[float, shapely.LineString]]:
    """Each piece with its starting position. Cuts that fall on one spot count once."""
    xy, vertices = shapely.get_coordinates(line), vertex_positions(network, segment)
    tolerance = _SAME_SPOT_M / network.lines_m[segment].length
    marks = [0.0]
    for position in sorted(near_vertex(network, segment, p, _SAME_SPOT_M) for p in positions):
        if marks[-1] + tolerance < position < 1 - tolerance:
            marks.append(position)
    pieces = []
    for begin, end in pairwise([*marks, vertices[-1]]):
        at = [begin, *vertices[(vertices > begin) & (vertices < end)], end]
        points = np.column_stack([np.interp(at, vertices, values) for values in xy.T]).round(7)
        pieces.append((begin, shapely.LineString(points)))
    return pieces

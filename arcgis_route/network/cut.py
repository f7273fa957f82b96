"""Cut segments into pieces. A position along a segment is a share of its length, as it is drawn."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.geometry import DECIMALS, lengths_m
from arcgis_route.network.outing import Limit
from arcgis_route.network.street_network import AMOUNT_COLUMNS, ArcPath, Correction, StreetNetwork, is_backward

Cuts = dict[int, list[float]]  # the positions at which to cut each segment

_SAME_SPOT_M = 0.1


@dataclass(frozen=True)
class Pieces:
    """The network after cutting. Its segment i is the piece of old segment `parent[i]` from `start[i]` on."""

    network: StreetNetwork
    parent: Array
    start: Array

    def locate(self, segments: Array, positions: Array) -> tuple[Array, Array]:
        """Turn positions on the old segments into new segments, and positions on those."""
        # A position is at most 1, so twice the segment plus the position sorts by both at once.
        piece = np.searchsorted(2 * self.parent + self.start, 2 * segments + positions, side="right") - 1
        share = _shares(self.parent, self.start)
        return piece, (positions - self.start[piece]) / share[piece]

    @cached_property
    def middle(self) -> Array:
        """The position of each piece's middle on its old segment."""
        return self.start + _shares(self.parent, self.start) / 2

    @cached_property
    def _first_row(self) -> Array:
        return offsets(np.bincount(self.parent))

    def arcs(self, old_arc: int) -> list[int]:
        """The arcs that an old arc has become, in the order of travel."""
        return _arcs_of_pieces(old_arc, self._first_row)

    def path(self, old_path: ArcPath) -> ArcPath:
        """What a banned path has become."""
        return _path_over_pieces(old_path, self._first_row)


class _Piece(NamedTuple):
    start: float
    line: shapely.LineString


def vertex_positions(network: StreetNetwork, segment: int) -> Array:
    """The position of each of the segment's vertices."""
    steps = np.hypot(*np.diff(shapely.get_coordinates(network.lines_m[segment]), axis=0).T)
    return np.concatenate([[0], np.cumsum(steps) / steps.sum()])


def near_vertex(network: StreetNetwork, segment: int, position: float, within_m: float) -> float:
    """Move a cut to a vertex of the source if one is near, so that the lines stay the source's own."""
    vertices = vertex_positions(network, segment)
    nearest = vertices[np.argmin(np.abs(vertices - position))]
    apart_m = abs(nearest - position) * network.lines_m[segment].length
    return float(nearest) if apart_m <= within_m else position


def cut_segments(network: StreetNetwork, cuts: Cuts) -> Pieces:
    """Make a copy of the network with a new node at each cut. Its turn restrictions and corrections still hold."""
    lines = network.column("geometry")
    pieces_of = {}
    piece_counts = np.ones(len(lines), np.int64)
    for segment, positions in sorted(cuts.items()):
        pieces = _cut_line(network, segment, lines[segment], positions)
        if len(pieces) > 1:
            pieces_of[segment] = pieces
            piece_counts[segment] = len(pieces)

    parent = np.repeat(np.arange(len(lines)), piece_counts)
    start = np.zeros(len(parent))
    if not pieces_of:
        return Pieces(network, parent, start)

    first_row = offsets(piece_counts)
    for segment, pieces in pieces_of.items():
        start[first_row[segment] : first_row[segment + 1]] = [piece.start for piece in pieces]
    table = _piece_table(network, pieces_of, parent, first_row)
    for amount in table.columns.intersection(AMOUNT_COLUMNS):
        table[amount] *= _shares(parent, start)

    cut_count = len(parent) - len(lines)
    new_nodes = range(network.node_count, network.node_count + cut_count)
    cut = replace(
        network,
        segments=table,
        banned=tuple(_path_over_pieces(path, first_row) for path in network.banned),
        corrections=tuple(_correction_over_pieces(each, first_row) for each in network.corrections),
        limits=tuple(piece for limit in network.limits for piece in _limit_over_pieces(limit, first_row)),
        cut_nodes=network.cut_nodes | frozenset(new_nodes),
    )
    return Pieces(cut, parent, start)


def _shares(parent: Array, start: Array) -> Array:
    """The share of its old segment that each piece covers."""
    has_next = np.diff(parent) == 0
    end = np.append(np.where(has_next, start[1:], 1), 1)
    return end - start


def _cut_line(network: StreetNetwork, segment: int, line: shapely.LineString, positions: list[float]) -> list[_Piece]:
    """Cuts that fall on one spot count once, and those at an end do not count."""
    tolerance = _SAME_SPOT_M / network.lines_m[segment].length
    starts = [0.0]
    for position in sorted(near_vertex(network, segment, each, _SAME_SPOT_M) for each in positions):
        if starts[-1] + tolerance < position < 1 - tolerance:
            starts.append(position)

    xy = shapely.get_coordinates(line)
    vertices = vertex_positions(network, segment)
    pieces = []
    for start, end in pairwise([*starts, vertices[-1]]):
        inner = vertices[(vertices > start) & (vertices < end)]
        at = [start, *inner, end]
        points = np.column_stack([np.interp(at, vertices, values) for values in xy.T])
        pieces.append(_Piece(start, shapely.LineString(points.round(DECIMALS))))
    return pieces


def _piece_table(
    network: StreetNetwork, pieces_of: dict[int, list[_Piece]], parent: Array, first_row: Array
) -> gpd.GeoDataFrame:
    """Each piece has its segment's row, with its own id, line, length and nodes."""
    table = network.segments.iloc[parent].reset_index(drop=True)
    columns = {name: table[name].to_numpy().copy() for name in ("segment", "from_node", "to_node", "geometry")}
    new_node = network.node_count
    for segment, pieces in pieces_of.items():
        for number, piece in enumerate(pieces):
            row = first_row[segment] + number
            columns["geometry"][row] = piece.line
            columns["segment"][row] += f".{number + 1}"
            if number > 0:
                columns["to_node"][row - 1] = new_node
                columns["from_node"][row] = new_node
                new_node += 1
    columns["length_m"] = lengths_m(columns["geometry"]).round(2)
    return table.assign(**columns).set_crs(network.segments.crs)


def _correction_over_pieces(correction: Correction, first_row: Array) -> Correction:
    arcs = tuple(piece for arc in correction.arcs for piece in _arcs_of_pieces(arc, first_row))
    turn = _path_over_pieces(correction.turn, first_row) if correction.turn else ()
    return replace(correction, arcs=arcs, turn=turn)


def _limit_over_pieces(limit: Limit, first_row: Array) -> list[Limit]:
    if len(limit.path) > 1:
        return [limit._replace(path=_path_over_pieces(limit.path, first_row))]
    return [limit._replace(path=(arc,)) for arc in _arcs_of_pieces(limit.path[0], first_row)]


def _path_over_pieces(path: ArcPath, first_row: Array) -> ArcPath:
    """A banned path starts on the last piece of its first arc, and ends on the first piece of its last."""
    first, *middle, last = (_arcs_of_pieces(arc, first_row) for arc in path)
    via = [arc for arcs in middle for arc in arcs]
    return (first[-1], *via, last[0])


def _arcs_of_pieces(arc: int, first_row: Array) -> list[int]:
    """The arcs that an old arc has become, in the order of travel."""
    rows = range(first_row[arc // 2], first_row[arc // 2 + 1])
    if is_backward(arc):
        return [2 * row + 1 for row in reversed(rows)]
    return [2 * row for row in rows]

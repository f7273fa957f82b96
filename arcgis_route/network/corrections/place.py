"""Cut the streets where corrections begin and end, so that each correction holds on whole arcs or at nodes."""

from dataclasses import replace

import numpy as np
import shapely

from arcgis_route.network.corrections.match import Match
from arcgis_route.network.corrections.rules import RULES, Topic
from arcgis_route.network.corrections.streets import Streets, Stretch
from arcgis_route.network.cut import Cuts, Pieces, cut_segments, near_vertex
from arcgis_route.network.street_network import Correction, StreetNetwork, is_backward

_SHARED_CUT_M = 8  # corrections that end this near to each other are meant to meet
_VERTEX_M = 2  # how far a cut may move, to fall on a vertex

_Span = tuple[int, float, float]  # an arc, and the first and last position on its segment as that is drawn


def place_corrections(
    streets: Streets, corrections: list[Correction], matches: list[Match]
) -> tuple[StreetNetwork, list[Correction]]:
    """The network after cutting, and the corrections with their arcs, nodes and turns in it."""
    cuts: Cuts = {}
    # Places come last, so that a place to turn round goes to the end of a closure, and not the other way about.
    spans = [[_add_cuts(streets, stretch, cuts) for stretch in match.stretches] for match in matches]
    places = [_add_cuts(streets, match.place, cuts) if match.place else None for match in matches]
    pieces = cut_segments(streets.network, cuts)
    network = pieces.network

    placed = []
    street_ends = set()
    for correction, match, own_spans, place in zip(corrections, matches, spans, places, strict=True):
        rule = RULES[correction.rule]
        arcs = [arc for span in own_spans for arc in _arcs_of(pieces, span)]
        nodes = [_node_at(pieces, place)] if place else []
        if rule.topic is Topic.TURNING_ROUND and arcs:
            nodes = _nodes_under(network, arcs, correction.shape)
            arcs = []
        if rule.may_end_street:
            street_ends |= {*nodes, *(_node_at(pieces, end) for span in own_spans for end in _ends(span))}
        turn = pieces.path(match.turn) if match.turn else ()
        placed.append(replace(correction, arcs=tuple(dict.fromkeys(arcs)), nodes=tuple(nodes), turn=turn))
    return replace(network, cut_nodes=network.cut_nodes - street_ends), placed


def _add_cuts(streets: Streets, stretch: Stretch, cuts: Cuts) -> _Span:
    segment = stretch.segment
    full_m = streets.length_m[segment]
    drawn = [stretch.start_m / full_m, stretch.end_m / full_m]
    if is_backward(stretch.arc):
        drawn = [1 - position for position in reversed(drawn)]
    if all(position in (0, 1) for position in drawn):
        return stretch.arc, drawn[0], drawn[1]
    first, last = (_snapped(streets, segment, position, cuts.get(segment, [])) for position in drawn)
    if first >= last and stretch.length_m:
        first, last = drawn
    cuts.setdefault(segment, []).extend([first, last])
    return stretch.arc, first, last


def _snapped(streets: Streets, segment: int, position: float, others: list[float]) -> float:
    if position in (0, 1):
        return position
    nearest = min(others, key=lambda other: abs(other - position), default=np.inf)
    if abs(nearest - position) * streets.length_m[segment] <= _SHARED_CUT_M:
        return nearest
    return near_vertex(streets.network, segment, position, _VERTEX_M)


def _ends(span: _Span) -> tuple[_Span, _Span]:
    arc, first, last = span
    return (arc, first, first), (arc, last, last)


def _arcs_of(pieces: Pieces, span: _Span) -> list[int]:
    arc, first, last = span
    return [piece for piece in pieces.arcs(arc) if first < pieces.middle[piece // 2] < last]


def _node_at(pieces: Pieces, place: _Span) -> int:
    arc, position, _ = place
    (piece,), (share,) = pieces.locate(np.array([arc // 2]), np.array([position]))
    return int(pieces.network.arc_tail[2 * piece if share < 0.5 else 2 * piece + 1])


def _nodes_under(network: StreetNetwork, arcs: list[int], shape: shapely.Geometry) -> list[int]:
    """The nodes of a line's arcs, or those in a polygon. A polygon's own cuts lie on its outline, and do not count."""
    if not isinstance(shape, shapely.Polygon):
        return np.union1d(network.arc_tail[arcs], network.arc_head[arcs]).tolist()
    nodes = np.setdiff1d(network.arc_tail, list(network.cut_nodes))
    return nodes[shapely.intersects_xy(shape, *network.node_xy[nodes].T)].tolist()

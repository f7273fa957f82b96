"""The lines of the corrections that a user asks for by pointing at streets."""

import shapely
from shapely.ops import substring

from arcgis_route.base.errors import InputError
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.selection import Segments, segment_numbers
from arcgis_route.network.street_network import StreetNetwork, is_backward

_TURN_LEG_M = 40  # of each street, in the line through a turn


def lines_along(ground: Ground, segments: Segments) -> shapely.MultiLineString:
    lines = ground.workload.network.column("geometry")[_some(ground, segments)]
    return shapely.multilinestrings(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))))


def lines_against_traffic(ground: Ground, segments: Segments) -> shapely.MultiLineString:
    network = ground.workload.network
    arcs = []
    for segment in _some(ground, segments):
        closed_arcs = [arc for arc in (2 * segment, 2 * segment + 1) if not network.arc_open[arc]]
        if len(closed_arcs) != 1:
            raise InputError(
                f"{_named(network, segment)} is {'closed' if closed_arcs else 'two-way'}, so it has no direction to "
                "reverse. To make it one-way, draw a one-way correction in the direction of travel."
            )
        arcs += closed_arcs
    return shapely.MultiLineString([_line_of(network, arc) for arc in arcs])


def line_through_turn(ground: Ground, from_segment: str, to_segment: str) -> shapely.LineString:
    network = ground.workload.network
    if from_segment == to_segment:
        raise InputError("A turn leads from one segment onto another. To forbid turning round, use no-turn-round.")
    source, target = segment_numbers(ground, [from_segment, to_segment])
    turns = [
        (arrival, departure)
        for arrival in (2 * source, 2 * source + 1)
        for departure in (2 * target, 2 * target + 1)
        if network.arc_head[arrival] == network.arc_tail[departure]
    ]
    allowed = [turn for turn in turns if network.arc_open[list(turn)].all()]
    both = f"{_named(network, source)} and {_named(network, target)}"
    if not turns:
        raise InputError(f"{both} do not meet. Choose the two segments that touch the junction.")
    if not allowed:
        raise InputError(f"No traffic can turn between {both} in that direction, so there is nothing to forbid.")
    if len(allowed) > 1:
        raise InputError(f"{both} meet at both ends. Draw a no-turn correction through the junction that you mean.")

    arrival, departure = (network.plane.to_metres(_line_of(network, arc)) for arc in allowed[0])
    legs = [
        substring(arrival, max(arrival.length - _TURN_LEG_M, 0), arrival.length),
        substring(departure, 0, _TURN_LEG_M),
    ]
    return network.plane.to_degrees(shapely.LineString([*legs[0].coords, *legs[1].coords[1:]]))


def _some(ground: Ground, segments: Segments) -> list[int]:
    numbers = segment_numbers(ground, segments)
    if not numbers:
        raise InputError("No segment is given. Choose at least one.")
    return numbers


def _line_of(network: StreetNetwork, arc: int) -> shapely.LineString:
    line = network.column("geometry")[arc // 2]
    return shapely.reverse(line) if is_backward(arc) else line


def _named(network: StreetNetwork, segment: int) -> str:
    return f"{network.column('name')[segment] or 'The street'} ({network.column('segment')[segment]})"

"""The lines of the corrections that a user asks for by pointing at streets."""

import shapely
from shapely.ops import substring

from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.editing.ground import Ground
from arcgis_route.editing.selection import Segments, segment_numbers
from arcgis_route.network.street_network import StreetNetwork, is_backward

_MOST_NAMED = 2
_TURN_LEG_M = 40  # of each street, in the line through a turn


class Pointed:
    """Some segments that the user has chosen."""

    def __init__(self, ground: Ground, segments: Segments) -> None:
        self._network = ground.workload.network
        self._segments = segment_numbers(ground, segments)
        if not self._segments:
            raise InputError("No segment is given. Choose at least one.")

    @property
    def name(self) -> str:
        """What a label calls them."""
        names = dict.fromkeys(name or "an unnamed street" for name in self._network.column("name")[self._segments])
        return listing(names, _MOST_NAMED)

    def lines(self) -> shapely.MultiLineString:
        lines = shapely.multilinestrings(self._network.column("geometry")[self._segments])
        return shapely.multilinestrings(shapely.get_parts(shapely.line_merge(lines)))

    def lines_against_traffic(self) -> shapely.MultiLineString:
        network = self._network
        arcs = []
        for segment in self._segments:
            closed_arcs = [arc for arc in (2 * segment, 2 * segment + 1) if not network.arc_open[arc]]
            if len(closed_arcs) != 1:
                raise InputError(
                    f"{_named(network, segment)} is {'closed' if closed_arcs else 'two-way'}, so it has no direction "
                    "to reverse. To make it one-way, draw a one-way correction in the direction of travel."
                )
            arcs += closed_arcs
        return shapely.MultiLineString([_line_of(network, arc) for arc in arcs])

    def line_onto(self, other: "Pointed") -> shapely.LineString:
        """The line through the turn from this one segment onto the other."""
        network = self._network
        turn = _turn_between(network, self._segments[0], other._segments[0])
        arrival, departure = (network.plane.to_metres(_line_of(network, arc)) for arc in turn)
        last_part = substring(arrival, max(arrival.length - _TURN_LEG_M, 0), arrival.length)
        first_part = substring(departure, 0, _TURN_LEG_M)
        return network.plane.to_degrees(shapely.LineString([*last_part.coords, *first_part.coords[1:]]))


def _turn_between(network: StreetNetwork, source: int, target: int) -> tuple[int, int]:
    """The arcs of the one turn that traffic can make from one segment onto the other."""
    if source == target:
        raise InputError("A turn leads from one segment onto another. To forbid turning round, use no-turn-round.")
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
    return allowed[0]


def _line_of(network: StreetNetwork, arc: int) -> shapely.LineString:
    line = network.column("geometry")[arc // 2]
    return shapely.reverse(line) if is_backward(arc) else line


def _named(network: StreetNetwork, segment: int) -> str:
    return f"{network.column('name')[segment] or 'The street'} ({network.column('segment')[segment]})"

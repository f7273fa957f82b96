"""What each correction means on the streets as they are, before any is cut."""

from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import distance
from arcgis_route.network.corrections.rules import CLOSED, NO_TURN, OPEN, RULES, TURN_ROUND, Topic
from arcgis_route.network.corrections.streets import REACH_M, Streets, Stretch, handicapped
from arcgis_route.network.corrections.stretches import along_line, block_of, in_polygon
from arcgis_route.network.corrections.trace import trace_line
from arcgis_route.network.corrections.turn import turn_of
from arcgis_route.network.street_network import ArcPath, Correction, opposite

_ON_JUNCTION_M = 6  # a point this near to a junction is on none of its streets
_AT_NODE_M = 15  # a point that stands for a place goes to a node this near
_MOSTLY = 0.7  # of a line; if less of it follows streets, the user is told

# How much nearer than another a street must be, to be the one that is meant.
_MINOR_HANDICAP_M = 6  # pavements and aisles run close beside streets
_AGAINST_TRAFFIC_HANDICAP_M = 1
_NOTHING_TO_OPEN_HANDICAP_M = 4

_NO_STREET_NEAR = f"no street is within {REACH_M} m. Move it onto one"
_NO_STREET_ALONG_LINE = f"it follows no street within {REACH_M} m. Draw it along one, and not across"
_NO_STREET_IN_POLYGON = "no street lies in it. Draw it round some"
_NO_TURN_ALONG_LINE = "it does not lead from one street onto another. Draw it through the junction"
_WHICH_STREET = "it is on a junction, and could mean any street there. Move it along the one that you mean"


class Match(NamedTuple):
    """One of the first three is filled, or else `remark` says why none is."""

    stretches: tuple[Stretch, ...] = ()
    place: Stretch | None = None  # of no length: a spot on a street, or a node
    turn: ArcPath = ()
    remark: str = ""  # what the user should be warned of, and the remedy

    @property
    def is_found(self) -> bool:
        return bool(self.stretches or self.place or self.turn)


class Matcher:
    def __init__(self, streets: Streets) -> None:
        self._streets = streets
        self._network = streets.network
        self._handicaps_m = cache(self._find_handicaps_m)

    def match(self, correction: Correction) -> Match:
        rule = correction.rule
        shape = self._network.plane.to_metres(correction.shape)
        if not np.isfinite(shape.bounds).all() or not len(self._streets.tree.query(shape, "dwithin", REACH_M)):
            return Match(remark=_NO_STREET_NEAR)
        if isinstance(shape, shapely.Point):
            return self._point(shape, rule)
        if isinstance(shape, shapely.Polygon):
            return self._polygon(shape, rule)
        if rule == NO_TURN:
            turn = turn_of(self._streets, trace_line(self._streets, shape, self._handicaps_m(rule), is_turn=True))
            return Match(turn=turn, remark="" if turn else _NO_TURN_ALONG_LINE)
        return self._line(shape, rule)

    def _line(self, line: shapely.LineString, rule: str) -> Match:
        stretches = along_line(self._streets, trace_line(self._streets, line, self._handicaps_m(rule)))
        if not stretches:
            return Match(remark=_NO_STREET_ALONG_LINE)
        matched_m = sum(stretch.length_m for stretch in stretches)
        if matched_m < min(_MOSTLY * line.length, line.length - 2 * REACH_M):
            share = f"{distance(matched_m)} of its {distance(line.length)}"
            return Match(tuple(stretches), remark=f"only {share} follow a street. Check the rest")
        return Match(tuple(stretches))

    def _polygon(self, polygon: shapely.Polygon, rule: str) -> Match:
        stretches = in_polygon(self._streets, polygon)
        if not stretches:
            return Match(remark=_NO_STREET_IN_POLYGON)
        if rule == TURN_ROUND and not any(self._has_end_in(stretch, polygon) for stretch in stretches):
            longest = max(stretches, key=lambda stretch: stretch.length_m)
            line = self._streets.lines[longest.segment]
            middle_m = line.project(polygon.representative_point())
            return Match(place=Stretch(longest.arc, middle_m, middle_m))
        return Match(tuple(stretches))

    def _has_end_in(self, stretch: Stretch, polygon: shapely.Polygon) -> bool:
        ends = shapely.get_point(self._streets.lines[stretch.segment], [0, -1])
        return bool(shapely.intersects(polygon, ends).any())

    def _point(self, point: shapely.Point, rule: str) -> Match:
        streets = self._streets
        near = np.sort(streets.tree.query(point, "dwithin", REACH_M))
        if rule == OPEN and (barrier := self._barrier_at(point, near)):
            return Match(place=barrier)
        handicaps_m = self._handicaps_m(rule).reshape(-1, 2)[near].min(axis=1)
        segment = int(near[np.argmin(handicapped(shapely.distance(streets.lines[near], point), handicaps_m))])
        along_m = streets.lines[segment].project(point)
        from_end_m, arc = min((along_m, 2 * segment), (streets.length_m[segment] - along_m, 2 * segment + 1))
        nearest_node = Stretch(arc, 0, 0)

        if RULES[rule].topic is Topic.TURNING_ROUND:
            return Match(place=nearest_node if from_end_m < _AT_NODE_M else Stretch(2 * segment, along_m, along_m))
        branches = streets.proper(streets.leaving(self._network.arc_tail[arc]))
        if rule == OPEN and not self._network.is_open[segment]:
            branches = [branch for branch in branches if not self._network.is_open[branch // 2]]
        if from_end_m < _ON_JUNCTION_M and len(branches) > 2:
            return Match(place=nearest_node) if rule == CLOSED else Match(remark=_WHICH_STREET)
        return Match(tuple(block_of(streets, segment)))

    def _barrier_at(self, point: shapely.Point, near: Array) -> Stretch | None:
        """The nearest barrier or gate between open streets, if there is one close by."""
        network = self._network
        found = []
        for segment in near.tolist():
            for arc, end in ((2 * segment, 0), (2 * segment + 1, -1)):
                node = network.arc_tail[arc]
                apart_m = point.distance(shapely.get_point(self._streets.lines[segment], end))
                is_in_the_way = self._streets.is_barrier(node) or node in network.gates
                is_only_obstacle = all(network.is_open[other // 2] for other in self._streets.leaving(node))
                if apart_m <= _AT_NODE_M and is_in_the_way and is_only_obstacle:
                    found.append((apart_m, Stretch(arc, 0, 0)))
        return min(found)[1] if found else None

    def _find_handicaps_m(self, rule: str) -> Array:
        """For each arc, under this rule."""
        network = self._network
        arcs = np.arange(network.arc_count)
        handicaps_m = np.zeros(network.arc_count)
        handicaps_m[self._streets.is_minor[arcs // 2]] += _MINOR_HANDICAP_M
        handicaps_m[~network.arc_open & network.arc_open[opposite(arcs)]] += _AGAINST_TRAFFIC_HANDICAP_M
        if rule == OPEN:
            handicaps_m[network.is_open[arcs // 2]] += _NOTHING_TO_OPEN_HANDICAP_M
        return handicaps_m

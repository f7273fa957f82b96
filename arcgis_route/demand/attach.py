"""Put each point on a side of a street."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.demand.demand import Spots
from arcgis_route.inputs.street_names import street_key
from arcgis_route.network.street_network import LANE, MINOR, STREET, StreetNetwork

NO_SEGMENT = -1

# The sides of a segment, looking along it as it is drawn.
BOTH = 0
LEFT = 1
RIGHT = 2

_LANE_HANDICAP_M = 25  # a service road must be this much nearer than a street: most lead to car parks
_ALLEY_HANDICAP_M = 40  # and an alley this much: a house at the back of its plot still faces the street
_PATH_HANDICAP_M = 25  # and a footpath this much, or it may be the street's own pavement
_STANDS_ON_M = 8  # a bin or a meter this close to the middle of an alley or a path stands on it
_BACK_WAY_LEAD_M = 10  # unless a street is less than this much farther, as at the alley's mouth
_NAMED_STREET_LEAD_M = 100  # the street in the address wins unless it is this much farther
_CARRY_M = 50  # how far a point on a street out of reach may be moved to one within reach
_HEADING_STEP_M = 0.5  # a street's heading is taken from this far behind a point to this far ahead


@dataclass(frozen=True)
class Attachment:
    """Where the points meet the streets. Each array has an entry for each of the Demand's points.

    Attributes:
        segment: The segment from which the point is served, or NO_SEGMENT. With that, the position
            and the side mean nothing.
        position: How far along the segment it lies, as a share of the length: 0 at the start as the
            segment is drawn, and 1 at the end.
        side: LEFT or RIGHT.
        distance_m: The metres in a straight line from the point to the segment. NaN with NO_SEGMENT.
    """

    segment: Array
    position: Array
    side: Array
    distance_m: Array


class _Nearest(NamedTuple):
    """For each of some points, the nearest of some segments."""

    segment: Array  # NO_SEGMENT if none is near enough
    distance_m: Array  # infinite with NO_SEGMENT


class _Kinds(NamedTuple):
    """Marks the segments of each kind that points are served from."""

    has_frontage: Array  # the streets, the lanes and the alleys
    is_street: Array
    is_lane: Array
    is_alley: Array
    is_back_way: Array  # where a bin may stand whose address is on another street
    is_path: Array  # none for a driver


class Attacher:
    """Chooses a segment for each point. The choice, in `segment`, can change until `attachment` is taken.

    Args:
        network: The streets.
        spots: Where the points are.
        streets: The street's name in each point's address, or "".
        farthest_m: A point that is farther than this from every street gets NO_SEGMENT.
    """

    def __init__(self, network: StreetNetwork, spots: Spots, streets: Array, farthest_m: float) -> None:
        self._network = network
        self._farthest_m = farthest_m
        self._spots = network.plane.to_metres(spots.shapes)
        self._keys = _street_keys(network.column("name"))
        self._kinds = _kinds_of_segment(network)

        wanted = _street_keys(streets)
        nearest = self._nearest_frontage()
        named = self._named(self._kinds.has_frontage, wanted, nearest.distance_m)
        self._frontage = np.where(named.segment != NO_SEGMENT, named.segment, nearest.segment)
        self.segment = self._frontage.copy()

        named_path = self._named(self._kinds.is_path, wanted, nearest.distance_m)
        is_addressed_to_path = named_path.distance_m + _PATH_HANDICAP_M < named.distance_m
        self.segment[is_addressed_to_path] = named_path.segment[is_addressed_to_path]
        self._serve_where_they_stand(np.flatnonzero(spots.is_exact & ~is_addressed_to_path))

    def move_within_reach(self, is_reachable: Array) -> int:
        """Serve the points on segments out of reach from their own street, or else from a reachable one close by.

        Return how many moved.
        """
        is_stranded = (self.segment != NO_SEGMENT) & ~is_reachable[self.segment]
        has_open_frontage = is_stranded & (self._frontage != NO_SEGMENT) & is_reachable[self._frontage]
        self.segment[has_open_frontage] = self._frontage[has_open_frontage]

        stranded = np.flatnonzero(is_stranded & ~has_open_frontage)
        usable = np.flatnonzero(is_reachable & self._kinds.has_frontage)
        nearest = self._nearest(usable, stranded, min(_CARRY_M, self._farthest_m))
        can_move = nearest.segment != NO_SEGMENT
        self.segment[stranded[can_move]] = nearest.segment[can_move]
        return int(has_open_frontage.sum() + can_move.sum())

    def attachment(self) -> Attachment:
        """Measure where each point lies along its segment, and on which side."""
        is_unplaced = self.segment == NO_SEGMENT
        lines = self._network.lines_m[self.segment]
        # Any shape will do for an unplaced point, and keeps the arrays of coordinates in step.
        spots = np.where(is_unplaced, shapely.Point(0, 0), self._spots)
        along_m = shapely.line_locate_point(lines, spots)
        return Attachment(
            segment=self.segment,
            position=along_m / shapely.length(lines),
            side=_sides(lines, spots, along_m),
            distance_m=np.where(is_unplaced, np.nan, shapely.distance(lines, spots)),
        )

    def _nearest(self, segments: Array, points: Array, within_m: float) -> _Nearest:
        tree = shapely.STRtree(self._network.lines_m[segments])
        (point, line), metres = tree.query_nearest(self._spots[points], return_distance=True, all_matches=False)
        is_near = metres <= within_m
        segment = np.full(len(points), NO_SEGMENT)
        segment[point[is_near]] = segments[line[is_near]]
        distance_m = np.full(len(points), np.inf)
        distance_m[point[is_near]] = metres[is_near]
        return _Nearest(segment, distance_m)

    def _nearest_frontage(self) -> _Nearest:
        """The segment that each point faces, if its address is not known, and how near the nearest of any kind is."""
        points = np.arange(len(self._spots))
        street = self._nearest(np.flatnonzero(self._kinds.is_street), points, self._farthest_m)
        lane = self._nearest(np.flatnonzero(self._kinds.is_lane), points, self._farthest_m)
        alley = self._nearest(np.flatnonzero(self._kinds.is_alley), points, self._farthest_m)
        handicapped_m = [street.distance_m, lane.distance_m + _LANE_HANDICAP_M, alley.distance_m + _ALLEY_HANDICAP_M]
        segment = np.choose(np.argmin(handicapped_m, axis=0), [street.segment, lane.segment, alley.segment])
        return _Nearest(segment, np.min([street.distance_m, lane.distance_m, alley.distance_m], axis=0))

    def _named(self, is_eligible: Array, wanted: Array, nearest_m: Array) -> _Nearest:
        """The nearest segment that has the name in each point's address, unless others are much nearer.

        Args:
            is_eligible: Marks the segments to choose among.
            wanted: The key of the street in each point's address.
            nearest_m: The distance from each point to the nearest street or lane of any name.
        """
        keys = np.where(is_eligible, self._keys, "")
        segments_by_key = pd.Series(keys).groupby(keys).indices
        found = _Nearest(np.full(len(wanted), NO_SEGMENT), np.full(len(wanted), np.inf))
        for key, points in pd.Series(wanted).groupby(wanted).indices.items():
            if not key or key not in segments_by_key:
                continue
            named = self._nearest(segments_by_key[key], points, self._farthest_m)
            is_near = named.distance_m <= nearest_m[points] + _NAMED_STREET_LEAD_M
            found.segment[points[is_near]] = named.segment[is_near]
            found.distance_m[points[is_near]] = named.distance_m[is_near]
        return found

    def _serve_where_they_stand(self, points: Array) -> None:
        """Move those of the points that stand on a back way or a footpath there, whatever their address."""
        kinds = self._kinds
        within_m = min(_STANDS_ON_M, self._farthest_m)
        front = self._nearest(np.flatnonzero(kinds.has_frontage & ~kinds.is_back_way), points, np.inf)
        back_way = self._nearest(np.flatnonzero(kinds.is_back_way), points, within_m)
        path = self._nearest(np.flatnonzero(kinds.is_path), points, within_m)

        is_on_path = path.distance_m + _PATH_HANDICAP_M < front.distance_m
        self.segment[points[is_on_path]] = path.segment[is_on_path]
        is_on_back_way = back_way.distance_m + _BACK_WAY_LEAD_M < front.distance_m
        self.segment[points[is_on_back_way]] = back_way.segment[is_on_back_way]


def _kinds_of_segment(network: StreetNetwork) -> _Kinds:
    role = network.column("role")
    highway = network.column("highway")
    is_service_road = highway == "service"
    has_frontage = np.isin(role, (STREET, LANE))
    # A layer that has no classes shows its alleys only by their names, or by the lack of one.
    names = network.column("name")
    is_named_as_alley = np.array(["aly" in street_key(name).split() for name in names], bool)
    is_unnamed_among_named = (names == "") & (names != "").any()
    is_on_foot = network.travel.travel == "walk"
    return _Kinds(
        has_frontage=has_frontage,
        is_street=(role == STREET) & ~is_service_road,
        is_lane=role == LANE,
        is_alley=(role == STREET) & is_service_road,
        is_back_way=has_frontage & (is_service_road | is_named_as_alley | is_unnamed_among_named),
        is_path=(role == MINOR) & ~is_service_road & is_on_foot,
    )


def sides_to_serve(points: Attachment, by_kerb: Array) -> Array:
    """Each point's own side if `by_kerb` marks its segment as needing a pass for each, and otherwise BOTH."""
    return np.where(by_kerb[points.segment], points.side, BOTH)


def _sides(lines: Array, spots: Array, along_m: Array) -> Array:
    """The side of its line on which each spot lies, by the sign of a cross product."""
    behind = _xy_along(lines, along_m - _HEADING_STEP_M)
    ahead = _xy_along(lines, along_m + _HEADING_STEP_M)
    heading = ahead - behind
    offset = shapely.get_coordinates(spots) - behind
    is_left = heading[:, 0] * offset[:, 1] > heading[:, 1] * offset[:, 0]
    return np.where(is_left, LEFT, RIGHT)


def _xy_along(lines: Array, along_m: Array) -> Array:
    # shapely would measure a negative distance from the line's end.
    return shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(along_m, 0)))


def _street_keys(names: Array) -> Array:
    return np.array([street_key(name) for name in names], dtype=object)

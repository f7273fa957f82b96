"""Put each point on a side of a street."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.street_names import street_key
from arcgis_route.network.street_network import LANE, STREET, StreetNetwork

NO_SEGMENT = -1

# The sides of a segment, looking along it as it is drawn.
BOTH = 0
LEFT = 1
RIGHT = 2

_LANE_HANDICAP_M = 25  # a service road must be this much nearer than a street: most lead to car parks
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


class Attacher:
    """Chooses a segment for each point. The choice, in `segment`, can change until `attachment` is taken.

    Args:
        network: The streets.
        spots: Each point's shape in degrees, or None for a point that is to stay unplaced.
        streets: The street's name in each point's address, or "".
        farthest_m: A point that is farther than this from every street gets NO_SEGMENT.
    """

    def __init__(self, network: StreetNetwork, spots: Array, streets: Array, farthest_m: float) -> None:
        self._network = network
        self._farthest_m = farthest_m
        self._spots = network.plane.to_metres(spots)
        role = network.column("role")
        self._has_frontage = np.isin(role, (STREET, LANE))

        all_points = np.arange(len(spots))
        street = self._nearest(np.flatnonzero(role == STREET), all_points, farthest_m)
        lane = self._nearest(np.flatnonzero(role == LANE), all_points, farthest_m)
        is_on_lane = lane.distance_m + _LANE_HANDICAP_M < street.distance_m
        self.segment = np.where(is_on_lane, lane.segment, street.segment)
        self._prefer_named_streets(_street_keys(streets), np.minimum(street.distance_m, lane.distance_m))

    def move_within_reach(self, is_reachable: Array) -> int:
        """Serve the points on segments out of reach from a reachable one close by. Return how many moved."""
        stranded = np.flatnonzero((self.segment != NO_SEGMENT) & ~is_reachable[self.segment])
        usable = np.flatnonzero(is_reachable & self._has_frontage)
        nearest = self._nearest(usable, stranded, min(_CARRY_M, self._farthest_m))
        can_move = nearest.segment != NO_SEGMENT
        self.segment[stranded[can_move]] = nearest.segment[can_move]
        return int(can_move.sum())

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

    def _prefer_named_streets(self, wanted: Array, nearest_m: Array) -> None:
        """Move each point to the street in its address, unless that is much farther than the nearest.

        Args:
            wanted: The key of the street in each point's address.
            nearest_m: The distance from each point to the nearest street or lane of any name.
        """
        keys = np.where(self._has_frontage, _street_keys(self._network.column("name")), "")
        segments_by_key = pd.Series(keys).groupby(keys).indices
        strays = np.flatnonzero((wanted != "") & (self.segment != NO_SEGMENT) & (wanted != keys[self.segment]))
        for key, group in pd.Series(strays).groupby(wanted[strays]):
            if key not in segments_by_key:
                continue
            points = group.to_numpy()
            named = self._nearest(segments_by_key[key], points, self._farthest_m)
            is_better = named.distance_m <= nearest_m[points] + _NAMED_STREET_LEAD_M
            self.segment[points[is_better]] = named.segment[is_better]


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

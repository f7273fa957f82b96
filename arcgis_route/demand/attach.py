"""Put each point on a side of a street."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.street_names import street_key
from arcgis_route.network.street_network import LANE, STREET, StreetNetwork

NO_SEGMENT = -1
BOTH, LEFT, RIGHT = 0, 1, 2  # sides of a segment as it is drawn

_LANE_HANDICAP_M = 25  # a service road must be this much nearer than a street: most lead to car parks
_NAMED_STREET_LEAD_M = 100  # the street in the address wins unless it is this much farther
_CARRY_M = 50  # how far a point on a street out of reach may be moved to one within reach


@dataclass(frozen=True)
class Attachment:
    """For each point: its segment or NO_SEGMENT, the position along it, the side, and how far off it is."""

    segment: Array
    position: Array
    side: Array
    distance_m: Array


class Attacher:
    def __init__(self, network: StreetNetwork, spots: Array, streets: Array, farthest_m: float) -> None:
        """`spots` is None for a point that is to stay unplaced; `streets` are the names in the addresses."""
        self._network, self._farthest_m = network, farthest_m
        self._spots = network.plane.to_metres(spots)
        role = network.column("role")
        self._has_frontage = np.isin(role, (STREET, LANE))
        everyone = np.arange(len(spots))
        street, street_m = self._nearest(np.flatnonzero(role == STREET), everyone, farthest_m)
        lane, lane_m = self._nearest(np.flatnonzero(role == LANE), everyone, farthest_m)
        self.segment = np.where(lane_m + _LANE_HANDICAP_M < street_m, lane, street)
        self._prefer_named_streets(_comparable(streets), np.minimum(street_m, lane_m))

    def _nearest(self, segments: Array, points: Array, within_m: float) -> tuple[Array, Array]:
        found, apart = np.full(len(points), NO_SEGMENT), np.full(len(points), np.inf)
        tree = shapely.STRtree(self._network.lines_m[segments])
        (point, line), metres = tree.query_nearest(self._spots[points], return_distance=True, all_matches=False)
        is_near = metres <= within_m
        found[point[is_near]], apart[point[is_near]] = segments[line[is_near]], metres[is_near]
        return found, apart

    def _prefer_named_streets(self, wanted: Array, nearest_m: Array) -> None:
        names = np.where(self._has_frontage, _comparable(self._network.column("name")), "")
        by_name = pd.Series(names).groupby(names).indices
        strays = np.flatnonzero((wanted != "") & (self.segment != NO_SEGMENT) & (wanted != names[self.segment]))
        for name, among in pd.Series(strays).groupby(wanted[strays]):
            if name in by_name:
                points = among.to_numpy()
                segment, metres = self._nearest(by_name[name], points, self._farthest_m)
                is_better = metres <= nearest_m[points] + _NAMED_STREET_LEAD_M
                self.segment[points[is_better]] = segment[is_better]

    def move_within_reach(self, is_reachable: Array) -> int:
        """Serve points on a closed street from an open one close by. Return how many moved."""
        points = np.flatnonzero((self.segment != NO_SEGMENT) & ~is_reachable[self.segment])
        usable = np.flatnonzero(is_reachable & self._has_frontage)
        segment, _ = self._nearest(usable, points, min(_CARRY_M, self._farthest_m))
        self.segment[points] = np.where(segment == NO_SEGMENT, self.segment[points], segment)
        return int((segment != NO_SEGMENT).sum())

    def attachment(self) -> Attachment:
        lines = self._network.lines_m[self.segment]
        spots = np.where(self.segment == NO_SEGMENT, shapely.Point(0, 0), self._spots)
        along, length = shapely.line_locate_point(lines, spots), shapely.length(lines)
        behind, ahead = (
            shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(along + step, 0)))
            for step in (-0.5, 0.5)
        )
        heading, offset = ahead - behind, shapely.get_coordinates(spots) - behind
        side = np.where(heading[:, 0] * offset[:, 1] > heading[:, 1] * offset[:, 0], LEFT, RIGHT)
        apart = np.where(self.segment == NO_SEGMENT, np.nan, shapely.distance(lines, spots))
        return Attachment(self.segment, along / length, side, apart)


def _comparable(names: Array) -> Array:
    return np.array([street_key(name) for name in names], dtype=object)

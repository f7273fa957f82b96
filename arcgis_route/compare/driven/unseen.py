"""What a crew may have done where its track shows no pass: between two fixes, or just beside the street."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.ndimage import maximum_filter1d

from arcgis_route.base.arrays import Array
from arcgis_route.compare.driven.matching.passes import Drive
from arcgis_route.compare.driven.matching.street_graph import Paths, Places, StreetGraph
from arcgis_route.compare.driven.matching.viterbi import NO_STREET, segments_between

_SWITCHED_OFF_S = 330  # a longer silence that ends where it began is a stop with the engine off
_SAME_PLACE_M = 100
_MOST_GAPS = 12  # that are measured along the streets
_SLOWEST_MS = 1.0
_BRISK_MS = 9.0  # a crew that is going this fast may do so in a slower street too
_SPEED_OVER_GAPS = 5
_BESIDE_M = 10  # from the kerb, for a pavement or a service road
_ADRIFT_M = 60  # for fixes that lie on no street, as among tall buildings
_LONGEST_LINK_S = 90


class _Links(NamedTuple):
    """Straight lines between consecutive sightings."""

    tree: shapely.STRtree
    time_s: Array


class Unseen:
    """The blind spots of one drive.

    `has_work` marks the segments that some route serves, and `kerb_m` is how far from their middle it may do so.
    """

    def __init__(self, graph: StreetGraph, drive: Drive, has_work: Array, kerb_m: float) -> None:
        self._graph = graph
        self._matched = drive.matched
        self._has_work = has_work
        self._beside_m = kerb_m + _BESIDE_M
        stays = drive.matched.stays
        sighting = np.repeat(np.arange(len(stays.xy)), np.diff(stays.bounds))
        gaps_s = np.diff(drive.track.time_s)
        moved_m = np.hypot(*np.diff(drive.track.xy, axis=0).T)
        is_gap = (gaps_s <= _SWITCHED_OFF_S) | (moved_m > _SAME_PLACE_M)
        self._gaps_s = gaps_s[is_gap]
        speeds_ms = np.maximum(moved_m - drive.matched.noise_m, 0) / np.maximum(gaps_s, 1)
        self._speeds_ms = maximum_filter1d(speeds_ms, _SPEED_OVER_GAPS)[is_gap]  # the most that was seen about then
        self._before = sighting[:-1][is_gap]
        self._after = sighting[1:][is_gap]

    def gap_that_allows(self, segment: int, from_m: float, to_m: float, work_s: float) -> float:
        """The seconds of a gap between two fixes in which a stretch could have been served, or else 0.

        Args:
            segment: The stretch's segment.
            from_m: Where along the segment it begins.
            to_m: Where it ends.
            work_s: The least time that serving it can take.
        """
        graph = self._graph
        street_ms = max(graph.speed_ms[segment], _SLOWEST_MS)
        speed_ms = self._speeds_ms.clip(street_ms, max(street_ms, _BRISK_MS))
        spare_m = (self._gaps_s - np.maximum(work_s, (to_m - from_m) / speed_ms)) * speed_ms
        gaps = np.flatnonzero(spare_m >= 0)
        spare_m += 2 * self._matched.noise_m
        ends = shapely.get_coordinates(shapely.line_interpolate_point(graph.lines[segment], [from_m, to_m]))
        xy = self._matched.stays.xy
        there_m = np.linalg.norm(xy[self._before[gaps], None] - ends, axis=2)
        back_m = np.linalg.norm(xy[self._after[gaps], None] - ends[::-1], axis=2)
        left_m = spare_m[gaps] - (there_m + back_m).min(axis=1)
        gaps = gaps[np.argsort(-left_m)[: min((left_m >= 0).sum(), _MOST_GAPS)]]
        if len(gaps):
            gaps = gaps[self._by_streets_m(gaps, segment, (from_m, to_m), ends[0]) <= spare_m[gaps]]
        return float(self._gaps_s[gaps].max(initial=0))

    def _by_streets_m(self, gaps: Array, segment: int, ends_m: tuple[float, float], xy: Array) -> Array:
        """The way to one end of a stretch at `xy`, and on from the other. It is 0 for a gap that is off the streets."""
        places = self._matched.places
        is_on = (places.segment[self._before[gaps]] != NO_STREET) & (places.segment[self._after[gaps]] != NO_STREET)
        way_m = np.zeros(len(gaps))
        if not is_on.any():
            return way_m
        starts = places.take(self._before[gaps[is_on]])
        stops = places.take(self._after[gaps[is_on]])
        sources = np.append(starts.segment, segment)
        spots = np.vstack([xy, self._matched.stays.xy[np.append(self._before[gaps], self._after[gaps])]])
        paths = Paths(self._graph, segments_between(self._graph, spots, np.append(sources, stops.segment)), sources)
        first, last = (Places(np.full(is_on.sum(), segment), np.full(is_on.sum(), end_m)) for end_m in ends_m)
        way_m[is_on] = np.minimum(
            paths.between(starts, first).weighted_m + paths.between(last, stops).weighted_m,
            paths.between(starts, last).weighted_m + paths.between(first, stops).weighted_m,
        )
        return way_m

    def times_beside(self, spots: Array) -> Array:
        """When the track went by each of some shapely points while it was on no street with work, or else NaN."""
        times_s = np.full(len(spots), np.nan)
        for links, within_m in self._idle_links:
            spot, link = links.tree.query_nearest(spots, max_distance=within_m, all_matches=False)
            times_s[spot] = links.time_s[link]
        return times_s

    @cached_property
    def _idle_links(self) -> list[tuple[_Links, float]]:
        """Those off the streets and those on streets without work, each with its reach."""
        stays = self._matched.stays
        segment = self._matched.places.segment
        is_adrift = segment == NO_STREET
        is_idle = is_adrift | ~self._has_work[segment]
        is_brief = stays.arrives_s[1:] - stays.leaves_s[:-1] <= _LONGEST_LINK_S

        def links(is_chosen: Array) -> _Links:
            at = np.flatnonzero(is_chosen & is_brief)
            lines = shapely.linestrings(np.stack([stays.xy[at], stays.xy[at + 1]], axis=1))
            return _Links(shapely.STRtree(lines), stays.leaves_s[at])

        return [(links(is_adrift[:-1] & is_adrift[1:]), _ADRIFT_M), (links(is_idle[:-1] & is_idle[1:]), self._beside_m)]

"""Cut streets that hold too much work for one route, or for an even share.

Here a piece's *weight* is 1 when it fills a truck or takes half a route, whichever comes first.
Above 1 it is always cut. A lighter one may be cut between points, or at a vertex of the source, which
lets the search pack routes closely.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import Attachment
from arcgis_route.demand.work import Work
from arcgis_route.network.cut import Cuts, vertex_positions
from arcgis_route.network.street_network import StreetNetwork

LEAST_GAP_M = 0.4  # points must be this far apart for a cut to part them

_ROUTE_SHARE = 0.5  # the share of a route's time that weighs 1
_FINE_WEIGHT = 0.2  # a piece that weighs no more than this is never cut
_ROUNDING_MARGIN = 1.001  # a piece's length is rounded again after the cut

# A cut must leave its heavier half with less than this share of the weight.
_MOST_LEFT_AT_VERTEX = 0.9
_MOST_LEFT_ELSEWHERE = 0.99


def heavy_cuts(
    network: StreetNetwork, work: Work, points: Attachment, amounts: Array, capacity: float, route_time: float
) -> tuple[Cuts, Attachment]:
    """Cut the heavy rows of the work into lighter pieces.

    Args:
        network: The streets.
        work: The work on them.
        points: Where the points lie along them.
        amounts: Each point's LOAD and TIME.
        capacity: What a truck holds, in the units of `work.load`.
        route_time: How long a route takes, in ticks.

    Returns:
        The cuts, and the points with those on one spot moved apart so that a cut can part them.
    """
    longest = _ROUTE_SHARE * route_time
    limits = np.array([capacity, longest])
    weights = np.maximum(work.load / capacity, work.time / longest)
    cuts: Cuts = {}
    position = points.position.copy()
    for row in np.flatnonzero(weights > _FINE_WEIGHT).tolist():
        segment = int(work.segment[row])
        members = np.flatnonzero(work.row_of_point == row)
        members = members[np.argsort(position[members], kind="stable")]
        gap = min(LEAST_GAP_M / network.lines_m[segment].length, 1 / (len(members) + 1))
        position[members] = spread(position[members], np.arange(len(members)), gap)

        running_amounts = np.cumsum(np.vstack([[0, 0], amounts[members]]), axis=0)
        length_amounts = np.array([work.load[row], work.time[row]]) - running_amounts[-1]
        street = _HeavyStreet(
            points=position[members],
            running_weights=running_amounts / limits,
            length_weights=length_amounts / limits,
            vertices=vertex_positions(network, segment),
            gap=gap,
        )
        cuts.setdefault(segment, []).extend(street.cuts(0, 1))
    return cuts, replace(points, position=position)


def spread(positions: Array, groups: Array, gap: float) -> Array:
    """Move points along a segment until a gap parts each group from the next, and half a gap from the ends.

    Args:
        positions: The points' positions in rising order, as shares of the segment's length.
        groups: Each point's group. They count up from 0 along the segment.
        gap: The least distance between groups, as a share of the length.
    """
    # With the gaps before each point taken out, the positions need only never fall.
    gaps_before = gap * groups
    pushed = np.maximum.accumulate(np.maximum(positions, gap / 2) - gaps_before)
    farthest = 1 - gap * (groups.max(initial=0) + 0.5)
    return np.minimum(pushed, farthest) + gaps_before


@dataclass(frozen=True)
class _HeavyStreet:
    """How one row of the work is spread along its segment. Positions are shares of the segment's length."""

    points: Array  # the points' positions, in rising order
    running_weights: Array  # row i has the weights, by LOAD and by TIME, of the first i points together
    length_weights: Array  # the weights, by LOAD and by TIME, that are spread evenly along the segment
    vertices: Array  # the positions of the line's vertices
    gap: float  # the least distance between points

    def cuts(self, begin: float, end: float) -> Iterator[float]:
        """Halve the piece by weight, and then each half, for as long as that helps. The cuts come in order."""
        cut = self._best_cut(begin, end)
        if cut is not None:
            yield from self.cuts(begin, cut)
            yield cut
            yield from self.cuts(cut, end)

    def _best_cut(self, begin: float, end: float) -> float | None:
        weight = self._weight(begin, end)
        if weight <= _FINE_WEIGHT or end - begin < self.gap:
            return None

        def heavier_half(cut: float) -> float:
            return max(self._weight(begin, cut), self._weight(cut, end))

        vertices = self._vertices_within(begin, end)
        helpful = [cut for cut in vertices if heavier_half(cut) < _MOST_LEFT_AT_VERTEX * weight]
        if not helpful:
            elsewhere = self._between_points(begin, end)
            if weight > 1:
                elsewhere.append((begin + end) / 2)
            helpful = [cut for cut in elsewhere if heavier_half(cut) < _MOST_LEFT_ELSEWHERE * weight]
        return min(helpful, key=heavier_half, default=None)

    def _weight(self, begin: float, end: float) -> float:
        before_begin = self.running_weights[self.points.searchsorted(begin)]
        before_end = self.running_weights[self.points.searchsorted(end)]
        of_length = (end - begin) * self.length_weights * _ROUNDING_MARGIN
        return float((before_end - before_begin + of_length).max())

    def _vertices_within(self, begin: float, end: float) -> list[float]:
        is_within = (self.vertices > begin + self.gap) & (self.vertices < end - self.gap)
        return self.vertices[is_within].tolist()

    def _between_points(self, begin: float, end: float) -> list[float]:
        points = self.points[(self.points >= begin) & (self.points < end)]
        return ((points[1:] + points[:-1]) / 2).tolist()

"""Cut streets that hold too much work for one route, or for an even share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import Attachment
from arcgis_route.demand.work import Work
from arcgis_route.network.cut import Cuts, vertex_positions
from arcgis_route.network.street_network import StreetNetwork

# A piece weighs 1 when it fills a truck or takes half a route. Above 1 it is always cut; above the
# finer figure it is cut between points, or at a vertex of the source, which lets the search pack routes closely.
_ROUTE_SHARE = 0.5
_FINE_WEIGHT = 0.2
LEAST_GAP_M = 0.4


def heavy_cuts(
    network: StreetNetwork, work: Work, points: Attachment, amounts: Array, capacity: float, route_time: float
) -> tuple[Cuts, Attachment]:
    """Return the cuts, and the points with those on one spot moved apart so that a cut can part them."""
    longest = _ROUTE_SHARE * route_time
    cuts: Cuts = {}
    position = points.position.copy()
    for row in np.flatnonzero(np.maximum(work.load / capacity, work.time / longest) > _FINE_WEIGHT).tolist():
        segment = int(work.segment[row])
        members = np.flatnonzero(work.row_of_point == row)
        members = members[np.argsort(position[members], kind="stable")]
        gap = min(LEAST_GAP_M / network.lines_m[segment].length, 1 / (len(members) + 1))
        position[members] = spread(position[members], np.arange(len(members)), gap)
        before = np.cumsum(np.vstack([[0, 0], amounts[members]]), axis=0)
        along = np.array([work.load[row], work.time[row]]) - before[-1]
        limits = np.array([capacity, longest])
        weigher = _Weigher(position[members], before / limits, along / limits, vertex_positions(network, segment), gap)
        cuts.setdefault(segment, []).extend(weigher.cuts(0, 1))
    return cuts, replace(points, position=position)


def spread(positions: Array, groups: Array, gap: float) -> Array:
    """Move sorted positions until a gap parts each group from the next. Groups count up from 0."""
    steps = gap * groups
    pushed = np.maximum.accumulate(np.maximum(positions, gap / 2) - steps)
    return np.minimum(pushed, 1 - gap * (groups[-1:] + 0.5)) + steps


class _Weigher:
    """One street's work as [load, time]: summed over the points before each one, and for the length."""

    def __init__(self, points: Array, before: Array, along: Array, vertices: Array, gap: float) -> None:
        self._points, self._before, self._along, self._vertices, self._gap = points, before, along, vertices, gap

    def _weight(self, begin: float, end: float) -> float:
        own = self._before[self._points.searchsorted(end)] - self._before[self._points.searchsorted(begin)]
        # A piece's length is rounded again after the cut, hence the margin.
        return float((own + (end - begin) * self._along * 1.001).max())

    def cuts(self, begin: float, end: float) -> Iterator[float]:
        weight = self._weight(begin, end)
        if weight <= _FINE_WEIGHT or end - begin < self._gap:
            return

        def heavier_half(cut: float) -> float:
            return max(self._weight(begin, cut), self._weight(cut, end))

        inner = self._vertices[(self._vertices > begin + self._gap) & (self._vertices < end - self._gap)]
        options = [cut for cut in inner.tolist() if heavier_half(cut) < 0.9 * weight]
        if not options:
            points = self._points[(self._points >= begin) & (self._points < end)]
            options = [*((points[1:] + points[:-1]) / 2).tolist(), *[(begin + end) / 2] * (weight > 1)]
            options = [cut for cut in options if heavier_half(cut) < 0.99 * weight]
        if options:
            cut = min(options, key=heavier_half)
            yield from (*self.cuts(begin, cut), cut, *self.cuts(cut, end))

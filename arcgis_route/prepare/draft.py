"""A network while it is being cut to suit a job, with all that must follow its segments through each cut."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import NO_SEGMENT, Attachment
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import Work, measure_work
from arcgis_route.network.cut import Cuts, cut_segments, vertex_positions
from arcgis_route.network.reach import Start
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.prepare.kerbs import kerbs_apart
from arcgis_route.prepare.spec import Scope


@dataclass(frozen=True)
class Draft:
    network: StreetNetwork
    points: Attachment
    # These have an entry for each segment.
    by_length: Array  # it is work whether or not it has points
    is_reachable: Array
    origin: Array  # the segment that it is a piece of, before any of the cuts
    parent: Array  # the same, before the latest cut

    @classmethod
    def uncut(cls, network: StreetNetwork, points: Attachment, by_length: Array, is_reachable: Array) -> "Draft":
        segments = np.arange(len(by_length))
        return cls(network, points, by_length, is_reachable, origin=segments, parent=segments)

    def cut(self, cuts: Cuts, points: Attachment | None = None) -> "Draft":
        """`points` takes the place of the draft's own, where making the cuts moved some."""
        points = self.points if points is None else points
        pieces = cut_segments(self.network, cuts)
        segment, position = pieces.locate(points.segment.clip(0), points.position)
        segment = np.where(points.segment == NO_SEGMENT, NO_SEGMENT, segment)
        return Draft(
            pieces.network,
            replace(points, segment=segment, position=position),
            by_length=self.by_length[pieces.parent],
            is_reachable=self.is_reachable[pieces.parent],
            origin=self.origin[pieces.parent],
            parent=pieces.parent,
        )

    def by_kerb(self, scope: Scope) -> Array:
        """Mark the segments on which each side needs its own pass."""
        return kerbs_apart(self.network, self.by_length, scope)

    def work(self, demand: Demand, scope: Scope) -> Work:
        return measure_work(self.network, self.by_length, self.by_kerb(scope), self.points, demand.amounts, scope.rates)

    def add_cut(self, site: Start, cuts: Cuts) -> Start:
        """Add a cut at a site's vertex, and return the site on the piece of its street that now holds it."""
        lines = self.network.column("geometry")
        pieces = np.flatnonzero(self.origin == site.segment)
        segment = int(pieces[np.argmin(shapely.distance(lines[pieces], shapely.Point(site.xy)))])
        vertex = _nearest(shapely.get_coordinates(lines[segment]), site)
        cuts.setdefault(segment, []).append(float(vertex_positions(self.network, segment)[vertex]))
        return replace(site, segment=segment)

    def node_at(self, site: Start) -> int:
        """The node that the latest cut made for a site from `add_cut`."""
        nodes = self.network.arc_tail.reshape(-1, 2)[self.parent == site.segment].ravel()
        return int(nodes[_nearest(self.network.node_xy[nodes], site)])


def _nearest(xy: Array, site: Start) -> int:
    return int(np.argmin(np.abs(xy - site.xy).sum(axis=1)))

"""A job's work, laid out on the streets."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import Attachment
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import Work
from arcgis_route.network.moves import Moves
from arcgis_route.network.reach import Start, obstacles
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.prepare.cargo import Cargo
from arcgis_route.prepare.far_kerbs import FAR_KERB, far_kerbs
from arcgis_route.prepare.point_rules import PointRules
from arcgis_route.prepare.spec import Site, Spec


@dataclass(frozen=True)
class Workload:
    """What is to be served, from where, and what is out of reach. `lay_out` makes it."""

    spec: Spec
    moves: Moves
    components: tuple[int, ...]  # the parts of `moves.graph` in which routes run, the one with most work first
    demand: Demand
    points: Attachment  # where each point of the demand meets its street
    work: Work
    start: Start | None
    end: Start | None
    dump_nodes: list[int]
    route_time: float  # a rough guess at the work in one route, in ticks
    pull_outs: gpd.GeoDataFrame | None  # the streets served on foot, each with the `row` of the work that serves it
    notes: list[str]  # warnings for the plan
    site_nodes: dict[Site, int]  # where each of the job's sites is
    point_rules: PointRules | None  # None if no point has a window or asks for a truck
    cargo: Cargo | None  # None if only its weight fills a truck

    @property
    def base_nodes(self) -> list[tuple[int, int]]:
        """Where each type of truck starts and ends. It is empty unless the job is for trucks."""
        return [(self.site_nodes[start], self.site_nodes[end]) for start, end in self.spec.sites.bases]

    @property
    def network(self) -> StreetNetwork:
        """The job's own copy of the streets, cut where the work, the boundary or a site called for it."""
        return self.moves.network

    @cached_property
    def arcs_in_reach(self) -> Array:
        return self.moves.arcs_in(self.components)

    @cached_property
    def segments_in_reach(self) -> Array:
        return self.arcs_in_reach[::2] | self.arcs_in_reach[1::2]

    @cached_property
    def obstacles(self) -> Array:
        """For each segment, why it is out of reach, if it is."""
        return obstacles(self.moves, self.components)

    @cached_property
    def is_far_kerb(self) -> Array:
        """Marks the rows of the work that are the far kerb of a one-way street."""
        return far_kerbs(self.network, self.work)

    @cached_property
    def row_reasons(self) -> Array:
        """For each row of the work, why it cannot be served, if it cannot."""
        segments = self.work.segment
        is_beyond_arm = self.is_far_kerb & self.segments_in_reach[segments] & self.spec.scope.one_arm
        return np.where(is_beyond_arm, FAR_KERB, self.obstacles[segments])

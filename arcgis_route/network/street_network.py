"""The mixed graph that every job works on."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.network.geometry import WGS84, LocalPlane
from arcgis_route.request.travel import Travel

if TYPE_CHECKING:
    import networkx as nx

ArcPath = tuple[int, ...]

# What a segment is for. Anything that is open may be travelled, whatever its role.
STREET = "street"  # work by length, and points attach to it
LANE = "lane"  # work only where points attach
THROUGH = "through"  # never work: motorways, slip roads, tunnels
MINOR = "minor"  # never work, and no proper way on for a truck: driveways, aisles, tracks, paths


SITE_COLUMNS = ["id", "street", "housenumber", "postcode", "city"]


def _no_sites() -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(dict.fromkeys(SITE_COLUMNS, np.empty(0, object)), geometry=[], crs=WGS84)


@dataclass(frozen=True, eq=False, repr=False)
class StreetNetwork:
    """Streets as read for one way of travelling. `segments`, `notes` and `to_networkx` are public.

    `segments` has one row per physical piece of street. Arc 2i runs along row i as it is drawn,
    from `from_node` to `to_node`, and arc 2i + 1 against it. `demand` is NaN unless the source
    gives the work on a segment.
    """

    segments: gpd.GeoDataFrame
    travel: Travel
    addresses: gpd.GeoDataFrame = field(default_factory=_no_sites)
    buildings: gpd.GeoDataFrame = field(default_factory=_no_sites)
    # Lines with `street`, the `first` and `last` house number as drawn, `side` and `postcode`.
    address_ranges: gpd.GeoDataFrame = field(default_factory=gpd.GeoDataFrame)
    banned: tuple[ArcPath, ...] = ()  # sequences of arcs that turn restrictions forbid
    gates: frozenset[int] = frozenset()  # nodes where a driver must stop and open something
    cut_nodes: frozenset[int] = frozenset()  # nodes that we added in mid-street
    boundary: Any = None  # the polygon that was asked for; streets beyond it are only for travel
    source: str = ""
    source_crs: Any = None  # of a user's layer; their tables of x and y are likely to share it
    credit: str = ""
    counts: dict[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)  # how it was loaded, for a job file

    def __repr__(self) -> str:
        kilometres = self.segments["length_m"].sum() / 1000
        return f"<StreetNetwork: {len(self.segments):,} segments, {kilometres:,.1f} km, {self.travel.travel}>"

    def column(self, name: str) -> Array:
        return self.segments[name].to_numpy()

    def _by_arc(self, along: str, against: str) -> Array:
        return np.column_stack([self.column(along), self.column(against)]).ravel()

    @cached_property
    def arc_tail(self) -> Array:
        return self._by_arc("from_node", "to_node")

    @cached_property
    def arc_head(self) -> Array:
        return self._by_arc("to_node", "from_node")

    @cached_property
    def arc_open(self) -> Array:
        return self._by_arc("forward", "backward")

    @cached_property
    def is_open(self) -> Array:
        return self.column("forward") | self.column("backward")

    @cached_property
    def node_count(self) -> int:
        return int(self.arc_tail.max()) + 1

    @cached_property
    def node_xy(self) -> Array:
        lines = self.column("geometry")
        ends = np.column_stack([shapely.get_point(lines, 0), shapely.get_point(lines, -1)]).ravel()
        xy = np.zeros((self.node_count, 2))
        xy[self.arc_tail] = shapely.get_coordinates(ends)
        return xy

    @cached_property
    def plane(self) -> LocalPlane:
        return LocalPlane(self.column("geometry"))

    @cached_property
    def lines_m(self) -> Array:
        return self.plane.to_metres(self.column("geometry"))

    def to_networkx(self) -> "nx.MultiDiGraph[int]":
        """An osmnx-style graph, with one edge for each open direction of each segment.

        `graph.graph["banned_turns"]` lists the forbidden sequences of (u, v, key) edges.
        """
        import networkx as nx

        graph: nx.MultiDiGraph[int] = nx.MultiDiGraph(crs=WGS84, simplified=True)
        rows = self.segments.to_dict("records")
        edges = {}
        for arc in np.flatnonzero(self.arc_open).tolist():
            row, against = rows[arc // 2], bool(arc % 2)
            ends = int(self.arc_tail[arc]), int(self.arc_head[arc])
            for node in ends:
                graph.add_node(node, x=float(self.node_xy[node, 0]), y=float(self.node_xy[node, 1]))
            key = graph.add_edge(
                *ends,
                segment=row["segment"],
                name=row["name"],
                highway=row["highway"],
                role=row["role"],
                local_only=row["local_only"],
                **({"junction": "roundabout"} if row["roundabout"] else {}),
                length=row["length_m"],
                speed_kph=row["speed_kmh"],
                oneway=not (row["forward"] and row["backward"]),
                reversed=against,
                geometry=row["geometry"].reverse() if against else row["geometry"],
            )
            edges[arc] = (*ends, key)
        graph.graph["banned_turns"] = [[edges[arc] for arc in path] for path in self.banned]
        return graph

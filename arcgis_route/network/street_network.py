"""The mixed graph that every job works on.

A segment is a street between two junctions, and an arc is one direction of it. Arc 2i runs along segment i
as it is drawn, and arc 2i + 1 against it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.network.geometry import WGS84, LocalPlane
from arcgis_route.network.outing import Limit, Outing
from arcgis_route.request.travel import Travel

if TYPE_CHECKING:
    import networkx as nx

ArcPath = tuple[int, ...]  # arcs that follow each other

# A segment's role says what it is for. Anything that is open may be travelled, whatever its role.
STREET = "street"  # work by length, and points attach to it
LANE = "lane"  # work only where points attach
THROUGH = "through"  # never work: motorways, slip roads, tunnels
MINOR = "minor"  # never work, and no proper exit for a truck: driveways, aisles, tracks, paths

AMOUNT_COLUMNS = ["demand", "customers"]  # a segment's parts share these out by length
SITE_COLUMNS = ["id", "street", "housenumber", "postcode", "city"]
CLOSURE_COLUMNS = ["name", "closed", "tag"]  # the street, why it cannot be passed, and the tag that says so


def opposite(arcs: Array) -> Array:
    """The arcs that run along the same segments in the other direction."""
    return arcs ^ 1


def is_backward(arc: int) -> bool:
    """Whether the arc runs against its segment as that is drawn."""
    return arc % 2 == 1


def _no_sites() -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(dict.fromkeys(SITE_COLUMNS, np.empty(0, object)), geometry=[], crs=WGS84)


def _no_closures() -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(dict.fromkeys(CLOSURE_COLUMNS, np.empty(0, object)), geometry=[], crs=WGS84)


@dataclass(frozen=True)
class Correction:
    """One part of a feature of local knowledge. corrections/ reads it, and finds where it holds."""

    source: str  # its file or layer
    row: int
    rule: str  # a key of corrections.rules.RULES
    note: str  # the user's own words
    shape: shapely.Geometry  # a point, a line or a polygon, in WGS84
    arcs: tuple[int, ...] = ()  # the streets on which it holds; those of a line run as it is drawn
    nodes: tuple[int, ...] = ()  # the places at which it holds
    turn: ArcPath = ()  # the path that it bans
    reason: str = ""  # why it holds nowhere, or only in part
    hours: str = ""  # when it holds, in the `opening_hours` syntax; "" for always
    exempt: tuple[str, ...] = ()  # the types of truck that it does not bind
    speed_kmh: float = 0  # of the rule `speed`
    is_lifted: bool = False  # what it forbids is allowed at some hour or to some truck, so only `limits` obey it

    @property
    def label(self) -> str:
        return f"{self.source}, row {self.row}"

    @property
    def is_applied(self) -> bool:
        return bool(self.arcs or self.nodes or self.turn)

    @property
    def segments(self) -> Array:
        return np.unique(np.array(self.arcs, np.int64) // 2)

    def as_reason(self, done: str) -> str:
        """Why a street or a point is not served. `done` is what happened to the street, such as "closed"."""
        reason = f"{done} by a correction ({self.label})"
        return f"{reason}: {self.note}" if self.note else reason


@dataclass(frozen=True, eq=False, repr=False)
class StreetNetwork:
    """The streets of an area, as read for one kind of travel: driving, walking or rail.

    `load_network` makes one. Pass it to a job in place of the area, and several jobs can share one reading.
    `segments`, `notes` and `to_networkx` are public. The constructor and the other attributes are the
    library's own, and may change.

    Attributes:
        notes: Sentences on what was unclear in the source, or was repaired or left out.
        segments: A GeoDataFrame in longitude and latitude (WGS84), with a row for each stretch of street
            between two junctions. Its columns are:

            segment             The id: "w123-2" is the second part of OpenStreetMap way 123, and "f7" is
                                feature 7 of a layer.
            name                The street's name, or "".
            highway             Its class, in OpenStreetMap's words, such as "residential".
            role                "street" has work along its length, and "lane" only where points attach.
                                "through" (motorways, tunnels) and "minor" (driveways, paths) have none.
            forward, backward   Whether it may be travelled as it is drawn, and against that.
            closed              Why it may not be travelled at all, or "".
            local_only          Whether it is closed to through traffic.
            speed_kmh           The speed of travel along it, when not working.
            roundabout          Whether it is part of a roundabout, for a driver.
            busy                Whether it is too busy to zigzag across.
            demand              The work that the source gives it, or NaN.
            customers           The number of meters or bins along it, if a layer has such a field.
            every, penalty      The days between inspections, and the penalty for being late. These two
                                are there only if a layer has such fields.
            from_node, to_node  The numbers of the nodes at its first and last vertex.
            length_m            Its length in metres.
            geometry            Its LineString.

            A layer's own fields are there too, as text. One whose name is taken has "layer_" before it.
    """

    segments: gpd.GeoDataFrame
    travel: Travel
    addresses: gpd.GeoDataFrame = field(default_factory=_no_sites)  # points with SITE_COLUMNS
    buildings: gpd.GeoDataFrame = field(default_factory=_no_sites)  # likewise
    # Lines with `street`, the `first` and `last` house number as drawn, `side` and `postcode`.
    address_ranges: gpd.GeoDataFrame = field(default_factory=gpd.GeoDataFrame)
    barriers: gpd.GeoDataFrame = field(default_factory=_no_closures)  # points with CLOSURE_COLUMNS
    closed_ways: gpd.GeoDataFrame = field(default_factory=_no_closures)  # lines; not all of them are segments
    banned: tuple[ArcPath, ...] = ()  # the paths that turn restrictions forbid
    gates: frozenset[int] = frozenset()  # nodes where a driver must stop and open something
    turning_places: frozenset[int] = frozenset()  # nodes with room for a truck to turn round, such as turning circles
    no_turning: frozenset[int] = frozenset()  # nodes where a truck may not turn round
    edge_nodes: frozenset[int] = frozenset()  # nodes that look like dead ends, but where the road goes on unseen
    cut_nodes: frozenset[int] = frozenset()  # nodes that we added in mid-street
    corrections: tuple[Correction, ...] = ()  # those that were given; the other fields already obey them
    limits: tuple[Limit, ...] = ()  # the rules that bind only at some hours, or only some trucks
    outing: Outing | None = None  # the day and the trucks that it was read for; None for `Outing.usual`
    # Reads the source again for an outing. It is None if the source says nothing of hours, or of other sizes.
    read_again: "Callable[[StreetNetwork, Outing], StreetNetwork] | None" = None
    uncorrected: "StreetNetwork | None" = None  # as it was before `corrections`, if they came with `load_network`
    boundary: shapely.Geometry | None = None  # the polygon that was asked for; streets beyond it are only for travel
    stated_side: str = ""  # "left" or "right", if the source says where traffic keeps
    source: str = ""  # the name of the file or the place
    source_crs: pyproj.CRS | None = None  # of a user's layer; their tables of x and y are likely to share it
    credit: str = ""  # the attribution that maps must show
    counts: dict[str, int] = field(default_factory=dict)  # of what reading found and repaired
    notes: tuple[str, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)  # how it was loaded, for a job file

    def __repr__(self) -> str:
        kilometres = self.segments["length_m"].sum() / 1000
        return f"<StreetNetwork: {len(self.segments):,} segments, {kilometres:,.1f} km, {self.travel.travel}>"

    def column(self, name: str) -> Array:
        """The column of `segments` with this name, as an array."""
        return self.segments[name].to_numpy()

    def arc_column(self, name: str) -> Array:
        """The column of `segments` with this name, with each value repeated for the segment's two arcs."""
        return np.repeat(self.column(name), 2)

    def under(self, rule: str) -> Array:
        """Mark the segments on which a correction with this rule holds."""
        is_under = np.zeros(len(self.segments), bool)
        for correction in self.corrections:
            if correction.rule == rule and not correction.is_lifted:
                is_under[correction.segments] = True
        return is_under

    def nodes_under(self, rule: str) -> frozenset[int]:
        """The nodes at which a correction with this rule holds."""
        holding = [each for each in self.corrections if each.rule == rule and not each.is_lifted]
        return frozenset(node for each in holding for node in each.nodes)

    def _by_direction(self, along: str, against: str) -> Array:
        return np.column_stack([self.column(along), self.column(against)]).ravel()

    @property
    def arc_count(self) -> int:
        """The number of arcs, open or not. Arc 2i runs along segment i as it is drawn, and 2i + 1 against it."""
        return 2 * len(self.segments)

    @cached_property
    def arc_tail(self) -> Array:
        """The node where each arc starts."""
        return self._by_direction("from_node", "to_node")

    @cached_property
    def arc_head(self) -> Array:
        """The node where each arc ends."""
        return self._by_direction("to_node", "from_node")

    @cached_property
    def arc_open(self) -> Array:
        """Whether each arc may be travelled."""
        return self._by_direction("forward", "backward")

    @cached_property
    def is_open(self) -> Array:
        """Whether each segment may be travelled in some direction."""
        return self.column("forward") | self.column("backward")

    @cached_property
    def node_count(self) -> int:
        """One more than the highest node number."""
        return int(self.arc_tail.max()) + 1

    @cached_property
    def node_xy(self) -> Array:
        """The longitude and latitude of each node."""
        lines = self.column("geometry")
        arc_starts = np.column_stack([shapely.get_point(lines, 0), shapely.get_point(lines, -1)]).ravel()
        xy = np.zeros((self.node_count, 2))
        xy[self.arc_tail] = shapely.get_coordinates(arc_starts)
        return xy

    @cached_property
    def plane(self) -> LocalPlane:
        """A projection in metres that is true to scale in this area."""
        return LocalPlane(self.column("geometry"))

    @cached_property
    def lines_m(self) -> Array:
        """Each segment's line on `plane`."""
        return self.plane.to_metres(self.column("geometry"))

    def to_networkx(self) -> "nx.MultiDiGraph[int]":
        """Return the streets as a graph in osmnx's style, with an edge for each open direction of each segment.

        Nodes are numbered as in `segments`, and have `x` (longitude) and `y` (latitude). Edges have their
        segment's `segment`, `name`, `highway`, `role` and `local_only`, and osmnx's `length` (in metres),
        `speed_kph`, `oneway`, `reversed` and `geometry`, which runs in the edge's direction. Those of a
        roundabout also have `junction`.

        `graph.graph["banned_turns"]` lists the sequences of (u, v, key) edges that turn restrictions forbid.
        networkx's own shortest paths do not obey them.
        """
        import networkx as nx  # slow to import, and no job needs it

        graph: nx.MultiDiGraph[int] = nx.MultiDiGraph(crs=WGS84, simplified=True)
        rows = self.segments.to_dict("records")
        edge_of_arc = {}
        for arc in np.flatnonzero(self.arc_open).tolist():
            tail = int(self.arc_tail[arc])
            head = int(self.arc_head[arc])
            for node in (tail, head):
                longitude, latitude = self.node_xy[node].tolist()
                graph.add_node(node, x=longitude, y=latitude)
            key = graph.add_edge(tail, head, **_edge_attributes(rows[arc // 2], is_backward(arc)))
            edge_of_arc[arc] = (tail, head, key)
        graph.graph["banned_turns"] = [[edge_of_arc[arc] for arc in path] for path in self.banned]
        return graph


def _edge_attributes(row: dict[str, object], is_reversed: bool) -> dict[str, object]:
    """One direction of a row of `segments`, in osmnx's words."""
    attributes = {name: row[name] for name in ("segment", "name", "highway", "role", "local_only")}
    if row["roundabout"]:
        attributes["junction"] = "roundabout"
    attributes["length"] = row["length_m"]
    attributes["speed_kph"] = row["speed_kmh"]
    attributes["oneway"] = not (row["forward"] and row["backward"])
    attributes["reversed"] = is_reversed
    attributes["geometry"] = shapely.reverse(row["geometry"]) if is_reversed else row["geometry"]
    return attributes

"""The ways into and out of the streets that routes cannot reach, if obstacles could be passed.

The graph here has a vertex for each vertex of a line, since a closed way may leave a street anywhere along it.
Vertices below `node_count` are the network's nodes. The streets in reach need no links: all their vertices are starts.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.edges import is_near_the_outline
from arcgis_route.network.geometry import DECIMALS
from arcgis_route.network.obstacle_kinds import (
    DRAW_WAY,
    EDGE_DETAIL,
    ONE_WAY_DETAIL,
    OPEN_BARRIER,
    OPEN_STREET,
    Cause,
    Obstacle,
    closure_detail,
)
from arcgis_route.network.street_network import StreetNetwork

NO_OBSTACLE = -1

# The cheapest way decides what is blamed. Opening one road is a surer gain than a wider extract, and a one-way street
# is blamed only where nothing explains why it leads nowhere.
_PRICE = {Cause.BARRIER: 2e10, Cause.CLOSED_ROAD: 2e10, Cause.EDGE: 3e10, Cause.ONE_WAY: 9e10}
# Each obstacle costs this much more than the one before it, and an open link costs 1. So of two gates into an estate,
# one gets the whole loss, which is what opening it would win.
_TIE_BREAK = 1e4
_BLIND_TUNNEL_SHARE = 3  # times the price of a closed road, for one that may lead nowhere
_ON_LINE_DEGREES = 3e-7


class Ways(NamedTuple):
    """For each vertex, its cheapest way from the streets in reach, or its cheapest way to them."""

    cost: Array  # infinite if there is none
    obstacle: Array  # the nearest on that way, or NO_OBSTACLE
    start: Array  # the vertex at which that way meets the streets in reach


class _Lines(NamedTuple):
    """Some lines, vertex by vertex."""

    vertex: Array
    line: Array  # to which each belongs


class WaysIn:
    """The graph of lost streets and closed ways, in which a link may pass an obstacle.

    Attributes:
        obstacles: All that a link passes.
        own_obstacle: For each segment out of reach that is closed or one-way, the obstacle that it is part of.
        xy: The position of each vertex.
        in_reach: The vertices of the streets in reach.
    """

    def __init__(self, network: StreetNetwork, is_reached: Array) -> None:
        self._network = network
        self._links: list[pd.DataFrame] = []
        self._closure_at: dict[int, int] = {}  # a closed road that touches each vertex
        self.obstacles: list[Obstacle] = []
        self.own_obstacle = np.full(len(is_reached), NO_OBSTACLE)

        segments = self._number_segments()
        self.in_reach = np.unique(segments.vertex[is_reached[segments.line]])
        self._add_segments(segments, np.flatnonzero(~is_reached))
        self._add_left_out_ways()
        self._add_barriers()
        self._beyond = len(self.xy)  # the one vertex for all that lies outside the data
        self._add_edges()

    def inwards(self) -> Ways:
        """The ways from the streets in reach."""
        return self._search("tail", "head")

    def outwards(self) -> Ways:
        """The ways back to them."""
        return self._search("head", "tail")

    def islands(self) -> Array:
        """A label for each vertex, shared by those that any links join."""
        _, labels = sparse.csgraph.connected_components(self._matrix(self._table(), "tail", "head"), directed=False)
        return labels

    def _table(self) -> pd.DataFrame:
        """The cheapest link for each pair of vertices."""
        return pd.concat(self._links).sort_values("cost", kind="stable").drop_duplicates(["tail", "head"])

    def _matrix(self, table: pd.DataFrame, near: str, far: str) -> sparse.csr_array:
        size = self._beyond + 1
        ends = (table[near].to_numpy(), table[far].to_numpy())
        return sparse.csr_array((table["cost"].to_numpy(), ends), (size, size))

    def _search(self, near: str, far: str) -> Ways:
        table = self._table()
        starts = np.append(self.in_reach, self._beyond)
        cost, previous, start = sparse.csgraph.dijkstra(
            self._matrix(table, near, far), indices=starts, return_predecessors=True, min_only=True
        )
        used = table[previous[table[far].to_numpy()] == table[near].to_numpy()]
        used = used.iloc[np.argsort(cost[used[far].to_numpy()], kind="stable")]
        obstacle = np.full(len(cost), NO_OBSTACLE)
        for before, vertex, passed in used[[near, far, "obstacle"]].to_numpy().tolist():
            obstacle[vertex] = obstacle[before] if passed == NO_OBSTACLE else passed
        return Ways(cost, obstacle, start)

    def _number_segments(self) -> _Lines:
        network = self._network
        lines = network.column("geometry")
        xy, line = shapely.get_coordinates(lines, return_index=True)
        bounds = offsets(shapely.get_num_coordinates(lines))
        vertex = network.node_count + np.arange(len(xy))
        vertex[bounds[:-1]] = network.column("from_node")
        vertex[bounds[1:] - 1] = network.column("to_node")
        self.xy = np.full((network.node_count + len(xy), 2), np.nan)
        self.xy[vertex] = xy
        return _Lines(vertex, line)

    def _add_segments(self, segments: _Lines, lost: Array) -> None:
        network = self._network
        table = network.segments.iloc[lost].reset_index(drop=True)
        is_lost = np.isin(segments.line, lost)
        lines = _Lines(segments.vertex[is_lost], np.searchsorted(lost, segments.line[is_lost]))
        forward = table["forward"].to_numpy()
        backward = table["backward"].to_numpy()
        is_closed = ~forward & ~backward

        table["cause"] = np.where(is_closed, Cause.CLOSED_ROAD, Cause.ONE_WAY)
        table["detail"] = ONE_WAY_DETAIL
        table.loc[is_closed, "detail"] = _closed_details(table[is_closed], network.closed_ways)
        own = self._group(table, lines, ~(forward & backward))
        self.own_obstacle[lost] = own
        self._link_lines(lines, np.where(forward, NO_OBSTACLE, own), np.where(backward, NO_OBSTACLE, own))

    def _add_left_out_ways(self) -> None:
        """The closed ways that are no segments, such as private driveways and low tunnels."""
        network = self._network
        ways = network.closed_ways
        if not len(ways):
            return
        is_segment = _lines_under(ways.geometry.to_numpy(), network.column("geometry")) >= 0
        ways = ways[~is_segment].reset_index(drop=True)
        xy, line = shapely.get_coordinates(ways.geometry.to_numpy(), return_index=True)
        lines = _Lines(self._vertices_at(xy), line)
        details = [
            closure_detail(closed, tag, DRAW_WAY) for closed, tag in zip(ways["closed"], ways["tag"], strict=True)
        ]
        own = self._group(ways.assign(cause=Cause.CLOSED_ROAD, detail=details), lines, np.ones(len(ways), bool))
        self._link_lines(lines, own, own)

    def _vertices_at(self, xy: Array) -> Array:
        """The vertex at each position, which is added if there is none."""
        known = np.flatnonzero(~np.isnan(self.xy[:, 0]))
        vertices = np.concatenate([known, len(self.xy) + np.arange(len(xy))])
        self.xy = np.vstack([self.xy, xy])
        _, first, same = np.unique(_spot_keys(self.xy[vertices]), return_index=True, return_inverse=True)
        return vertices[first[same[len(known) :]]]

    def _add_barriers(self) -> None:
        """A barrier is a node on each of its sides. The links between them pass it."""
        network = self._network
        nodes = np.unique(network.arc_tail)
        spots = shapely.points(network.node_xy[nodes])
        barrier_spots = network.barriers.geometry.to_numpy()
        barrier, side = shapely.STRtree(spots).query(barrier_spots, "dwithin", _ON_LINE_DEGREES)
        sides = pd.DataFrame({"obstacle": len(self.obstacles) + barrier, "node": nodes[side]})
        for row in network.barriers.itertuples():
            detail = closure_detail(row.closed, row.tag, OPEN_BARRIER)
            self.obstacles.append(Obstacle(Cause.BARRIER, detail, row.name, row.geometry))
        pairs = sides.merge(sides, on="obstacle").query("node_x != node_y")
        self._link(pairs["node_x"].to_numpy(), pairs["node_y"].to_numpy(), pairs["obstacle"].to_numpy())

    def _add_edges(self) -> None:
        """The mouth of a closed tunnel is an edge node too. It explains a one-way street, but leads to no island."""
        network = self._network
        nodes = np.setdiff1d(np.array(list(network.edge_nodes), np.int64), self.in_reach)
        is_mouth = np.isin(nodes, list(self._closure_at))
        island = self.islands()
        is_joined = np.isin(island[nodes], island[self.in_reach])
        # At the outline the tunnel itself leaves the data, so opening it would win nothing.
        suspects = np.flatnonzero(is_mouth & is_joined)
        is_mouth[suspects[is_near_the_outline(network, nodes[suspects])]] = False
        mouths = nodes[is_mouth & is_joined]
        tunnels = np.array([self._closure_at[node] for node in mouths.tolist()], np.int64)
        self._link_beyond(mouths, tunnels, _BLIND_TUNNEL_SHARE)

        edges = nodes[~is_mouth]
        first = len(self.obstacles)
        for node in edges.tolist():
            spot = shapely.Point(self.xy[node])
            self.obstacles.append(Obstacle(Cause.EDGE, EDGE_DETAIL, name_at(network, node), spot))
        self._link_beyond(edges, np.arange(first, len(self.obstacles)))

    def _link_beyond(self, nodes: Array, passed: Array, share: float = 1) -> None:
        beyond = np.full(len(nodes), self._beyond)
        self._link(nodes, beyond, passed, share)
        self._link(beyond, nodes, passed, share)

    def _group(self, table: pd.DataFrame, lines: _Lines, is_obstacle: Array) -> Array:
        """Make one obstacle of the lines that meet and are alike, so of one street. Return each line's."""
        own = np.full(len(table), NO_OBSTACLE)
        if not is_obstacle.any():
            return own
        kind = table.groupby(["cause", "detail", "name"]).ngroup().to_numpy()
        _, meeting = np.unique(kind[lines.line] * len(self.xy) + lines.vertex, return_inverse=True)
        size = len(table) + meeting.max() + 1
        touches = sparse.csr_array((is_obstacle[lines.line], (lines.line, len(table) + meeting)), (size, size))
        touches.eliminate_zeros()
        _, group = sparse.csgraph.connected_components(touches, directed=False)

        shapes = table["geometry"].to_numpy()
        members = table.assign(group=group[: len(table)], size=shapely.length(shapes))[is_obstacle]
        longest = members.sort_values("size", kind="stable").drop_duplicates("group", keep="last").sort_values("group")
        own[is_obstacle] = len(self.obstacles) + np.searchsorted(longest["group"], members["group"])
        spots = _middles(longest["geometry"].to_numpy())
        self.obstacles += map(Obstacle, map(Cause, longest["cause"]), longest["detail"], longest["name"], spots)

        is_closed = (table["cause"] == Cause.CLOSED_ROAD).to_numpy()[lines.line]
        self._closure_at.update(zip(lines.vertex[is_closed].tolist(), own[lines.line[is_closed]].tolist(), strict=True))
        return own

    def _link_lines(self, lines: _Lines, along: Array, against: Array) -> None:
        """`along` and `against` have the obstacle that each line is in that direction. Its links share the price."""
        first = np.flatnonzero(np.diff(lines.line) == 0)
        line = lines.line[first]
        share = 1 / np.bincount(line)[line]
        self._link(lines.vertex[first], lines.vertex[first + 1], along[line], share)
        self._link(lines.vertex[first + 1], lines.vertex[first], against[line], share)

    def _link(self, tails: Array, heads: Array, passed: Array, share: Array | float = 1) -> None:
        prices = [_PRICE[obstacle.cause] + _TIE_BREAK * number for number, obstacle in enumerate(self.obstacles)]
        price = np.append(prices, 0)[passed]  # NO_OBSTACLE takes the last
        self._links.append(pd.DataFrame({"tail": tails, "head": heads, "obstacle": passed, "cost": 1 + share * price}))


def name_at(network: StreetNetwork, node: int) -> str:
    """The name of a street that ends at a node, if any has one."""
    names = network.segments["name"].iloc[np.flatnonzero(network.arc_tail == node) // 2]
    return next((name for name in names if name), "")


def _middles(lines: Array) -> Array:
    """The point half-way along each line."""
    return shapely.line_interpolate_point(lines, 0.5, normalized=True)


def _spot_keys(xy: Array) -> Array:
    """One whole number for each position, in the units to which positions are rounded."""
    x, y = np.rint(xy * 10**DECIMALS).astype(np.int64).T
    return x * 2**31 + y


def _lines_under(lines: Array, others: Array) -> Array:
    """For each line, the index of one of the others on which its middle lies, or -1."""
    # Not quite the middle, where a line may have a vertex at which another meets it.
    spots = shapely.line_interpolate_point(lines, 0.47, normalized=True)
    line, other = shapely.STRtree(others).query(spots, "dwithin", _ON_LINE_DEGREES)
    under = np.full(len(lines), -1)
    under[line] = other
    return under


def _closed_details(segments: pd.DataFrame, closed_ways: pd.DataFrame) -> list[str]:
    """A segment that a user has closed, or closed for another reason, has no tag to show."""
    under = _lines_under(segments["geometry"].to_numpy(), closed_ways["geometry"].to_numpy())
    reasons = closed_ways["closed"].tolist()
    tags = closed_ways["tag"].tolist()
    details = []
    for closed, way in zip(segments["closed"], under.tolist(), strict=True):
        is_as_mapped = way >= 0 and reasons[way] == closed
        details.append(closure_detail(closed, tags[way] if is_as_mapped else "", OPEN_STREET))
    return details

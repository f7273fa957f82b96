"""Find what keeps routes from each street: a barrier, a closed road, the edge of the data, a rule, or no link."""

from collections.abc import Sequence
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.network.edges import is_near_the_outline
from arcgis_route.network.geometry import WGS84
from arcgis_route.network.moves import Moves
from arcgis_route.network.obstacle_kinds import (
    NEAR_EDGE_DETAIL,
    NO_TURNING_DETAIL,
    RESTRICTION_DETAIL,
    Cause,
    Obstacle,
    no_link_detail,
)
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.network.ways_in import NO_OBSTACLE, Ways, WaysIn, name_at

_NEAR_EDGE_M = 1000


class Blame(NamedTuple):
    """The obstacle that keeps routes from each segment."""

    obstacles: list[Obstacle]
    of_segment: Array  # an index into those, or NO_OBSTACLE for a segment in reach


def find_obstacles(moves: Moves, components: int | Sequence[int], lost_m: Array) -> gpd.GeoDataFrame:
    """A point for each obstacle that keeps routes from work, the largest loss first.

    Each lost metre counts once, at the obstacle nearest to it on its easiest way in, or else out. A closed street is
    its own obstacle. Work that is lost on a segment in reach, such as a far kerb, has none.

    Args:
        moves: The graph of moves.
        components: Those in which routes run.
        lost_m: The metres of unserved work on each segment.

    Returns:
        The columns `cause`, `detail` (what is mapped there, and the remedy), `name` and `lost_m`, in WGS84.
    """
    obstacles: list[Obstacle] = []
    losses_m: Array = np.zeros(0)
    if lost_m.any():
        obstacles, of_segment = blame(moves, components)
        is_blamed = of_segment != NO_OBSTACLE
        losses_m = np.bincount(of_segment[is_blamed], lost_m[is_blamed], len(obstacles))
    order = np.argsort(-losses_m, kind="stable")[: np.count_nonzero(losses_m)]
    found = [obstacles[index] for index in order]
    columns = {
        "cause": np.array([obstacle.cause.value for obstacle in found], object),
        "detail": np.array([obstacle.detail for obstacle in found], object),
        "name": np.array([obstacle.name for obstacle in found], object),
        "lost_m": losses_m[order].round(2).astype(float),
    }
    return gpd.GeoDataFrame(columns, geometry=[obstacle.geometry for obstacle in found], crs=WGS84)


def blame(moves: Moves, components: int | Sequence[int]) -> Blame:
    """Find the obstacle of each segment that is out of the reach of routes in these components."""
    network = moves.network
    is_reached = moves.segments_in(components)
    if is_reached.all():
        return Blame([], np.full(len(is_reached), NO_OBSTACLE))
    graph = WaysIn(network, is_reached)
    inwards = graph.inwards()
    outwards = graph.outwards()
    found = Blame(list(graph.obstacles), np.where(network.is_open, NO_OBSTACLE, graph.own_obstacle))

    arcs = _easiest_arcs(network, np.flatnonzero(network.is_open & ~is_reached), inwards, outwards)
    on_the_way_in = inwards.obstacle[network.arc_tail[arcs]]
    on_the_way_out = outwards.obstacle[network.arc_head[arcs]]
    passed = np.where(on_the_way_in == NO_OBSTACLE, on_the_way_out, on_the_way_in)
    found.of_segment[arcs // 2] = passed

    has_no_way = np.isinf(inwards.cost[network.arc_tail[arcs]])
    _blame_missing_links(found, network, graph.islands(), arcs[has_no_way] // 2, is_reached)
    # These have a way in and out by open streets, so it must take a forbidden turn.
    ruled_out = arcs[~has_no_way & (passed == NO_OBSTACLE)]
    if len(ruled_out):
        entries = inwards.start[network.arc_tail[ruled_out]]
        exits = outwards.start[network.arc_head[ruled_out]]
        nodes = np.where(_can_be_entered(moves, components)[ruled_out], exits, entries)
        _blame_turn_rules(found, network, ruled_out // 2, nodes)
    return found


def _easiest_arcs(network: StreetNetwork, segments: Array, inwards: Ways, outwards: Ways) -> Array:
    """Of each of these open segments, the open arc with the least in the way."""
    cost = inwards.cost[network.arc_tail] + outwards.cost[network.arc_head]
    along = 2 * segments
    against = along + 1
    is_easier_against = network.arc_open[against] & (cost[against] < cost[along])
    return np.where(is_easier_against | ~network.arc_open[along], against, along)


def _blame_missing_links(
    found: Blame, network: StreetNetwork, island_of: Array, segments: Array, is_reached: Array
) -> None:
    """Each island's obstacle is its node that is nearest to the streets in reach."""
    if not len(segments):
        return
    nodes = np.union1d(network.column("from_node")[segments], network.column("to_node")[segments])
    spots = shapely.points(network.node_xy[nodes])
    shores = pd.DataFrame({"node": nodes, "spot": spots, "island": island_of[nodes]})
    shores["gap_m"] = _gaps_m(network, spots, network.lines_m[is_reached])
    shores["is_near_edge"] = _is_near_an_edge(network, nodes)
    shores["is_near_edge"] = shores.groupby("island")["is_near_edge"].transform("any")
    nearest = shores.sort_values("gap_m", kind="stable").drop_duplicates("island").sort_values("island")

    islands = island_of[network.column("from_node")[segments]]
    found.of_segment[segments] = len(found.obstacles) + np.searchsorted(nearest["island"], islands)
    for shore in nearest.itertuples():
        name = name_at(network, shore.node)
        if shore.is_near_edge:
            found.obstacles.append(Obstacle(Cause.EDGE, NEAR_EDGE_DETAIL, name, shore.spot))
        else:
            detail = no_link_detail(shore.gap_m if np.isfinite(shore.gap_m) else None)
            found.obstacles.append(Obstacle(Cause.NO_LINK, detail, name, shore.spot))


def _is_near_an_edge(network: StreetNetwork, nodes: Array) -> Array:
    """An estate at the rim of an extract may have lost the whole road that it opens onto, and so has no edge node."""
    edges = shapely.points(network.node_xy[sorted(network.edge_nodes)])
    tunnel_mouths, _ = shapely.STRtree(network.closed_ways.geometry.to_numpy()).query(edges, "intersects")
    edges_m = network.plane.to_metres(np.delete(edges, tunnel_mouths))
    is_near = _gaps_m(network, shapely.points(network.node_xy[nodes]), edges_m) < _NEAR_EDGE_M
    return is_near & is_near_the_outline(network, nodes) if is_near.any() else is_near


def _gaps_m(network: StreetNetwork, spots: Array, shapes_m: Array) -> Array:
    """How far each spot is from the nearest of some shapes on the plane. That is infinite if there is none."""
    gaps_m = np.full(len(spots), np.inf)
    tree = shapely.STRtree(shapes_m)
    (spot, _), found_m = tree.query_nearest(network.plane.to_metres(spots), return_distance=True, all_matches=False)
    gaps_m[spot] = found_m
    return gaps_m


def _can_be_entered(moves: Moves, components: int | Sequence[int]) -> Array:
    """Whether legal moves lead from the components onto each arc."""
    graph = moves.graph
    links = sparse.csr_array((np.ones(len(graph.tails)), (graph.tails, graph.heads)), (graph.size, graph.size))
    starts = np.flatnonzero(np.isin(graph.components, components))
    is_entered = np.isfinite(sparse.csgraph.dijkstra(links, indices=starts, min_only=True))
    return np.isin(np.arange(moves.network.arc_count), moves.edge_arc[is_entered[graph.tails]])


def _blame_turn_rules(found: Blame, network: StreetNetwork, segments: Array, nodes: Array) -> None:
    """`nodes` has, for each of the segments, the junction where the way to it or from it is barred."""
    restricted = {int(network.arc_head[arc]) for path in network.banned for arc in path[:-1]}
    junctions, junction_of = np.unique(nodes, return_inverse=True)
    found.of_segment[segments] = len(found.obstacles) + junction_of
    for number, node in enumerate(junctions.tolist()):
        lost = segments[junction_of == number]
        ends = {*network.column("from_node")[lost], *network.column("to_node")[lost], node}
        detail = NO_TURNING_DETAIL if restricted.isdisjoint(ends) else RESTRICTION_DETAIL
        name = next((name for name in network.column("name")[lost] if name), "")
        found.obstacles.append(Obstacle(Cause.TURN_RULE, detail, name, shapely.Point(network.node_xy[node])))

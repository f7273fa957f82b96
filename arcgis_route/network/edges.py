"""Tell the nodes where the data stops from real dead ends. A node is marked only on evidence."""

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.network.geometry import GLOBE, second_vertices
from arcgis_route.network.street_network import MINOR, StreetNetwork, opposite

FEWEST_FOR_AN_OUTLINE = 500  # lines; the outline of fewer says nothing about where they were cut
THROUGH_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")

_FEWEST_EDGES_OF_A_CUT = 20  # fewer may all be tunnels
_FEWEST_ABRUPT_ENDS = 5  # fewer may be at beaches and ferries
_TIP_DEGREES = 60  # streets that leave a node closer together than this are the two halves of one road
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary")
_OUTLINE_CELL_M = 200
_OUTLINE_CONCAVITY = 0.1  # 1 gives the convex hull
_OUTLINE_RIM_M = 500


def loose_ends(network: StreetNetwork) -> Array:
    """Whether each node looks like a dead end: one street ends there, or both halves of a divided road do.

    Driveways and closed streets do not lead on, so they count only where there is nothing else.
    """
    is_proper = np.repeat(network.is_open, 2) & (network.arc_column("role") != MINOR)
    arcs = np.flatnonzero(is_proper)
    nodes = network.arc_tail[arcs]
    branches = np.bincount(network.arc_tail, minlength=network.node_count)
    proper_branches = np.bincount(nodes, minlength=network.node_count)

    towards = second_vertices(network.column("geometry"))[arcs]
    bearings, _, _ = GLOBE.inv(*network.node_xy[nodes].T, *towards.T)
    east = np.bincount(nodes, np.sin(np.radians(bearings)), network.node_count)
    north = np.bincount(nodes, np.cos(np.radians(bearings)), network.node_count)
    is_pointed = np.hypot(east, north) > 2 * np.cos(np.radians(_TIP_DEGREES / 2))
    one_way_branches = np.bincount(
        nodes, network.arc_open[arcs] != network.arc_open[opposite(arcs)], network.node_count
    )
    is_tip = (proper_branches == 2) & (one_way_branches == 2) & is_pointed
    return (branches == 1) | (proper_branches == 1) | is_tip


def find_edge_nodes(network: StreetNetwork, goes_on: Array) -> frozenset[int]:
    """The loose ends where the road goes on unseen.

    Args:
        network: The streets, with their turning places, which are real ends.
        goes_on: For each node, whether the source shows that streets may be missing there.
    """
    is_loose = loose_ends(network)
    is_edge = is_loose & goes_on
    if len(network.segments) >= FEWEST_FOR_AN_OUTLINE:
        is_edge[_abrupt_ends(network, is_cut=is_edge.sum() >= _FEWEST_EDGES_OF_A_CUT)] = True
    return frozenset(np.flatnonzero(is_edge).tolist()) - network.turning_places


def _abrupt_ends(network: StreetNetwork, is_cut: bool) -> Array:
    """Main roads and one-way streets do not just stop. Where several do, near the outline of the data, they were cut.

    Some programs drop a whole way that crosses their cut, so in data that `is_cut` a through road may stop anywhere.
    """
    highway = network.segments["highway"].str.removesuffix("_link")
    is_one_way = (network.column("forward") != network.column("backward")) & (highway != "service").to_numpy()
    is_alone = np.bincount(network.arc_tail)[network.arc_tail] == 1

    def bare_ends(is_chosen: Array) -> Array:
        return network.arc_tail[np.repeat(is_chosen, 2) & is_alone]

    suspects = bare_ends(highway.isin(_MAIN_ROADS).to_numpy() | is_one_way)
    ends = suspects[is_near_the_outline(network, suspects)]
    if is_cut:
        return np.union1d(ends, bare_ends(highway.isin(THROUGH_ROADS).to_numpy()))
    return ends if len(ends) >= _FEWEST_ABRUPT_ENDS else ends[:0]


def is_near_the_outline(network: StreetNetwork, nodes: Array) -> Array:
    """Whether each of these nodes lies in the outer band of the area that has streets. A few streets have none."""
    if not len(nodes) or len(network.segments) < FEWEST_FOR_AN_OUTLINE:
        return np.zeros(len(nodes), bool)
    spots = network.plane.to_metres(shapely.multipoints(network.node_xy[np.unique(network.arc_tail)]))
    cells = np.unique(np.round(shapely.get_coordinates(spots) / _OUTLINE_CELL_M), axis=0)
    outline = shapely.concave_hull(shapely.multipoints(cells * _OUTLINE_CELL_M), _OUTLINE_CONCAVITY)
    ends = network.plane.to_metres(shapely.points(network.node_xy[nodes]))
    return ~shapely.contains(outline.buffer(-_OUTLINE_RIM_M), ends)

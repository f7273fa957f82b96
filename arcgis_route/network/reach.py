"""Which streets a route can reach and leave again, and where it starts."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import distance
from arcgis_route.network.geometry import GLOBE
from arcgis_route.network.moves import NO_ARC, Moves
from arcgis_route.network.street_network import LANE, STREET, StreetNetwork

FARTHEST_START_M = 2000

ISLAND = "cut off (by water, a barrier, a private or closed road, or the edge of the data)"
ONE_WAY_TRAP = "no legal way both in and out (one-way streets, turn rules or the edge of the data)"


@dataclass(frozen=True)
class Start:
    """A depot or a dump, moved to the nearest vertex of a street from which the work can be reached."""

    segment: int
    xy: tuple[float, float]
    moved_m: float
    skipped_m: float  # how much nearer there was a street that does not lead to the work


def ranked_components(moves: Moves, weights: Array) -> Array:
    """The components in which one can go round, by the weight of their segments, heaviest first."""
    labels = moves.graph.components[moves.graph.tails]
    inside = (labels == moves.graph.components[moves.graph.heads]) & (moves.edge_arc != NO_ARC)
    pairs = np.unique(labels[inside].astype(np.int64) * len(weights) + moves.edge_arc[inside] // 2)
    totals = np.bincount(pairs // len(weights), weights[pairs % len(weights)])
    return np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]


def snap_start(moves: Moves, ranked: Array, position: tuple[float, float], option: str) -> tuple[int, Start]:
    """Take the heaviest component near the position: not the car park it stands in, nor the next island."""
    network = moves.network
    is_street = np.isin(network.column("role"), (STREET, LANE))
    xy, owner = shapely.get_coordinates(network.column("geometry"), return_index=True)

    def distances_from(latitude: float, longitude: float) -> Array:
        return GLOBE.inv(xy[:, 0], xy[:, 1], np.full(len(xy), longitude), np.full(len(xy), latitude))[2]

    apart = distances_from(*position)
    nearest = np.inf
    for component in ranked.tolist():
        usable = (moves.segments_in(component) & is_street)[owner]
        vertex = int(np.argmin(np.where(usable, apart, np.inf)))
        if apart[vertex] <= FARTHEST_START_M:
            skipped_m = apart[vertex] - apart[is_street[owner]].min()
            return component, Start(int(owner[vertex]), tuple(xy[vertex]), float(apart[vertex]), float(skipped_m))
        nearest = min(nearest, apart[vertex])
    is_swapped = abs(position[1]) <= 90 and distances_from(*position[::-1]).min() <= FARTHEST_START_M
    middle = xy[len(xy) // 2]
    remedy = (
        "Latitude and longitude look swapped: the latitude comes first."
        if is_swapped
        else f"Give a position in the area, such as {middle[1]:.5f},{middle[0]:.5f}, or a wider extract."
    )
    raise InputError(
        f"{option} {position[0]},{position[1]} is {distance(nearest)} from the nearest street "
        f"that leads to the work. {remedy}"
    )


def middle_start(network: StreetNetwork, is_candidate: Array) -> Start:
    """The first node of the most central of these segments."""
    segments = np.flatnonzero(is_candidate)
    xy = network.node_xy[network.arc_tail[2 * segments]]
    nearest = int(np.abs(xy - np.median(xy, axis=0)).sum(axis=1).argmin())
    return Start(int(segments[nearest]), tuple(xy[nearest]), 0, 0)


def obstacles(moves: Moves, component: int) -> Array:
    """For each segment, why it would be out of the component's reach, if it is."""
    network = moves.network
    is_open = network.is_open
    tails, heads = network.column("from_node"), network.column("to_node")
    links = sparse.coo_array((np.ones(is_open.sum()), (tails[is_open], heads[is_open])), (network.node_count,) * 2)
    island = sparse.csgraph.connected_components(links.tocsr(), directed=False)[1][tails]
    is_joined = np.isin(island, island[moves.segments_in(component)])
    return np.where(is_open, np.where(is_joined, ONE_WAY_TRAP, ISLAND), network.column("closed")).astype(object)

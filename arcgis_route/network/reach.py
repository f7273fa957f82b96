"""Which streets a route can reach and leave again, and where it starts.

A component is a strongly connected part of the graph of moves: each of its places can be reached from every other.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import distance
from arcgis_route.network.geometry import GLOBE
from arcgis_route.network.moves import NO_ARC, Moves
from arcgis_route.network.obstacle_kinds import Cause, reason
from arcgis_route.network.obstacles import blame
from arcgis_route.network.street_network import LANE, STREET, StreetNetwork

FARTHEST_START_M = 2000


@dataclass(frozen=True)
class Start:
    """A depot or a dump, moved to the nearest vertex of a street from which the work can be reached."""

    segment: int
    xy: tuple[float, float]  # the vertex's longitude and latitude
    moved_m: float
    skipped_m: float  # how much nearer there was a street that does not lead to the work


def ranked_components(moves: Moves, weights: Array) -> Array:
    """The components in which one can go round, heaviest first. `weights` has a value for each segment."""
    graph = moves.graph
    tail_component = graph.components[graph.tails].astype(np.int64)
    head_component = graph.components[graph.heads]
    is_inner_arc = (tail_component == head_component) & (moves.edge_arc != NO_ARC)

    # A segment counts once in a component, however many of its edges lie there.
    segment_count = len(weights)
    pairs = np.unique(tail_component[is_inner_arc] * segment_count + moves.edge_arc[is_inner_arc] // 2)
    components, segments = np.divmod(pairs, segment_count)
    totals = np.bincount(components, weights[segments])
    return np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]


def snap_start(
    moves: Moves, ranked: Array, position: tuple[float, float], option: str, is_allowed: Array | None = None
) -> tuple[int, Start]:
    """Find the heaviest component near a position, and its nearest vertex.

    The nearest street of all will not do: it may be the car park that the depot stands in, or on the next island.

    Args:
        moves: The graph of moves.
        ranked: The components to choose from, best first.
        position: Latitude and longitude, as the user gave them.
        option: The option that gave the position, for an error to name.
        is_allowed: Marks the segments that the site's trucks may use, if not all may be.
    """
    network = moves.network
    xy, owner = shapely.get_coordinates(network.column("geometry"), return_index=True)
    is_street = np.isin(network.column("role"), (STREET, LANE))
    apart_m = _distances_m(xy, *position)

    nearest_m = np.inf
    for component in ranked.tolist():
        is_usable = (moves.segments_in(component) & is_street & (True if is_allowed is None else is_allowed))[owner]
        vertex = int(np.argmin(np.where(is_usable, apart_m, np.inf)))
        moved_m = float(apart_m[vertex])
        if is_allowed is not None and not is_usable[vertex]:
            continue
        if moved_m <= FARTHEST_START_M:
            skipped_m = moved_m - float(apart_m[is_street[owner]].min())
            return component, Start(int(owner[vertex]), tuple(xy[vertex]), moved_m, skipped_m)
        nearest_m = min(nearest_m, moved_m)

    latitude, longitude = position
    raise InputError(
        f"{option} {latitude},{longitude} is {distance(nearest_m)} from the nearest street "
        f"that leads to the work. {_remedy_for_far_start(xy, latitude, longitude)}"
    )


def _distances_m(xy: Array, latitude: float, longitude: float) -> Array:
    _, _, metres = GLOBE.inv(xy[:, 0], xy[:, 1], np.full(len(xy), longitude), np.full(len(xy), latitude))
    return metres


def _remedy_for_far_start(xy: Array, latitude: float, longitude: float) -> str:
    if abs(longitude) <= 90 and _distances_m(xy, latitude=longitude, longitude=latitude).min() <= FARTHEST_START_M:
        return "Latitude and longitude look swapped: the latitude comes first."
    x, y = xy[len(xy) // 2]
    return f"Give a position in the area, such as {y:.5f},{x:.5f}, or a wider extract."


def middle_start(network: StreetNetwork, is_candidate: Array) -> Start:
    """The first node of the most central of these segments."""
    segments = np.flatnonzero(is_candidate)
    xy = network.node_xy[network.column("from_node")[segments]]
    off_centre = np.abs(xy - np.median(xy, axis=0)).sum(axis=1)
    nearest = int(off_centre.argmin())
    return Start(int(segments[nearest]), tuple(xy[nearest]), moved_m=0, skipped_m=0)


def obstacles(moves: Moves, components: int | Sequence[int]) -> Array:
    """For each segment, the reason to give if it is out of the reach of routes in these components."""
    network = moves.network
    island = _islands(network)
    is_joined = np.isin(island, island[moves.segments_in(components)])
    found = blame(moves, components)
    # A segment in reach has no obstacle, and takes the last cause: one of its directions may still be barred.
    causes = [*(obstacle.cause for obstacle in found.obstacles), Cause.TURN_RULE]
    if_joined = np.array([reason(cause, is_joined=True) for cause in causes], object)
    if_apart = np.array([reason(cause, is_joined=False) for cause in causes], object)
    reason_if_open = np.where(is_joined, if_joined[found.of_segment], if_apart[found.of_segment])
    return np.where(network.is_open, reason_if_open, network.column("closed")).astype(object)


def _islands(network: StreetNetwork) -> Array:
    """A label for each segment. Segments share it if open streets join them, whatever their direction."""
    tails = network.column("from_node")[network.is_open]
    heads = network.column("to_node")[network.is_open]
    links = sparse.coo_array((np.ones(len(tails)), (tails, heads)), (network.node_count, network.node_count))
    _, island_of_node = sparse.csgraph.connected_components(links.tocsr(), directed=False)
    return island_of_node[network.column("from_node")]

"""Open barriers, and close junctions. Either changes which arcs share a node."""

from dataclasses import replace

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.network.closures import Closure, closure_table
from arcgis_route.network.corrections.rules import CLOSED, OPEN
from arcgis_route.network.corrections.streets import Streets
from arcgis_route.network.street_network import StreetNetwork


def with_barriers_opened(network: StreetNetwork) -> StreetNetwork:
    """Join the sides of each barrier that an `open` correction marks or covers, and forget the gates there."""
    arcs = np.flatnonzero(np.repeat(network.under(OPEN), 2))
    opened = {*network.arc_tail[arcs].tolist(), *network.nodes_under(OPEN)}
    if not opened:
        return network
    streets = Streets(network)
    closed_sites = set(streets.site[list(network.nodes_under(CLOSED))].tolist())
    new_number = np.arange(network.node_count)
    for node in opened:
        if streets.is_barrier(node) and streets.site[node] not in closed_sites:
            sides = network.arc_tail[streets.leaving(node)]
            new_number[sides] = sides.min()

    joined = np.flatnonzero(new_number != np.arange(network.node_count))
    is_gone = shapely.intersects(shapely.multipoints(network.node_xy[joined]), network.barriers.geometry.to_numpy())

    def renumbered(nodes: frozenset[int]) -> frozenset[int]:
        return frozenset(new_number[list(nodes)].tolist())

    return replace(
        _with_tails(network, new_number[network.arc_tail]),
        barriers=network.barriers[~is_gone],
        gates=renumbered(network.gates - opened),
        turning_places=renumbered(network.turning_places),
        no_turning=renumbered(network.no_turning),
        edge_nodes=renumbered(network.edge_nodes),
        corrections=tuple(
            replace(each, nodes=tuple(sorted(renumbered(frozenset(each.nodes))))) for each in network.corrections
        ),
    )


def with_junctions_closed(network: StreetNetwork) -> StreetNetwork:
    """Make each junction that a `closed` point marks a separate dead end on each of its streets, as at a barrier."""
    tails = network.arc_tail.copy()
    corrections = network.corrections
    barriers = [Closure(*row) for row in network.barriers[list(Closure._fields)].to_numpy()]
    next_node = network.node_count
    for node in sorted(network.nodes_under(CLOSED)):
        first_arm, *arms = np.flatnonzero(tails == node).tolist()  # the first keeps the number
        if not arms:
            continue
        closing = next(each for each in corrections if each.rule == CLOSED and node in each.nodes)
        name = network.column("name")[first_arm // 2]
        barriers.append(Closure(name, closing.as_reason("closed"), "", shapely.Point(network.node_xy[node])))
        new_nodes = range(next_node, next_node + len(arms))
        tails[arms] = new_nodes
        next_node += len(arms)
        corrections = tuple(
            replace(each, nodes=(*each.nodes, *new_nodes)) if node in each.nodes else each for each in corrections
        )
    return replace(_with_tails(network, tails), corrections=corrections, barriers=closure_table(barriers))


def _with_tails(network: StreetNetwork, tails: Array) -> StreetNetwork:
    return replace(network, segments=network.segments.assign(from_node=tails[::2], to_node=tails[1::2]))

"""A job's sites moved onto streets, and the part of the network that they share with the work."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.base.wording import distance, listing
from arcgis_route.network.moves import Moves
from arcgis_route.network.reach import Start, middle_start, ranked_components, snap_start
from arcgis_route.prepare.access import common_access, main_places
from arcgis_route.prepare.spec import Site, Spec

_NOTABLE_MOVE_M = 100
_NOTABLE_SKIP_M = 10


class Anchors(NamedTuple):
    start: Start | None  # near the middle, if routes return and the user gave none
    of_site: dict[Site, Start]
    is_reachable: Array  # marks the segments that a route can reach, and leave again


def anchor_sites(moves: Moves, spec: Spec, weights: Array) -> Anchors:
    """`weights` is a rough amount of work on each segment."""
    sites = spec.sites
    ranked = ranked_components(moves, weights)
    if not len(ranked):
        raise NoPlanError(
            "No street with work can be both entered and left. `arcgis-route network` shows why; "
            "a wider extract, --private-roads or a freer --u-turns may help."
        )
    component = int(ranked[0])
    if sites.start:
        component, _ = snap_start(moves, ranked, sites.start.position, sites.start.option)
    is_reachable = moves.segments_in(ranked.tolist() if sites.in_every_part else component)
    of_site = {
        site: snap_start(
            moves, np.array([component]), site.position, site.option, _allowed(moves, spec, site, component)
        )[1]
        for site in sites.all
    }
    start = of_site[sites.start] if sites.start else None
    if sites.returns and not start:
        start = middle_start(moves.network, is_reachable & (weights > 0))
    return Anchors(start, of_site, is_reachable)


def _allowed(moves: Moves, spec: Spec, site: Site, component: int) -> Array | None:
    """Mark the segments on which all the trucks that use a site can get about. None if that is any."""
    fleet = spec.crews.fleet
    if not fleet or not moves.network.limits:
        return None
    bases = zip(fleet.trucks, spec.sites.bases, strict=True)
    users = [truck.name for truck, base in bases if site in base or site in spec.sites.dumps]
    access = common_access(moves, users)
    graph = access.open_graph
    is_main = main_places(graph, moves.graph.components == component)
    arcs = moves.edge_arc[is_main[graph.tails] & is_main[graph.heads] & ~access.is_barred]
    if not len(arcs):
        raise NoPlanError(
            f"No streets are open to all the trucks that use {site.option}: {listing(users)}. Check their sizes."
        )
    return np.isin(np.arange(len(moves.network.segments)), arcs // 2)


def move_notes(anchors: Anchors) -> Iterator[str]:
    """Warn of the sites that ended up far from where the user put them."""
    for site, anchor in anchors.of_site.items():
        latitude, longitude = site.position
        name = f"{site.option} {latitude},{longitude}" if site.option == "--dump" else site.option
        skipped_a_street = anchor.skipped_m > _NOTABLE_SKIP_M
        if skipped_a_street or anchor.moved_m > _NOTABLE_MOVE_M:
            why = "; nearer ones are closed or cut off" if skipped_a_street else ""
            yield f"{name} was moved {distance(anchor.moved_m)}, to a street that leads to the work{why}."

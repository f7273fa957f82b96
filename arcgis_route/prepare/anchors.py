"""A job's sites moved onto streets, and the part of the network that they share with the work."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.base.wording import distance
from arcgis_route.network.moves import Moves
from arcgis_route.network.reach import Start, middle_start, ranked_components, snap_start
from arcgis_route.prepare.spec import Site, Sites

_NOTABLE_MOVE_M = 100
_NOTABLE_SKIP_M = 10


class Anchors(NamedTuple):
    start: Start | None
    end: Start | None
    dumps: list[Start]
    is_reachable: Array  # marks the segments that a route can reach, and leave again


def anchor_sites(moves: Moves, sites: Sites, weights: Array) -> Anchors:
    """`weights` is a rough amount of work on each segment."""
    ranked = ranked_components(moves, weights)
    if not len(ranked):
        raise NoPlanError(
            "No street with work can be both entered and left. `arcgis-route network` shows why; "
            "a wider extract, --private-roads or a freer --u-turns may help."
        )
    component = int(ranked[0])
    start = None
    if sites.start:
        component, start = snap_start(moves, ranked, sites.start.position, sites.start.option)
    is_reachable = moves.segments_in(ranked.tolist() if sites.in_every_part else component)
    if sites.returns and not start:
        start = middle_start(moves.network, is_reachable & (weights > 0))

    def in_component(site: Site) -> Start:
        return snap_start(moves, np.array([component]), site.position, site.option)[1]

    dumps = [in_component(dump) for dump in sites.dumps]
    end = in_component(sites.end) if sites.end else None
    return Anchors(start, end, dumps, is_reachable)


def move_notes(sites: Sites, anchors: Anchors) -> Iterator[str]:
    """Warn of the sites that ended up far from where the user put them."""
    named = []
    if sites.start and anchors.start:
        named.append((sites.start.option, anchors.start))
    if sites.end and anchors.end:
        named.append((sites.end.option, anchors.end))
    for site, dump in zip(sites.dumps, anchors.dumps, strict=True):
        latitude, longitude = site.position
        named.append((f"{site.option} {latitude},{longitude}", dump))
    for name, anchor in named:
        skipped_a_street = anchor.skipped_m > _NOTABLE_SKIP_M
        if skipped_a_street or anchor.moved_m > _NOTABLE_MOVE_M:
            why = "; nearer ones are closed or cut off" if skipped_a_street else ""
            yield f"{name} was moved {distance(anchor.moved_m)}, to a street that leads to the work{why}."

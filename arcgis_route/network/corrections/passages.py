"""What settled corrections make of the streets' directions, speeds and banned turns."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.network.corrections.rules import CLOSED, ONE_WAY, OPEN, SERVE, SPEED, TWO_WAY
from arcgis_route.network.street_network import STREET, ArcPath, StreetNetwork, opposite


def with_passages(network: StreetNetwork) -> StreetNetwork:
    """Access is settled first, and the direction only on the streets that are then open."""
    closed = network.column("closed").copy()
    is_opened = network.under(OPEN) & ~network.is_open
    closed[is_opened] = ""
    for correction in network.corrections:
        if correction.rule == CLOSED:
            closed[correction.segments] = correction.as_reason("closed")

    arc_open = network.arc_open.copy()
    arc_open[np.repeat(is_opened | network.under(TWO_WAY), 2)] = True
    arc_open[1::2] &= ~(is_opened & network.column("roundabout"))  # a ring is drawn in the direction of travel
    one_way = np.array([arc for each in network.corrections if each.rule == ONE_WAY for arc in each.arcs], np.int64)
    arc_open[opposite(one_way)] = False
    arc_open[one_way] = True
    arc_open[np.repeat(closed != "", 2)] = False

    # A street that was closed is opened for its own work, and keeps any ban on through traffic.
    is_freed = network.under(OPEN) & ~is_opened
    segments = network.segments.assign(
        role=np.where(network.under(SERVE), STREET, network.column("role")),
        forward=arc_open[::2],
        backward=arc_open[1::2],
        closed=closed,
        speed_kmh=_speeds_kmh(network),
        local_only=network.column("local_only") & ~is_freed,
    )
    return replace(network, segments=segments)


def _speeds_kmh(network: StreetNetwork) -> Array:
    """A correction may slow a walker down, but does not make one faster."""
    usual = network.column("speed_kmh")
    speeds = usual.copy()
    for correction in network.corrections:
        if correction.rule == SPEED:
            speeds[correction.segments] = correction.speed_kmh
    return np.minimum(speeds, usual) if network.travel.travel == "walk" else speeds


def banned_paths(network: StreetNetwork) -> tuple[ArcPath, ...]:
    """The map's banned paths and the corrections', without those that can no longer be travelled anyway."""

    def can_be_travelled(path: ArcPath) -> bool:
        is_joined = all(network.arc_head[source] == network.arc_tail[target] for source, target in pairwise(path))
        return is_joined and all(network.arc_open[arc] for arc in path)

    drawn = [correction.turn for correction in network.corrections if correction.turn and not correction.is_lifted]
    return tuple(filter(can_be_travelled, dict.fromkeys([*network.banned, *drawn])))

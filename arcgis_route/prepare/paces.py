"""Speeds that change with the hour."""

from collections import defaultdict
from dataclasses import replace

from arcgis_route.base.clock import complement, overlaps, union
from arcgis_route.network.outing import Limit, LimitKind
from arcgis_route.network.street_network import StreetNetwork


def with_slowest_speeds(network: StreetNetwork) -> StreetNetwork:
    """Give each street the lowest speed that it has in the shift, so that no route runs later than the search expects.

    The limits then give the speed of such a street at every hour.
    """
    paces = defaultdict(list)
    for limit in network.limits:
        if limit.kind == LimitKind.SPEED:
            paces[limit.path].append(limit)
    if not paces:
        return network
    assert network.outing
    usual = network.column("speed_kmh")
    speeds = usual.copy()
    added = []
    for (arc,), own in paces.items():
        if other_hours := complement(union(span for limit in own for span in limit.hours)):
            own.append(Limit(LimitKind.SPEED, (arc,), "its usual speed", float(usual[arc // 2]), other_hours))
            added.append(own[-1])
        speeds[arc // 2] = min(limit.speed_kmh for limit in own if overlaps(limit.hours, network.outing.shift))
    return replace(network, segments=network.segments.assign(speed_kmh=speeds), limits=(*network.limits, *added))

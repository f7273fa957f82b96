"""Read a layer that has limits on size once for each size of truck, and lay the readings over each other."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from arcgis_route.base.clock import ALWAYS
from arcgis_route.network.outing import TURN_REASON, Limit, LimitKind, LimitLog, Outing
from arcgis_route.network.street_network import ArcPath, StreetNetwork
from arcgis_route.request.travel import Travel

_Stride = tuple[tuple[float, ...], tuple[float, ...]]  # two vertices in a row, in the order of travel

_TOO_LARGE = "closed to a truck of this size"
_NO_HOURS = "{source}: any rules with hours are read for working hours on a weekday, whatever the plan's day and clock."
_READ_FOR_A_SIZE = ("segments", "closed_ways", "edge_nodes", "counts")


def read_for_sizes(read: Callable[[Travel], StreetNetwork], network: StreetNetwork, outing: Outing) -> StreetNetwork:
    """The streets that the smallest truck may use, with limits for the others. `read` gives those of one size."""
    if outing.has_clock or len(outing.days) == 1:
        network = replace(network, notes=(*network.notes, _NO_HOURS.format(source=network.source)))
    sizes = list(dict.fromkeys(travel for _, travel in outing.travellers))
    if sizes == [network.travel]:
        return network
    base = read(_smallest(sizes))
    strides = _strides(base)
    readings = {size: read(size) for size in sizes}
    banned = set(base.banned)
    log = LimitLog(outing)
    for truck, size in outing.travellers:
        own = readings[size]
        own_strides = _strides(own)
        passable = {stride for arc in np.flatnonzero(own.arc_open).tolist() for stride in own_strides[arc]}
        for arc in np.flatnonzero(base.arc_open).tolist():
            if not passable.issuperset(strides[arc]):
                log.add(Limit(LimitKind.CLOSED, (arc,), _TOO_LARGE), truck, ALWAYS)
        for path in set(_same_paths(own.banned, own_strides, strides)) - banned:
            if len(path) == 2:
                log.add(Limit(LimitKind.CLOSED, path, TURN_REASON), truck, ALWAYS)
            else:
                banned.add(path)  # a limit holds only a single turn
    fields = {name: getattr(base, name) for name in _READ_FOR_A_SIZE}
    return replace(network, **fields, banned=tuple(sorted(banned)), limits=log.limits())


def _smallest(sizes: list[Travel]) -> Travel:
    return Travel(
        truck_tonnes=min(size.truck_tonnes for size in sizes),
        truck_height=min(size.truck_height for size in sizes),
        truck_length=min(size.length_m for size in sizes),
        truck_width=min(size.width_m for size in sizes),
        truck_axle_load=min(size.axle_tonnes for size in sizes),
    ).over(sizes[0])


def _strides(network: StreetNetwork) -> list[list[_Stride]]:
    """Those of each arc. Two readings may cut a street differently, but have the same vertices."""
    strides = []
    for line in network.column("geometry"):
        vertices = list(map(tuple, shapely.get_coordinates(line).tolist()))
        strides += [list(pairwise(vertices)), list(pairwise(vertices[::-1]))]
    return strides


def _same_paths(paths: tuple[ArcPath, ...], own: list[list[_Stride]], other: list[list[_Stride]]) -> Iterator[ArcPath]:
    """One reading's banned paths, as arcs of another."""
    arc_with = {stride: arc for arc, strides in enumerate(other) for stride in strides} if paths else {}
    for first, *middle, last in paths:
        along = [own[first][-1], *(stride for arc in middle for stride in own[arc]), own[last][0]]
        if all(stride in arc_with for stride in along):
            yield tuple(dict.fromkeys(arc_with[stride] for stride in along))

"""With no points from the user, pick a source of demand in the map."""

import difflib
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted, distance
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import Rates
from arcgis_route.network.osm.rules import RAIL_CLASSES, ROAD_CLASSES
from arcgis_route.network.street_network import StreetNetwork

# Below these, the map holds a few landmarks and not the town, and most streets would be skipped.
_LEAST_POINTS_PER_KM = 10
_LEAST_ADDRESSES_PER_BUILDING = 0.5


def of_classes(network: StreetNetwork, classes: Iterable[str], option: str = "--classes") -> Array:
    """The segments of these kinds. Kinds that the area lacks may be named, unless it lacks them all."""
    kinds, wanted = network.column("highway"), list(classes)
    present = sorted({str(kind) for kind in kinds})
    known = {*present, *ROAD_CLASSES, *RAIL_CLASSES}
    unknown = [name for name in wanted if name not in known] or ([] if set(wanted) & set(present) else wanted)
    if unknown:
        close = difflib.get_close_matches(unknown[0], present, 1, 0.8)
        remedy = f"Did you mean {close[0]}?" if close else f"The area has {', '.join(present)}."
        raise InputError(f"{option}: no street is of the class {unknown[0]}. {remedy}")
    return np.isin(kinds, wanted)


def choose_demand(network: StreetNetwork, kind: str | None, boundary: Any, street_m: float, rates: Rates) -> Demand:
    sites = {"addresses": network.addresses, "buildings": network.buildings}
    if boundary is not None:
        sites = {name: table[shapely.intersects(boundary, table.geometry.to_numpy())] for name, table in sites.items()}
    addresses, buildings = len(sites["addresses"]), len(sites["buildings"])
    enough = max(_LEAST_POINTS_PER_KM * street_m / 1000, 1)
    is_complete = {
        "addresses": addresses >= max(enough, _LEAST_ADDRESSES_PER_BUILDING * buildings),
        "buildings": buildings >= enough,
        "length": True,
    }
    facts = (
        f"{counted(addresses, 'address', 'addresses')} and {counted(buildings, 'building')} "
        f"along {distance(street_m)} of street"
    )
    has_demand = ~np.isnan(network.column("demand"))
    chosen = kind or ("length" if has_demand.all() else next(name for name, holds in is_complete.items() if holds))
    if chosen != "length" and sites[chosen].empty:
        raise InputError(f"--demand {chosen}: the area has {facts}. Use --demand length to serve every street.")
    messages = []
    if not kind and not has_demand.all():
        messages.append(f"Demand is taken from {chosen}: the area has {facts}. --demand chooses otherwise.")
    if has_demand.any():
        unit = "kilograms" if rates.collects else "a number of meters"
        messages.append(f"The streets' own demand is read as {unit}, on {counted(int(has_demand.sum()), 'segment')}.")
    notes = [] if is_complete[chosen] else [f"The {chosen} look incomplete ({facts}); streets with none are skipped."]
    points = sites.get(chosen, network.addresses[:0])[["id", "street", "housenumber", "geometry"]].reset_index(
        drop=True
    )
    unknown = np.full(len(points), np.nan)
    amounts = rates.amounts(np.ones(len(points)), unknown, unknown)
    return Demand(
        chosen, points, points["street"].to_numpy(), amounts, np.full(len(points), "", object), messages, notes
    )

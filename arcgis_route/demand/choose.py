"""Pick the source of demand, and take its points."""

from typing import Any, NamedTuple

import geopandas as gpd
import shapely

from arcgis_route.errors import InputError
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.wording import counted, distance

# Below these, the map holds a few landmarks and not the town, and most streets would be skipped.
_LEAST_POINTS_PER_KM = 10
_LEAST_ADDRESSES_PER_BUILDING = 0.5


class Demand(NamedTuple):
    kind: str
    points: gpd.GeoDataFrame  # empty for `length`
    message: str  # what was chosen, if the user did not choose
    warning: str


def choose_demand(network: StreetNetwork, kind: str | None, boundary: Any, street_m: float) -> Demand:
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
    chosen = kind or next(name for name, holds in is_complete.items() if holds)
    if chosen != "length" and sites[chosen].empty:
        raise InputError(f"--demand {chosen}: the area has {facts}. Use --demand length to serve every street.")
    message = "" if kind else f"Demand is taken from {chosen}: the area has {facts}. --demand chooses otherwise."
    warning = "" if is_complete[chosen] else f"The {chosen} look incomplete ({facts}); streets with none are skipped."
    return Demand(chosen, sites.get(chosen, network.addresses[:0]).reset_index(drop=True), message, warning)

"""Choose what to serve from the map itself: the classes of street, and the addresses, buildings or length."""

import difflib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted, distance
from arcgis_route.demand.demand import Demand
from arcgis_route.demand.work import Rates, with_customers
from arcgis_route.network.osm.rules import RAIL_CLASSES, ROAD_CLASSES
from arcgis_route.network.street_network import StreetNetwork

# Below these, the map holds a few landmarks and not the town, and most streets would be skipped.
_LEAST_POINTS_PER_KM = 10
_LEAST_ADDRESSES_PER_BUILDING = 0.5

_KINDS_BEST_FIRST = ("addresses", "buildings", "length")
_POINT_COLUMNS = ["id", "street", "housenumber", "geometry"]


def of_classes(network: StreetNetwork, classes: Iterable[str], option: str = "--classes") -> Array:
    """Mark the segments that are of these classes.

    Args:
        network: The streets.
        classes: Values of OpenStreetMap's `highway`. The area may lack some of them, but not all.
        option: The option that named the classes, for the message.
    """
    wanted = list(classes)
    class_of_segment = network.column("highway")
    present = sorted({str(name) for name in class_of_segment})
    known = {*present, *ROAD_CLASSES, *RAIL_CLASSES}
    refused = [name for name in wanted if name not in known]
    if not refused and set(wanted).isdisjoint(present):
        refused = wanted
    if refused:
        close = difflib.get_close_matches(refused[0], present, n=1, cutoff=0.8)
        remedy = f"Did you mean {close[0]}?" if close else f"The area has {', '.join(present)}."
        raise InputError(f"{option}: no street is of the class {refused[0]}. {remedy}")
    return np.isin(class_of_segment, wanted)


class _Census(NamedTuple):
    """What the map holds inside the area to serve."""

    addresses: gpd.GeoDataFrame
    buildings: gpd.GeoDataFrame
    street_m: float

    def points(self, kind: str) -> gpd.GeoDataFrame:
        """The points of this kind of demand. Demand by length has none."""
        sites = {"addresses": self.addresses, "buildings": self.buildings, "length": self.addresses[:0]}
        return sites[kind][_POINT_COLUMNS].reset_index(drop=True)

    def is_complete(self, kind: str) -> bool:
        """Whether the map seems to hold this kind of demand for the whole town."""
        enough = max(_LEAST_POINTS_PER_KM * self.street_m / 1000, 1)
        if kind == "addresses":
            return len(self.addresses) >= max(enough, _LEAST_ADDRESSES_PER_BUILDING * len(self.buildings))
        if kind == "buildings":
            return len(self.buildings) >= enough
        return True

    @property
    def facts(self) -> str:
        addresses = counted(len(self.addresses), "address", "addresses")
        buildings = counted(len(self.buildings), "building")
        return f"{addresses} and {buildings} along {distance(self.street_m)} of street"


def choose_demand(
    network: StreetNetwork, kind: str | None, boundary: shapely.Geometry | None, street_m: float, rates: Rates
) -> Demand:
    """The demand of a job for which the user gave no points.

    Args:
        network: The streets, with the map's addresses and buildings.
        kind: "addresses", "buildings" or "length". None takes the first of these that looks complete,
            or the length if every segment has a demand of its own.
        boundary: The area to serve, in degrees, or None for the whole network.
        street_m: The length of the streets to serve, against which the number of points is judged.
        rates: What each point weighs and takes.
    """
    census = _Census(_inside(network.addresses, boundary), _inside(network.buildings, boundary), street_m)
    has_own_demand = ~np.isnan(with_customers(network, rates).column("demand"))
    messages = []
    if kind:
        chosen = kind
    elif has_own_demand.all():
        chosen = "length"
    else:
        chosen = next(each for each in _KINDS_BEST_FIRST if census.is_complete(each))
        messages.append(f"Demand is taken from {chosen}: the area has {census.facts}. --demand chooses otherwise.")
    messages += _own_demand_messages(network, rates)

    points = census.points(chosen)
    if chosen != "length" and points.empty:
        raise InputError(f"--demand {chosen}: the area has {census.facts}. Use --demand length to serve every street.")
    notes = []
    if not census.is_complete(chosen):
        notes.append(f"The {chosen} look incomplete ({census.facts}); streets with none are skipped.")
    unknown = np.full(len(points), np.nan)
    return Demand(
        kind=chosen,
        points=points,
        streets=points["street"].to_numpy(),
        amounts=rates.amounts(count=np.ones(len(points)), kilograms=unknown, seconds=unknown),
        reasons=np.full(len(points), "", object),
        messages=messages,
        notes=notes,
    )


def _own_demand_messages(network: StreetNetwork, rates: Rates) -> Iterator[str]:
    """Say how the streets' own figures are read."""
    has_demand = ~np.isnan(network.column("demand"))
    has_customers = np.zeros(len(has_demand), bool)
    if "customers" in network.segments:
        has_customers = ~np.isnan(network.column("customers"))
    if rates.collects:
        has_customers &= ~has_demand
    else:
        has_demand &= ~has_customers

    if has_demand.any():
        unit = "kilograms" if rates.collects else "a number of meters"
        segments = counted(int(has_demand.sum()), "segment")
        yield f"The streets' own demand is read as {unit}, on {segments}."
    if has_customers.any():
        customers = counted(round(network.column("customers")[has_customers].sum()), "customer")
        weight = f"{rates.kg_per_point:g} kg and " if rates.collects else ""
        yield f"The streets have {customers}, at {weight}{rates.seconds_per_point:g} s each."


def _inside(sites: gpd.GeoDataFrame, boundary: shapely.Geometry | None) -> gpd.GeoDataFrame:
    if boundary is None:
        return sites
    return sites[shapely.intersects(boundary, sites.geometry.to_numpy())]

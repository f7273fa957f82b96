"""Add up the work on each side of each segment.

Loads and times are whole numbers, so that every sum of them is exact. A load is in hundredths of a
kilogram, and a time is in ticks, which are tenths of a second.
"""

from dataclasses import dataclass, replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import BOTH, LEFT, NO_SEGMENT, RIGHT, Attachment, sides_to_serve
from arcgis_route.network.moves import ticks, travel_ticks
from arcgis_route.network.street_network import StreetNetwork

UNITS_PER_KG = 100

# The columns of an array of amounts. TIME is also the time's place in a leg's [cost, time].
LOAD = 0
TIME = 1

NO_ROW = -1
_SIDE_COUNT = len((BOTH, LEFT, RIGHT))


@dataclass(frozen=True)
class Rates:
    """What a point or a length of street weighs and takes, where the data has no figure of its own.

    Attributes:
        seconds_per_point: The seconds that it takes to read one meter or empty one bin.
        kg_per_point: The kilograms at one point.
        kg_per_km: The kilograms along a kilometre of street that is served by length, both sides together.
        service_kmh: The speed while serving, in kilometres an hour. A slower street keeps its own speed.
        collects: Whether anything is loaded. If so, a segment's own `demand` is in kilograms. If not,
            every load is 0, and that figure is a number of meters to read.
    """

    seconds_per_point: float
    kg_per_point: float = 0
    kg_per_km: float = 0
    service_kmh: float = np.inf
    collects: bool = False

    def amounts(self, count: Array, kilograms: Array, seconds: Array) -> Array:
        """Each point's LOAD, in hundredths of a kilogram, and its TIME, in ticks.

        Args:
            count: How many meters or bins each point stands for.
            kilograms: Each point's own weight in all. Where it is NaN, the usual one applies `count` times.
            seconds: Each point's own time in all. Where it is NaN, the usual one applies `count` times.
        """
        if self.collects:
            kilograms = np.where(np.isnan(kilograms), count * self.kg_per_point, kilograms)
        else:
            kilograms = np.zeros(len(count))
        seconds = np.where(np.isnan(seconds), count * self.seconds_per_point, seconds)
        return np.column_stack([_load_units(kilograms), ticks(seconds)])


@dataclass(frozen=True)
class Work:
    """What is to be done on the streets. It has a row for each segment, or each side of one, that needs a pass.

    The rows are sorted by segment and then by side. Every array but the last has an entry for each row.

    Attributes:
        segment: The segment's index in the network.
        side: BOTH if one pass serves the whole segment, and otherwise LEFT or RIGHT.
        load: What is picked up, in hundredths of a kilogram.
        time: The ticks, or tenths of a second, that it takes to go along the segment and serve it.
        points: How many points are served. It is 0 for work by length alone.
        row_of_point: For each of the Demand's points, the row that serves it, or NO_ROW if it is on no street.
    """

    segment: Array
    side: Array
    load: Array
    time: Array
    points: Array
    row_of_point: Array

    def __len__(self) -> int:
        return len(self.segment)


def with_customers(network: StreetNetwork, rates: Rates) -> StreetNetwork:
    """Turn the streets' own counts of customers into their demand. A street's own weight comes first."""
    if "customers" not in network.segments:
        return network
    demand = network.column("demand")
    customers = network.column("customers")
    if rates.collects:
        demand = np.where(np.isnan(demand), customers * rates.kg_per_point, demand)
    else:
        demand = np.where(np.isnan(customers), demand, customers)
    return replace(network, segments=network.segments.assign(demand=demand))


def length_work(network: StreetNetwork, is_street: Array, kind: str) -> Array:
    """Mark the segments that are work whether or not they have points.

    Args:
        network: The streets. A segment that has a `demand` of its own is work if that is above 0.
        is_street: Marks the segments whose class is to be served.
        kind: The Demand's kind. Only "length" makes work of the segments that have no demand of their own.
    """
    own_demand = network.column("demand")
    by_class = is_street if kind == "length" else False
    return np.where(np.isnan(own_demand), by_class, own_demand > 0)


def measure_work(
    network: StreetNetwork, by_length: Array, by_kerb: Array, points: Attachment, amounts: Array, rates: Rates
) -> Work:
    """Add up the load and the time of each pass, from its points and from its length.

    Args:
        network: The streets.
        by_length: Marks the segments that are work whether or not they have points.
        by_kerb: Marks the segments on which each side needs a pass of its own.
        points: Where the points lie along the streets.
        amounts: Each point's LOAD and TIME.
        rates: What a length of street weighs and takes.
    """
    is_placed = points.segment != NO_SEGMENT
    point_keys = _keys(points.segment, sides_to_serve(points, by_kerb))[is_placed]
    keys = np.union1d(point_keys, _length_keys(by_length, by_kerb)).astype(np.int64)
    segment, side = np.divmod(keys, _SIDE_COUNT)

    rows = np.searchsorted(keys, point_keys)
    row_of_point = np.full(len(is_placed), NO_ROW)
    row_of_point[is_placed] = rows
    point_count = np.bincount(rows, minlength=len(keys))
    load = np.bincount(rows, weights=amounts[is_placed, LOAD], minlength=len(keys)).astype(np.int64)
    time = np.bincount(rows, weights=amounts[is_placed, TIME], minlength=len(keys)).astype(np.int64)

    length_m = network.column("length_m")[segment]
    own_demand = network.column("demand")[segment]
    side_share = np.where(side == BOTH, 1.0, 0.5)
    share = np.where(by_length[segment], side_share, 0.0)  # each row's part of its segment's work by length
    if rates.collects:
        kilograms = np.where(np.isnan(own_demand), length_m / 1000 * rates.kg_per_km, own_demand)
        load += _load_units(share * kilograms)
        if "customers" in network.segments:
            time += ticks(share * np.nan_to_num(network.column("customers")[segment]) * rates.seconds_per_point)
    else:
        time += ticks(share * np.nan_to_num(own_demand) * rates.seconds_per_point)

    speed_kmh = np.minimum(network.column("speed_kmh")[segment], rates.service_kmh)
    time += travel_ticks(length_m, speed_kmh)
    return Work(segment, side, load, time, point_count, row_of_point)


def _keys(segment: Array, side: Array | int) -> Array:
    """One number for each pair of a segment and a side, which sorts as the rows of Work do."""
    return _SIDE_COUNT * segment + side


def _length_keys(by_length: Array, by_kerb: Array) -> Array:
    """The keys of the passes that the work by length calls for."""
    in_one_pass = np.flatnonzero(by_length & ~by_kerb)
    in_two_passes = np.flatnonzero(by_length & by_kerb)
    return np.concatenate([_keys(in_one_pass, BOTH), _keys(in_two_passes, LEFT), _keys(in_two_passes, RIGHT)])


def _load_units(kilograms: Array) -> Array:
    return np.round(kilograms * UNITS_PER_KG).astype(np.int64)

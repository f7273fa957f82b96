"""The work on each side of each segment."""

from dataclasses import dataclass

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.attach import BOTH, LEFT, NO_SEGMENT, RIGHT, Attachment
from arcgis_route.network.moves import ticks, travel_ticks
from arcgis_route.network.street_network import StreetNetwork

UNITS_PER_KG = 100  # loads are whole units, so that every sum of them is exact
LOAD, TIME = 0, 1  # TIME is also that of a leg's [cost, time]


@dataclass(frozen=True)
class Rates:
    seconds_per_point: float
    kg_per_point: float = 0
    kg_per_km: float = 0
    service_kmh: float = np.inf  # the street's own speed, if that is lower
    collects: bool = False  # a street's own demand is kilograms; otherwise it counts meters

    def amounts(self, count: Array, kilograms: Array, seconds: Array) -> Array:
        """Each point's LOAD and TIME. Where its own figure is NaN, the usual one applies `count` times."""
        kilograms = np.where(np.isnan(kilograms), count * self.kg_per_point, kilograms) * self.collects
        seconds = np.where(np.isnan(seconds), count * self.seconds_per_point, seconds)
        return np.column_stack([np.round(kilograms * UNITS_PER_KG).astype(np.int64), ticks(seconds)])


@dataclass(frozen=True)
class Work:
    """One row for each segment, or each kerb, that needs a visit. `time` includes going along it."""

    segment: Array
    side: Array
    load: Array
    time: Array
    points: Array
    row_of_point: Array  # -1 for a point that is on no street

    def __len__(self) -> int:
        return len(self.segment)


def length_work(network: StreetNetwork, is_street: Array, kind: str) -> Array:
    """The segments that are work whether or not they have points. A segment's own demand overrules its class."""
    demand = network.column("demand")
    return np.where(np.isnan(demand), is_street & (kind == "length"), demand > 0)


def measure_work(
    network: StreetNetwork, by_length: Array, by_kerb: Array, points: Attachment, amounts: Array, rates: Rates
) -> Work:
    """`by_length` and `by_kerb` mark segments. `amounts` has each point's LOAD and TIME."""
    is_placed = points.segment != NO_SEGMENT
    point_keys = (3 * points.segment + points.side * by_kerb[points.segment])[is_placed]
    whole = np.flatnonzero(by_length)
    length_keys = 3 * whole[:, None] + np.where(by_kerb[whole, None], (LEFT, RIGHT), BOTH)
    keys = np.union1d(point_keys, length_keys.ravel()).astype(np.int64)
    rows, row_of_point = np.searchsorted(keys, point_keys), np.full(len(is_placed), -1)
    row_of_point[is_placed] = rows
    segment, side = np.divmod(keys, 3)
    load, time = (np.bincount(rows, amounts[is_placed, which], len(keys)).astype(np.int64) for which in (LOAD, TIME))

    length, demand = network.column("length_m")[segment], network.column("demand")[segment]
    share = by_length[segment] / np.where(side == BOTH, 1, 2)
    if rates.collects:
        kilograms = np.where(np.isnan(demand), length / 1000 * rates.kg_per_km, demand)
        load += np.round(share * kilograms * UNITS_PER_KG).astype(np.int64)
    else:
        time += ticks(share * np.nan_to_num(demand) * rates.seconds_per_point)
    time += travel_ticks(length, np.minimum(network.column("speed_kmh")[segment], rates.service_kmh))
    return Work(segment, side, load, time, np.bincount(rows, minlength=len(keys)), row_of_point)

"""The work on each side of each segment."""

from dataclasses import dataclass

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.demand.attach import BOTH, LEFT, NO_SEGMENT, RIGHT, Attachment
from arcgis_route.network.moves import ticks, travel_ticks
from arcgis_route.network.street_network import StreetNetwork

UNITS_PER_KG = 100  # loads are whole units, so that every sum of them is exact


@dataclass(frozen=True)
class Rates:
    seconds_per_point: float
    kg_per_point: float = 0
    kg_per_km: float = 0
    service_kmh: float = np.inf  # the street's own speed, if that is lower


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


def measure_work(network: StreetNetwork, by_length: Array, points: Attachment, rates: Rates, by_kerb: bool) -> Work:
    """`by_length` marks the segments that are work whether or not they have points."""
    sides = (LEFT, RIGHT) if by_kerb else (BOTH,)
    is_placed = points.segment != NO_SEGMENT
    point_keys = (3 * points.segment + points.side * by_kerb)[is_placed]
    keys = np.union1d(point_keys, (3 * np.flatnonzero(by_length)[:, None] + sides).ravel()).astype(np.int64)
    row_of_point = np.full(len(is_placed), -1)
    row_of_point[is_placed] = np.searchsorted(keys, point_keys)
    segment, side = np.divmod(keys, 3)
    count = np.bincount(row_of_point[is_placed], minlength=len(keys))
    length = network.column("length_m")[segment]
    load = count * round(rates.kg_per_point * UNITS_PER_KG)
    load += np.round(by_length[segment] * length / 1000 * rates.kg_per_km / len(sides) * UNITS_PER_KG).astype(np.int64)
    moving = travel_ticks(length, np.minimum(network.column("speed_kmh")[segment], rates.service_kmh))
    return Work(segment, side, load, moving + ticks(count * rates.seconds_per_point), count, row_of_point)

"""The work's loads in every measure that limits a trip: volume, and the weight and volume of each stream."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.work import NO_ROW, UNITS_PER_KG, Work
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.prepare.bodies import Bodies
from arcgis_route.prepare.pricing import load_units

UNITS_PER_M3 = 10_000
_SMALLEST_TRUCK_SHARE = 5  # as for weight, streets are not cut to suit a truck under a fifth the size of the largest


class Measure(NamedTuple):
    stream: str | None  # None for all together
    is_volume: bool

    def amount_text(self, units: float) -> str:
        amount = f"{units / UNITS_PER_M3:,.2f} m3" if self.is_volume else f"{units / UNITS_PER_KG:,.0f} kg"
        return f"{amount} of {self.stream}" if self.stream else amount


@dataclass(frozen=True)
class Cargo:
    """Each array has a column for each stream, or just one if there are none. Volumes are of loose waste.

    Attributes:
        bodies: The trucks, and the streams.
        weights: A row for each point, in hundredths of a kilogram.
        volumes: A row for each point, in UNITS_PER_M3.
        shares: How the weight divides among the streams where work is by length.
    """

    bodies: Bodies
    weights: Array
    volumes: Array
    shares: Array

    @cached_property
    def measures(self) -> list[Measure]:
        """What the columns of `of_points`, `of_rows` and `capacities` mean."""
        bodies = self.bodies
        streams = bodies.streams if bodies.is_split else ()
        by_weight = [Measure(stream, is_volume=False) for stream in streams]
        by_volume = [Measure(stream, is_volume=True) for stream in (None, *streams)]
        return by_weight + by_volume if bodies.has_volume else by_weight

    @cached_property
    def of_points(self) -> Array:
        return self._measured(self.weights, self.volumes)

    def of_rows(self, work: Work) -> Array:
        """What a row weighs beyond its points is work by length."""
        rows = work.row_of_point[: len(self.weights)]  # any others are the markers of pull-outs
        is_placed = rows != NO_ROW
        weights = np.zeros((len(work), len(self.shares)), np.int64)
        volumes = np.zeros_like(weights)
        np.add.at(weights, rows[is_placed], self.weights[is_placed])
        np.add.at(volumes, rows[is_placed], self.volumes[is_placed])
        by_length = shared_out(work.load - weights.sum(axis=1), self.shares)
        return self._measured(weights + by_length, volumes + usual_volumes(by_length, self.bodies))

    @cached_property
    def capacities(self) -> Array:
        """A row for each type of truck. It has 0 for a stream that it has no compartment for."""
        types = range(len(self.bodies.types))
        return np.array([[self._capacity(kind, measure) for measure in self.measures] for kind in types], np.int64)

    @property
    def has_specialists(self) -> bool:
        """Whether some truck has no compartment for some stream."""
        return bool((self.capacities == 0).any())

    def carriers(self, measured: Array) -> Array:
        """For each row of amounts, a number that it shares with those that the same trucks can carry."""
        lacks_a_compartment = (measured > 0) @ (self.capacities == 0).T
        return np.unique(lacks_a_compartment, axis=0, return_inverse=True)[1]

    def fullness(self, measured: Array) -> Array:
        """For each row of amounts, how much of the smallest truck it fills, in the measure that fills it most."""
        largest = np.where(self.capacities < UNLIMITED, self.capacities, 0).max(axis=0)
        smallest = np.where(self.capacities > 0, self.capacities, UNLIMITED).min(axis=0)
        return (measured / np.maximum(smallest, largest // _SMALLEST_TRUCK_SHARE)).max(axis=1)

    def _capacity(self, kind: int, measure: Measure) -> int:
        body = self.bodies.types[kind]
        volume = body.volume
        if measure.stream is not None:
            compartment = body.compartment(measure.stream)
            if compartment is None:
                return 0
            if not measure.is_volume:
                return load_units(compartment.capacity) if compartment.capacity else UNLIMITED
            volume = compartment.volume
        return math.floor(round(volume * body.compaction * UNITS_PER_M3, 6)) if volume else UNLIMITED

    def _measured(self, weights: Array, volumes: Array) -> Array:
        columns = []
        for stream, is_volume in self.measures:
            amounts = volumes if is_volume else weights
            columns.append(amounts.sum(axis=1) if stream is None else amounts[:, self.bodies.streams.index(stream)])
        return np.column_stack(columns)


def shared_out(totals: Array, shares: Array) -> Array:
    """Divide whole numbers by shares, which are one row for all or a row for each, so that the parts add up."""
    running = np.rint(totals[:, None] * np.cumsum(shares, axis=-1)).astype(np.int64)
    return np.diff(running, prepend=0, axis=1)


def usual_volumes(weights: Array, bodies: Bodies) -> Array:
    densities = np.array([bodies.density(stream) for stream in bodies.streams or [""]])
    return np.rint(weights / UNITS_PER_KG / densities * UNITS_PER_M3).astype(np.int64)


def bulk(work: Work, amounts: Array, cargo: Cargo | None, capacity: int, most_stops: int | None) -> tuple[Work, Array]:
    """The work and the points' amounts, with each load raised to what would fill a truck as much by weight.

    Streets are cut and joined by these, so that a piece suits a truck in every measure.
    """
    if cargo is None and most_stops is None:
        return work, amounts
    point_loads = amounts[:, 0].astype(float)
    row_loads = work.load.astype(float)
    is_placed = work.row_of_point != NO_ROW

    def of_own_points(values: Array) -> Array:
        return np.bincount(work.row_of_point[is_placed], values[is_placed], len(work))

    if cargo:
        fullness = cargo.fullness(cargo.of_points)
        point_loads[: len(fullness)] = np.maximum(point_loads[: len(fullness)], fullness * capacity)
        row_loads = np.maximum(row_loads, cargo.fullness(cargo.of_rows(work)) * capacity)
    if most_stops:
        point_loads = np.maximum(point_loads, capacity / most_stops)
    raised = np.column_stack([point_loads, amounts[:, 1]])
    return replace(work, load=np.maximum(row_loads, of_own_points(point_loads))), raised

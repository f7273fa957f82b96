"""Petals and flowers (3.3, 4.2).

A ray from the depot sweeps up tasks until a truck is full, which makes a petal. Petals that go once round the depot
make a flower.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.papers.ribeiro.room import TOLERANCE, Room
from arcgis_route.solvers.papers.ribeiro.router import Petal

_WASTE_DECIMALS = 6  # so that rounding errors break no ties


class Span(NamedTuple):
    """A petal, as a slice of a sweep."""

    first: int
    end: int
    vehicle: int
    waste: float  # the capacity that it leaves unused
    waste_cost: float  # that capacity's share of the truck's fixed cost


class Sweep:
    """Some `tasks`, or all, in order round the depot. They are listed twice, so that a petal may pass the first."""

    def __init__(self, room: Room, tasks: Collection[int] | None = None) -> None:
        order = room.order
        if tasks is not None:
            order = order[np.isin(order, list(tasks))]
        self.size = len(order)
        self._vehicles = room.vehicles
        self._order = np.tile(order, 2).tolist()
        self._loads = _sums_before(room.load_shares[:, self._order])
        self._times = _sums_before(room.time_shares[:, self._order])

    def petal(self, span: Span) -> Petal:
        return Petal(frozenset(self._order[span.first : span.end]), span.vehicle)

    def spans(self, first: int, limit: int) -> Iterator[Span]:
        """Each truck's longest petal from `first` up to `limit`, if it has any, priced by equations I to III."""
        for kind, vehicle in enumerate(self._vehicles):
            loads = self._loads[kind]
            times = self._times[kind]
            end = min(_end_when_full(loads, first), _end_when_full(times, first), limit)
            if end > first:
                filled = max(loads[end] - loads[first], times[end] - times[first])
                waste = round(vehicle.capacity * (1 - filled), _WASTE_DECIMALS)
                yield Span(first, end, kind, waste, vehicle.fixed / vehicle.capacity * waste)

    def best_span(self, first: int, limit: int, used: Counter[int]) -> Span:
        """The petal with the least waste cost, among the types of truck that are not all `used`."""

        def rank(span: Span) -> tuple[bool, float, int]:
            is_used_up = used[span.vehicle] >= self._vehicles[span.vehicle].available
            return is_used_up, span.waste_cost, -span.end

        return min(self.spans(first, limit), key=rank)

    def flowers(self, used: Counter[int]) -> list[list[Span]]:
        """A flower from each starting task (Figure 8). `used` counts the trucks of each type that are taken."""
        return [self._flower(start, used.copy()) for start in range(self.size)]

    def _flower(self, start: int, used: Counter[int]) -> list[Span]:
        flower = []
        first = start
        while first < start + self.size:
            span = self.best_span(first, start + self.size, used)
            flower.append(span)
            used[span.vehicle] += 1
            first = span.end
        return flower

    def fixed_cost(self, flower: list[Span]) -> int:
        return sum(self._vehicles[span.vehicle].fixed for span in flower)


def _sums_before(shares: Array) -> list[list[float]]:
    """For each type of truck and each position in the sweep, the sum of the shares before it."""
    return np.hstack([np.zeros((len(shares), 1)), np.cumsum(shares, axis=1)]).tolist()


def _end_when_full(sums: list[float], first: int) -> int:
    return bisect_right(sums, sums[first] + 1 + TOLERANCE, first) - 1

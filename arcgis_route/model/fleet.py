"""The vehicles, and the limits on their routes."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

UNLIMITED = 1 << 60


class Vehicle(NamedTuple):
    """One type. Its price is linear in a route's cost and time."""

    capacity: int
    fixed: int = 0
    cost_weight: float = 1
    time_weight: float = 0
    available: int = UNLIMITED

    def price(self, cost: Any, time: Any) -> Any:
        return self.fixed + self.cost_weight * cost + self.time_weight * time


@dataclass(frozen=True)
class Fleet:
    capacity: int = UNLIMITED  # with `mix`, that of the largest
    shift: int = UNLIMITED
    most_routes: int | None = None
    route_cost: int = 0
    fewest: bool = False  # first find the fewest routes that keep to the limits
    even: bool = False  # use every route, and prefer similar durations
    longest_over_mean: float | None = None  # with `even`: a ceiling that ranks above cost
    connected: bool = False  # each route's tasks hang together by the problem's `borders`
    mix: tuple[Vehicle, ...] = ()  # the types to choose from

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        return self.mix or (Vehicle(self.capacity, self.route_cost),)

    @property
    def route_limit(self) -> int:
        return min(self.most_routes or UNLIMITED, sum(vehicle.available for vehicle in self.vehicles))

    @property
    def total_capacity(self) -> int:
        """Of the largest vehicles that can be out at once."""
        total, left = 0, self.route_limit
        for vehicle in sorted(self.vehicles, reverse=True):
            total, left = total + vehicle.capacity * min(vehicle.available, left), max(left - vehicle.available, 0)
        return total

    def without(self, taken: Iterable[int]) -> "Fleet":
        """What is left once a vehicle of each of these types is in use."""
        counts = Counter(taken)
        mix = (vehicle._replace(available=vehicle.available - counts[kind]) for kind, vehicle in enumerate(self.mix))
        return replace(self, mix=tuple(mix))

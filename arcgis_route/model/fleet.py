"""The vehicles, and the limits on their routes."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, overload

from arcgis_route.base.arrays import Array
from arcgis_route.model.graph import Graph

UNLIMITED = 1 << 60


class Vehicle(NamedTuple):
    """One type of vehicle.

    Attributes:
        capacity: The most load that it carries on one trip.
        fixed: The price of sending one out, however short its route.
        cost_weight: The price of each unit of its route's cost.
        time_weight: The price of each unit of its route's time.
        available: How many there are.
        start: The place where its routes begin, if not the problem's.
        end: The place where they end, if not the problem's.
        graph: The problem's places with only the edges that it may use, if there are others.
        more_capacities: For each column of `Problem.more_loads`, the most on one trip. Empty if there are no limits.
        day_limits: For each column of `Problem.tallies`, the most on one route. Empty if there are no limits.
        opens: The time when it may leave.
        closes: The time when it must be home.
    """

    capacity: int
    fixed: int = 0
    cost_weight: float = 1
    time_weight: float = 0
    available: int = UNLIMITED
    start: int | None = None
    end: int | None = None
    graph: Graph | None = None
    more_capacities: tuple[int, ...] = ()
    day_limits: tuple[int, ...] = ()
    opens: int = 0
    closes: int = UNLIMITED

    @overload
    def price(self, cost: float, time: float) -> float: ...
    @overload
    def price(self, cost: Array, time: Array | float) -> Array: ...
    def price(self, cost: Array | float, time: Array | float) -> Array | float:
        """What a route of this cost and time adds to a solution's cost. Arrays give the price of each route."""
        return self.fixed + self.cost_weight * cost + self.time_weight * time


@dataclass(frozen=True)
class Fleet:
    """What routes may be, and what is asked of them besides a low cost.

    Attributes:
        capacity: The most load on one trip. With `mix`, it is that of the largest vehicle.
        shift: The most time that a route may take.
        most_routes: How many routes there may be, or None for any number.
        route_cost: What each route costs on top of its travel. With `mix`, each vehicle's `fixed` takes its place.
        fewest: Whether to find first the fewest routes that keep to the limits, and only then the cheapest.
        even: Whether to use every route, and to prefer routes of similar times.
        longest_over_mean: With `even`, a ceiling on the longest route's time over the mean. It ranks above cost.
        connected: Whether each route's tasks must hang together by the problem's `borders`.
        mix: The types of vehicle to choose from. It is empty if all are alike.
    """

    capacity: int = UNLIMITED
    shift: int = UNLIMITED
    most_routes: int | None = None
    route_cost: int = 0
    fewest: bool = False
    even: bool = False
    longest_over_mean: float | None = None
    connected: bool = False
    mix: tuple[Vehicle, ...] = ()

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """The types of vehicle, of which there is always at least one. `Route.vehicle` is an index into them."""
        return self.mix or (Vehicle(self.capacity, self.route_cost),)

    @cached_property
    def has_own_bases(self) -> bool:
        """Whether any type of vehicle has a depot or streets of its own."""
        return any((vehicle.start, vehicle.end, vehicle.graph) != (None, None, None) for vehicle in self.mix)

    @property
    def route_limit(self) -> int:
        """How many routes there may be, given the vehicles that are available too."""
        available = sum(vehicle.available for vehicle in self.vehicles)
        return min(self.most_routes or UNLIMITED, available)

    @property
    def total_capacity(self) -> int:
        """The capacity of the largest vehicles that can be out at once."""
        total = 0
        routes_left = self.route_limit
        for vehicle in sorted(self.vehicles, key=lambda each: -each.capacity):
            total += vehicle.capacity * min(vehicle.available, routes_left)
            routes_left = max(routes_left - vehicle.available, 0)
        return total

    def without(self, taken: Iterable[int]) -> "Fleet":
        """What is left once a vehicle of each of these types is in use."""
        counts = Counter(taken)
        mix = (vehicle._replace(available=vehicle.available - counts[kind]) for kind, vehicle in enumerate(self.mix))
        return replace(self, mix=tuple(mix))

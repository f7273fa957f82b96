"""A fleet's money as the search's costs.

Travel is costed at the fleet's mean rates for time and distance. Any truck's own rates are then a
weighted sum of a route's cost and its time, so one pair of matrices serves all trucks.
"""

import math
from dataclasses import dataclass
from statistics import fmean

from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.inputs.fleet_file import Truck
from arcgis_route.model.fleet import UNLIMITED, Vehicle
from arcgis_route.network.moves import BY_TIME, TICKS_PER_S, Tariff

_TICKS_PER_HOUR = 3600 * TICKS_PER_S
_USUAL_METRES_PER_TICK = 30_000 / _TICKS_PER_HOUR  # keeps cost near time, so that turn penalties keep their weight
_LEAST_WEIGHT = 0.2  # or a truck that is free to drive would take no notice of them
_DEAREST_TRUCK = 1 << 48  # so that sums of fixed costs cannot overflow
_HOURS_PER_TRUCK = 100  # what a truck is worth where only fixed costs are given


def load_units(kilograms: float) -> int:
    return math.floor(round(kilograms * UNITS_PER_KG, 6))


@dataclass(frozen=True)
class Pricing:
    tariff: Tariff = BY_TIME
    cost_unit: float = TICKS_PER_S  # the search's cost of one second, or with a fleet, of one unit of money
    mix: tuple[Vehicle, ...] = ()

    @classmethod
    def of(cls, trucks: tuple[Truck, ...], break_s: float, days: int) -> "Pricing":
        """Each truck can be out once on each of the days."""
        per_tick = fmean(truck.cost_per_hour for truck in trucks) / _TICKS_PER_HOUR
        per_metre = fmean(truck.cost_per_km for truck in trucks) / 1000
        money = per_tick + per_metre * _USUAL_METRES_PER_TICK  # what one unit of the search's cost is worth
        if money:
            tariff = Tariff(per_tick / money, per_metre / money)
        else:
            tariff = BY_TIME
            money = (fmean(truck.fixed_cost for truck in trucks) or 1) / _HOURS_PER_TRUCK / _TICKS_PER_HOUR

        def vehicle(truck: Truck) -> Vehicle:
            hourly = truck.cost_per_hour / _TICKS_PER_HOUR / money
            if per_metre:
                cost_weight = max(truck.cost_per_km / 1000 / per_metre, _LEAST_WEIGHT)
                time_weight = hourly - cost_weight * tariff.per_tick
            else:
                cost_weight = max(hourly, _LEAST_WEIGHT) if per_tick else 1
                time_weight = 0
            return Vehicle(
                capacity=load_units(truck.capacity),
                fixed=min(round(truck.cost(0, break_s) / money), _DEAREST_TRUCK),
                cost_weight=cost_weight,
                time_weight=time_weight,
                available=min(truck.available * days, UNLIMITED) if truck.available else UNLIMITED,
            )

        return cls(tariff, 1 / money, tuple(map(vehicle, trucks)))

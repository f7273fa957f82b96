"""Turn a fleet-mix file into a Problem, and its Solution back into the file's own numbers."""

import math
import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.instances.answers import FleetAnswer, FleetRoute
from arcgis_route.instances.fleet_mix_file import VehicleType, read_fleet_mix_file
from arcgis_route.instances.lines import read_lines
from arcgis_route.instances.points import point_modes
from arcgis_route.model.fleet import Fleet, Vehicle
from arcgis_route.model.plane import Plane
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution

_SPAN = 100_000  # what the instance's width becomes, in whole units of cost
_LARGEST_FIXED_COST = 1 << 48  # so that the search's sums fit in 64 bits
_DEPOT = 0


def is_fleet_file(path: Path) -> bool:
    """Whether the file starts with a bare number, as a fleet-mix file does and an arc-routing file does not."""
    first_line = next((line for line in read_lines(path) if line), "")
    return re.fullmatch("[0-9]+", first_line) is not None


class FleetInstance:
    """A fleet-mix file and its `problem`.

    Each site's id is its place. Each customer is a task with one mode, and task 0 is customer 1.
    Distances are scaled up and rounded: `cost_unit` of the Problem's units of cost make one of the file's.

    Args:
        path: The file.
        vehicles: The most routes that there may be, of all types together, or None for no limit.
    """

    def __init__(self, path: Path, vehicles: int | None = None) -> None:
        file = read_fleet_mix_file(path)
        self._file = file
        # For each vehicle of the Problem's mix, the index of its type in the file.
        self._type_of_vehicle = [index for index, each in enumerate(file.types) if each.available]

        width = np.ptp(file.xy, axis=0).max() or 1
        scale = _SPAN / width
        least_unit_cost = min(each.unit_cost for each in file.types)
        self.cost_unit = float(scale / least_unit_cost)
        mix = tuple(self._vehicle(file.types[index], least_unit_cost) for index in self._type_of_vehicle)
        fleet = Fleet(max(vehicle.capacity for vehicle in mix), most_routes=vehicles, mix=mix)
        _check_demand_fits(path, file.demands, fleet)

        plane = Plane(file.xy * scale)
        modes = point_modes(np.arange(len(file.demands)) + 1)
        depot_last = np.roll(file.xy, -1, axis=0)
        self.problem = Problem(plane, modes, file.demands, fleet, start=_DEPOT, end=_DEPOT, positions=depot_last)

    def answer(self, solution: Solution) -> FleetAnswer:
        """The solution as each route's vehicle and customers. Its cost is by true distances, not rounded ones."""
        routes = []
        cost = 0.0
        for route in solution.routes:
            type_index = self._type_of_vehicle[route.vehicle]
            customers = (route.modes + 1).tolist()
            cost += self._true_cost(self._file.types[type_index], customers)
            routes.append(FleetRoute(vehicle=type_index, stops=customers))
        return {"cost": round(cost, 4), "lower_bound": None, "routes": routes}

    def _vehicle(self, vehicle_type: VehicleType, least_unit_cost: float) -> Vehicle:
        return Vehicle(
            capacity=vehicle_type.capacity,
            fixed=min(round(vehicle_type.fixed_cost * self.cost_unit), _LARGEST_FIXED_COST),
            cost_weight=vehicle_type.unit_cost / least_unit_cost,
            time_weight=0,
            available=vehicle_type.available,
        )

    def _true_cost(self, vehicle_type: VehicleType, customers: list[int]) -> float:
        sites = self._file.xy[[_DEPOT, *customers, _DEPOT]]
        length = sum(math.dist(site, following) for site, following in pairwise(sites))
        return vehicle_type.fixed_cost + vehicle_type.unit_cost * length


def _check_demand_fits(path: Path, demands: Array, fleet: Fleet) -> None:
    if demands.max() > fleet.capacity:
        raise NoPlanError(
            f"{path}: customer {demands.argmax() + 1} has a demand of {demands.max():,}, and the largest vehicle "
            f"holds {fleet.capacity:,}. Split the customer, or raise the capacity."
        )
    if demands.sum() > fleet.total_capacity:
        raise NoPlanError(
            f"A demand of {demands.sum():,}, and the vehicles hold {fleet.total_capacity:,} in all. "
            "Allow more vehicles."
        )

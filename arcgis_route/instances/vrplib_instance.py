"""Turn a VRPLIB file into a Problem, and its Solution back into the file's own numbers."""

from pathlib import Path

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.instances.answers import FleetAnswer, FleetRoute
from arcgis_route.instances.points import check_extent, point_modes
from arcgis_route.instances.vrplib_file import Truck, VrplibFile, read_vrplib_file
from arcgis_route.model.clock import WINDOW, Clock
from arcgis_route.model.fleet import UNLIMITED, Fleet, Vehicle
from arcgis_route.model.plane import Plane
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution

SCALE = 1000  # distances, times and loads are multiplied by this, and rounded


class VrplibInstance:
    """A VRPLIB file and its `problem`. Each site's number is its place, and vehicles that are alike are one type.

    Args:
        path: The file.
        vehicles: The most routes that there may be, or None for as many as the file has vehicles.
    """

    cost_unit = 1.0  # the published costs are scaled too

    def __init__(self, path: Path, vehicles: int | None = None) -> None:
        file = read_vrplib_file(path)
        self.file = file
        self._numbers: dict[Truck, list[int]] = {}  # of the file's vehicles of each type
        for number, truck in enumerate(file.trucks):
            self._numbers.setdefault(truck, []).append(number)

        customers = np.arange(file.depot_count, len(file.xy))
        check_extent(path, file.xy * SCALE, file.service_times * SCALE)
        mix = tuple(_vehicle(file, truck, len(numbers)) for truck, numbers in self._numbers.items())
        shift = int(min(file.longest_day * SCALE, UNLIMITED))
        loads = _scaled(file.demands[customers])
        allowed = np.array(
            [
                [site in truck.customers for site in customers.tolist()]
                if truck.customers is not None
                else [True] * len(customers)
                for truck in self._numbers
            ]
        )
        holds = loads <= np.array([vehicle.capacity for vehicle in mix])[:, None]
        if not (allowed & holds).any(axis=0).all():
            site = customers[np.argmin((allowed & holds).any(axis=0))] + 1
            raise NoPlanError(f"{path}: no vehicle both may serve site {site} and holds its demand. Add one that does.")

        self.problem = Problem(
            graph=Plane(file.xy * SCALE),
            modes=point_modes(customers, _scaled(file.service_times[customers])),
            loads=loads,
            fleet=Fleet(max(vehicle.capacity for vehicle in mix), shift, most_routes=vehicles, mix=mix),
            start=0,
            end=0,
            positions=file.xy[np.append(customers, 0)],
            clock=_clock(file, customers),
            allowed=None if allowed.all() else allowed,
        )

    def answer(self, solution: Solution) -> FleetAnswer:
        """The solution as each route's vehicle and customers."""
        idle = [iter(numbers) for numbers in self._numbers.values()]
        routes = [
            FleetRoute(vehicle=next(idle[route.vehicle]), stops=(route.modes + self.file.depot_count).tolist())
            for route in solution.routes
        ]
        return {"cost": solution.cost, "lower_bound": None, "routes": routes}


def _scaled(amounts: Array) -> Array:
    return np.rint(amounts * SCALE).astype(np.int64)


def _vehicle(file: VrplibFile, truck: Truck, count: int) -> Vehicle:
    vehicle = Vehicle(max(round(truck.capacity * SCALE), 1), available=count)
    if truck.depot:
        vehicle = vehicle._replace(start=truck.depot, end=truck.depot)
    if file.windows is not None:
        opens, closes = _scaled(file.windows[truck.depot]).tolist()
        vehicle = vehicle._replace(opens=opens, closes=closes)
    return vehicle


def _clock(file: VrplibFile, customers: Array) -> Clock | None:
    if file.windows is None:
        return None
    windows = np.zeros(len(customers), WINDOW)
    windows["task"] = np.arange(len(customers))
    windows["earliest"], windows["latest"] = _scaled(file.windows[customers]).T
    return Clock(windows, may_start_late=True)

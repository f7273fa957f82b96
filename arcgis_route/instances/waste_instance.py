"""Turn a waste-collection file into a Problem, and its Solution back into the file's own numbers."""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.instances.answers import WasteAnswer, WasteRoute
from arcgis_route.instances.points import check_extent, point_modes
from arcgis_route.instances.waste_file import Site, WasteFile, read_waste_file
from arcgis_route.model.clock import WINDOW, Break, Clock
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import Fleet, Vehicle
from arcgis_route.model.plane import Grid
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.model.timetable import DUMP, TASK

_TICKS_PER_S = 100
_LOAD_UNITS = 1000  # in one of the file's
_FEET_PER_MILE = 5280
_LUNCH_FROM_S = 11 * 3600
_LUNCH_UNTIL_S = 12 * 3600


class WasteInstance:
    """A waste-collection file and its `problem`.

    The places are the customers, then the dumps, and last the depot. A leg costs its time, as the speed never varies.

    Args:
        path: The file.
        vehicles: The most routes that there may be, or None for no limit.
    """

    def __init__(self, path: Path, vehicles: int | None = None) -> None:
        file = read_waste_file(path)
        self._file = file
        self.cost_unit = _TICKS_PER_S * 3600 / file.miles_per_hour
        sites = [*file.customers, *file.dumps, file.depot]
        xy = np.array([(site.x_ft, site.y_ft) for site in sites]) * self.cost_unit / _FEET_PER_MILE
        check_extent(path, xy, _service_times(sites))
        for site in file.customers:
            if site.load > min(file.capacity, file.day_load):
                raise NoPlanError(f"{path}: stop {site.id} has more than a truck may carry. Split it.")

        customers = np.arange(len(file.customers))
        loads = np.array([math.ceil(round(site.load * _LOAD_UNITS, 6)) for site in file.customers])
        truck = Vehicle(
            capacity=int(round(file.capacity * _LOAD_UNITS, 6)),
            day_limits=(int(round(file.day_load * _LOAD_UNITS, 6)), file.day_stops),
            opens=file.depot.earliest_s * _TICKS_PER_S,
            closes=file.depot.latest_s * _TICKS_PER_S,
        )
        hours = np.array([(site.earliest_s, site.latest_s) for site in file.dumps]) * _TICKS_PER_S
        self.problem = Problem(
            graph=Grid(xy),
            modes=point_modes(customers, _service_times(file.customers)),
            loads=loads,
            fleet=Fleet(truck.capacity, most_routes=vehicles, mix=(truck,)),
            start=len(sites) - 1,
            end=len(sites) - 1,
            dumps=Dumps(len(customers) + np.arange(len(file.dumps)), 0, _service_times(file.dumps), hours),
            positions=xy[np.append(customers, -1)],
            clock=_clock(file),
            tallies=np.column_stack([loads, np.ones_like(loads)]),
        )

    def answer(self, solution: Solution) -> WasteAnswer:
        """The solution as each route's stops and its lunch. The cost is by true distances, not rounded ones."""
        file = self._file
        routes = []
        feet = 0.0
        for route in solution.routes:
            sites = []
            for call in solution.timetable(route).calls:
                if call.kind is TASK:
                    sites.append(file.customers[route.modes[call.index]])
                elif call.kind is DUMP:
                    sites.append(file.dumps[call.index])
            legs = pairwise([file.depot, *sites, file.depot])
            feet += sum(abs(one.x_ft - other.x_ft) + abs(one.y_ft - other.y_ft) for one, other in legs)
            written = WasteRoute(stops=[site.id for site in sites])
            if route.break_leg >= 0:
                written["stops"].insert(route.break_leg, "lunch")
            routes.append(written)
        return {"cost": round(feet / _FEET_PER_MILE, 4), "lower_bound": None, "routes": routes}


def _service_times(sites: list[Site]) -> Array:
    return np.array([math.ceil(site.service_s * _TICKS_PER_S) for site in sites])


def _clock(file: WasteFile) -> Clock:
    """A window that holds the depot's whole day is no window."""
    windows = [
        (task, site.earliest_s * _TICKS_PER_S, site.latest_s * _TICKS_PER_S)
        for task, site in enumerate(file.customers)
        if site.earliest_s > file.depot.earliest_s or site.latest_s < file.depot.latest_s
    ]
    lunch = Break(math.ceil(file.lunch_s * _TICKS_PER_S), _LUNCH_FROM_S * _TICKS_PER_S, _LUNCH_UNTIL_S * _TICKS_PER_S)
    return Clock(np.array(windows, WINDOW), lunch)

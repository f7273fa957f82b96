"""Golden, Assad, Levy and Gheysens' fleet-mix format as a Problem, and a Solution in the file's own numbers.

It has the number of customers; `id x y demand` for the depot and for each; the number of vehicle types;
and for each `capacity fixed_cost unit_cost least most`.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.instances.lines import line_error, read_lines
from arcgis_route.model.fleet import Fleet, Vehicle
from arcgis_route.model.plane import Plane
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Solution

_SPAN = 100_000  # what the instance's width becomes, in whole units of cost
_NUMBER = re.compile(r"[-+]?(\d{1,12}(\.\d*)?|\.\d+)")


def is_fleet_file(path: Path) -> bool:
    return bool(re.fullmatch("[0-9]+", next(filter(None, read_lines(path)), "")))


class _Rows:
    def __init__(self, path: Path) -> None:
        self._path, self.line = path, 0
        self._left: Iterator[tuple[int, str]] = (
            (n, text) for n, text in enumerate(read_lines(path), 1) if text.strip("\x1a")
        )

    def take(self, layout: str, signed: str = "", fractional: str = "") -> list[float]:
        self.line, text = next(self._left, (self.line, ""))
        if not text:
            raise line_error(self._path, self.line, f"the file ends before a row of `{layout}`. Is it cut short?")
        names, cells = layout.split(), text.split()
        if len(cells) != len(names) or not all(map(_NUMBER.fullmatch, cells)):
            raise line_error(self._path, self.line, f"{text[:40]!r} must be the numbers `{layout}`.")
        for name, value in zip(names, map(float, cells), strict=True):
            if name not in signed.split() and (value < 0 or (value % 1 and name not in fractional.split())):
                kind = "number" if name in fractional.split() else "whole number"
                raise line_error(self._path, self.line, f"{name} must be a {kind} from 0 up, not {value:g}.")
        return list(map(float, cells))

    def expect(self, is_true: object, cause: str) -> None:
        if not is_true:
            raise line_error(self._path, self.line, cause)

    def finish(self) -> None:
        self.line, text = next(self._left, (self.line, ""))
        self.expect(not text, "there are more rows than the counts above promise. Correct the counts.")


def _read(path: Path) -> tuple[Array, Array]:
    rows, sites, types = _Rows(path), [], []
    rows.expect(count := int(rows.take("customers")[0]), "there must be at least one customer.")
    for number in range(count + 1):
        sites.append(rows.take("id x y demand", signed="x y"))
        rows.expect(sites[-1][0] == number, f"this should be site {number}: they count from 0, the depot.")
    rows.expect(count := int(rows.take("types")[0]), "there must be at least one type of vehicle.")
    for _ in range(count):
        types.append(row := rows.take("capacity fixed_cost unit_cost least most", fractional="fixed_cost unit_cost"))
        rows.expect(row[0] and row[2], "a vehicle's capacity and unit cost must be above 0.")
        rows.expect(not row[3], "a least number of vehicles is not supported. Set it to 0.")
    rows.finish()
    rows.expect(any(row[4] for row in types), "no vehicle is available. Raise the last number of a type.")
    return np.array(sites), np.array(types)


class FleetInstance:
    def __init__(self, path: Path, vehicles: int | None = None) -> None:
        sites, self._types = _read(path)
        self._xy, loads = sites[:, 1:3], sites[1:, 3].astype(np.int64)
        self._kinds = np.flatnonzero(self._types[:, 4])
        scale, least_rate = _SPAN / (np.ptp(self._xy, axis=0).max() or 1), self._types[:, 2].min()
        self.cost_unit = float(scale / least_rate)
        mix = tuple(
            Vehicle(int(capacity), min(round(fixed * self.cost_unit), 1 << 48), rate / least_rate, 0, int(most))
            for capacity, fixed, rate, _, most in self._types[self._kinds].tolist()
        )
        fleet = Fleet(max(vehicle.capacity for vehicle in mix), most_routes=vehicles, mix=mix)
        if loads.max() > fleet.capacity:
            raise NoPlanError(
                f"{path}: customer {loads.argmax() + 1} has a demand of {loads.max():,}, and the largest vehicle "
                f"holds {fleet.capacity:,}. Split the customer, or raise the capacity."
            )
        if loads.sum() > (room := fleet.total_capacity):
            raise NoPlanError(
                f"A demand of {loads.sum():,}, and the vehicles hold {room:,} in all. Allow more vehicles."
            )
        modes = np.zeros(len(loads), MODE)
        modes["task"] = np.arange(len(loads))
        modes["entry"] = modes["exit"] = modes["task"] + 1
        self.problem = Problem(Plane(self._xy * scale), modes, loads, fleet, 0, 0, positions=np.roll(self._xy, -1, 0))

    def answer(self, solution: Solution) -> dict[str, Any]:
        """The cost is in true distances, which the search had rounded."""
        routes, cost = [], 0.0
        for route in solution.routes:
            kind, stops = int(self._kinds[route.vehicle]), (route.modes + 1).tolist()
            path = self._xy[[0, *stops, 0]]
            cost += self._types[kind, 1] + self._types[kind, 2] * sum(map(math.dist, path, path[1:]))
            routes.append({"vehicle": kind, "stops": stops})
        return {"cost": round(float(cost), 4), "lower_bound": None, "routes": routes}

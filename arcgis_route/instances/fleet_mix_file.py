"""Read Golden, Assad, Levy and Gheysens' fleet-mix format.

It has the number of customers; `id x y demand` for the depot and for each customer; the number of
vehicle types; and `capacity fixed_cost unit_cost least most` for each type.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.instances.lines import END_OF_FILE, line_error, read_lines

_NUMBER = re.compile(r"[-+]?(\d{1,12}(\.\d*)?|\.\d+)")

# Every other number is whole, and from 0 up.
_COORDINATES = ("x", "y")
_COSTS = ("fixed_cost", "unit_cost")


class VehicleType(NamedTuple):
    capacity: int
    fixed_cost: float  # for each route
    unit_cost: float  # for each unit of distance
    available: int


class FleetMixFile(NamedTuple):
    """A fleet-mix instance, read and checked."""

    xy: Array  # each site's position by its id: the depot is 0, and the customers follow
    demands: Array  # each customer's demand, without the depot's
    types: list[VehicleType]  # in the file's order, with those of which none is available


def read_fleet_mix_file(path: Path) -> FleetMixFile:
    """Read an instance. A fault in it raises an InputError that names the line."""
    rows = _Rows(path)
    customer_count = _read_count(rows, "customers", "there must be at least one customer.")
    sites = [_read_site(rows, number) for number in range(customer_count + 1)]
    type_count = _read_count(rows, "types", "there must be at least one type of vehicle.")
    types = [_read_type(rows) for _ in range(type_count)]
    if rows.next_text():
        raise rows.error("there are more rows than the counts above promise. Correct the counts.")
    if not any(vehicle_type.available for vehicle_type in types):
        raise rows.error("no vehicle is available. Raise the last number of a type.")
    xy = np.array([(site["x"], site["y"]) for site in sites])
    demands = np.array([site["demand"] for site in sites[1:]], np.int64)
    return FleetMixFile(xy, demands, types)


class _Rows:
    """Hands out the lines that are not blank, and remembers the last one's number for errors."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._line = 0
        self._left = enumerate(read_lines(path), 1)

    def next_text(self) -> str:
        """The next row, or "" at the end of the file."""
        for line, text in self._left:
            if text.strip(END_OF_FILE):
                self._line = line
                return text
        return ""

    def next_numbers(self, layout: str) -> dict[str, float]:
        """The next row's numbers by name. `layout` lists the names, parted by spaces."""
        text = self.next_text()
        if not text:
            raise self.error(f"the file ends before a row of `{layout}`. Is it cut short?")
        names = layout.split()
        cells = text.split()
        if len(cells) != len(names) or not all(map(_NUMBER.fullmatch, cells)):
            raise self.error(f"{text[:40]!r} must be the numbers `{layout}`.")
        numbers = {name: float(cell) for name, cell in zip(names, cells, strict=True)}
        for name, value in numbers.items():
            self._check(name, value)
        return numbers

    def error(self, cause: str) -> InputError:
        return line_error(self._path, self._line, cause)

    def _check(self, name: str, value: float) -> None:
        if name in _COORDINATES:
            return
        if name in _COSTS:
            if value < 0:
                raise self.error(f"{name} must be a number from 0 up, not {value:g}.")
        elif value < 0 or not value.is_integer():
            raise self.error(f"{name} must be a whole number from 0 up, not {value:g}.")


def _read_count(rows: _Rows, name: str, cause_if_zero: str) -> int:
    count = int(rows.next_numbers(name)[name])
    if count == 0:
        raise rows.error(cause_if_zero)
    return count


def _read_site(rows: _Rows, number: int) -> dict[str, float]:
    site = rows.next_numbers("id x y demand")
    if site["id"] != number:
        raise rows.error(f"this should be site {number}: they count from 0, the depot.")
    return site


def _read_type(rows: _Rows) -> VehicleType:
    row = rows.next_numbers("capacity fixed_cost unit_cost least most")
    if row["capacity"] == 0 or row["unit_cost"] == 0:
        raise rows.error("a vehicle's capacity and unit cost must be above 0.")
    if row["least"] > 0:
        raise rows.error("a least number of vehicles is not supported. Set it to 0.")
    return VehicleType(int(row["capacity"]), row["fixed_cost"], row["unit_cost"], available=int(row["most"]))

"""Read a VRPLIB file, as PyVRP keeps those with time windows, several depots, or customers for some vehicles only."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.instances.lines import END_OF_FILE, line_error, read_lines, read_numbers

_MOST_VEHICLES = 100_000
_SECTIONS = (
    "NODE_COORD",
    "DEMAND",
    "SERVICE_TIME",
    "TIME_WINDOW",
    "DEPOT",
    "CAPACITY",
    "VEHICLES_DEPOT",
    "VEHICLES_ALLOWED_CLIENTS",
)
_KEYS = ("NAME", "COMMENT", "TYPE", "EDGE_WEIGHT_TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "VEHICLES_MAX_DURATION")


class Truck(NamedTuple):
    depot: int
    capacity: float
    customers: frozenset[int] | None  # those that it may serve, or None for all


@dataclass(frozen=True)
class VrplibFile:
    """Sites are numbered from 0, one less than in the file. The depots come first."""

    xy: Array
    demands: Array
    service_times: Array
    windows: Array | None  # a row of earliest and latest for each site
    depot_count: int
    trucks: list[Truck]
    longest_day: float


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_vrplib_file(path: Path) -> VrplibFile:
    text = _Text(path)
    size = text.count("DIMENSION")
    xy = text.table("NODE_COORD", size, 2)
    depot_count = text.depot_count()
    if depot_count >= size:
        raise InputError(f"{path} has no customers.")
    demands = text.amounts("DEMAND", size)
    service_times = text.amounts("SERVICE_TIME", size) if "SERVICE_TIME" in text.sections else np.zeros(size)
    windows = text.table("TIME_WINDOW", size, 2) if "TIME_WINDOW" in text.sections else None
    if windows is not None and (windows[:, 0] > windows[:, 1]).any():
        row = text.sections["TIME_WINDOW"][np.argmax(windows[:, 0] > windows[:, 1])]
        raise line_error(path, row.line, "the window closes before it opens.")
    longest_day = text.number("VEHICLES_MAX_DURATION") if "VEHICLES_MAX_DURATION" in text.head else math.inf
    return VrplibFile(xy, demands, service_times, windows, depot_count, _trucks(text, size, depot_count), longest_day)


def _trucks(text: "_Text", size: int, depot_count: int) -> list[Truck]:
    count = text.count("VEHICLES") if "VEHICLES" in text.head else size
    if count > _MOST_VEHICLES:
        raise InputError(f"{text.path} has {count:,} vehicles, and up to {_MOST_VEHICLES:,} can be read.")
    if "CAPACITY" in text.sections:
        capacities = text.amounts("CAPACITY", count).tolist()
    else:
        capacities = [text.number("CAPACITY")] * count

    depots = [0] * count
    if "VEHICLES_DEPOT" in text.sections:
        depots = (text.amounts("VEHICLES_DEPOT", count).astype(np.int64) - 1).tolist()
        for row, depot in zip(text.sections["VEHICLES_DEPOT"], depots, strict=True):
            if not 0 <= depot < depot_count:
                raise line_error(text.path, row.line, f"site {depot + 1} is not in the DEPOT_SECTION.")

    customers: list[frozenset[int] | None] = [None] * count
    if "VEHICLES_ALLOWED_CLIENTS" in text.sections:
        for number, row in enumerate(text.rows("VEHICLES_ALLOWED_CLIENTS", count)):
            customers[number] = frozenset(int(site) - 1 for site in read_numbers(text.path, row.line, row.cells[1:]))
    return [Truck(*fields) for fields in zip(depots, capacities, customers, strict=True)]


class _Text:
    """The file's keys and sections, not yet read as numbers."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.head: dict[str, _Row] = {}
        self.sections: dict[str, list[_Row]] = {}
        rows = None
        for line, content in enumerate(read_lines(path), 1):
            key, colon, value = content.partition(":")
            key = key.strip().upper()
            if key in ("", "EOF", END_OF_FILE):
                continue
            if key.removesuffix("_SECTION") in _SECTIONS and key.endswith("_SECTION"):
                rows = self.sections.setdefault(key.removesuffix("_SECTION"), [])
            elif colon and key in _KEYS:
                self.head[key] = _Row(line, value.split())
            elif rows is None or colon or key.endswith("_SECTION"):
                raise line_error(path, line, f"{key[:40]} is not read here, and the answer would ignore it. Remove it.")
            else:
                rows.append(_Row(line, content.split()))
        metric = self.head.get("EDGE_WEIGHT_TYPE")
        if metric and [cell.upper() for cell in metric.cells] != ["EUC_2D"]:
            raise line_error(path, metric.line, "only EUC_2D distances are read.")

    def number(self, key: str) -> float:
        if key not in self.head:
            raise InputError(f"{self.path} has no {key}. Add a line such as '{key}: 10'.")
        (number,) = read_numbers(self.path, *self.head[key], count=1)
        if number <= 0:
            raise line_error(self.path, self.head[key].line, f"{key} must be above 0.")
        return number

    def count(self, key: str) -> int:
        return math.ceil(self.number(key))

    def rows(self, name: str, count: int) -> list[_Row]:
        """The section's rows, which must be numbered from 1 to `count`."""
        rows = self.sections.get(name, [])
        if len(rows) != count:
            raise InputError(f"{self.path} has {len(rows):,} rows in its {name}_SECTION, and needs {count:,}.")
        for number, row in enumerate(rows, 1):
            if read_numbers(self.path, *row, count=1) != [number]:
                raise line_error(self.path, row.line, f"row {number} should come here. Put the rows in order.")
        return rows

    def table(self, name: str, count: int, columns: int) -> Array:
        return np.array([read_numbers(self.path, *row, count=1 + columns)[1:] for row in self.rows(name, count)])

    def amounts(self, name: str, count: int) -> Array:
        amounts = self.table(name, count, 1)[:, 0]
        if (amounts < 0).any():
            raise line_error(self.path, self.sections[name][np.argmin(amounts)].line, "the amount is negative.")
        return amounts

    def depot_count(self) -> int:
        """The depots must be the first sites. A last row of -1 closes their section in older files."""
        self.sections["DEPOT"] = [row for row in self.sections.get("DEPOT", []) if row.cells != ["-1"]]
        return max(len(self.rows("DEPOT", len(self.sections["DEPOT"]))), 1)

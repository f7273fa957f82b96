"""Read the table of trucks that is given by --fleet."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.inputs.compartments import Compartment, read_compartments
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.fleet_columns import (
    SYNONYMS,
    TEXT_ROLES,
    count_recognised,
    find_columns,
    read_numbers,
    refuse_rows,
)
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, TOTALS, XLSX_SUFFIXES, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table, from_frame

_COST_ROLES = ("fixed_cost", "cost_per_km", "cost_per_mile", "cost_per_hour")
_KM_PER_MILE = 1.609344
_MOST_TYPES = 50
_LARGEST_SIZES = {"tonnes": 200, "axle_load": 50, "height": 10, "length": 60, "width": 6, "volume": 1000}
_MOST_COMPACTION = 20


class Truck(NamedTuple):
    """One type of truck. Its costs are in the user's own currency."""

    name: str
    capacity: float  # kilograms
    fixed_cost: float  # for each route
    cost_per_km: float
    cost_per_hour: float
    available: int | None  # None if there is no limit
    tonnes: float | None  # the laden weight, if it is given
    height: float | None  # metres, if it is given
    length: float | None = None  # likewise
    width: float | None = None
    axle_load: float | None = None  # tonnes
    volume: float | None = None  # the cubic metres of its body; None if it never fills up
    compaction: float | None = None  # the cubic metres of loose waste that it packs into one
    compartments: tuple[Compartment, ...] = ()
    max_stops: int | None = None  # the most points in a day
    depot: str | None = None  # the name of a site, or a position
    end: str | None = None  # likewise; None if it ends at its depot

    def cost(self, length_m: float, duration_s: float) -> float:
        """What a route of this length and duration costs."""
        return self.fixed_cost + self.cost_per_km * length_m / 1000 + self.cost_per_hour * duration_s / 3600


class FleetFile(NamedTuple):
    """A table of trucks, read and checked."""

    source: str  # the table's name, for messages
    trucks: tuple[Truck, ...]  # the types of which at least one is available
    notes: tuple[str, ...]  # warnings about what may be wrong in the table
    rows: dict[str, int]  # the row of each type, by its name


def read_fleet(source: object, encoding: str | None) -> FleetFile:
    """Read a table that has a row for each type of truck.

    Args:
        source: The path of a CSV or xlsx file, or a DataFrame.
        encoding: The code page of a CSV file that is not Unicode.
    """
    table = read_fleet_table(source, encoding)
    columns = find_columns(table)
    _check_shape(table, columns)
    names = _read_names(table, columns.get("name"))
    figures = _read_figures(table, columns)
    types = [_with_texts(_truck(name, figures, at), table, columns, at) for at, name in enumerate(names)]
    trucks = tuple(truck for truck in types if truck.available != 0)
    if not trucks:
        raise InputError(f"{table.source}: no truck is available. Raise {columns['available']}, or write `unlimited`.")
    rows = dict(zip(names, table.rows.tolist(), strict=True))
    return FleetFile(table.source, trucks, tuple(_notes(table, columns, figures, trucks)), rows)


def read_fleet_table(source: object, encoding: str | None) -> Table:
    if isinstance(source, pd.DataFrame):
        return from_frame(source, "the fleet table")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"fleet takes a CSV or xlsx file or a DataFrame, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    if path.suffix.lower() in CSV_SUFFIXES:
        return read_csv_table(path, count_recognised, encoding)
    if path.suffix.lower() in XLSX_SUFFIXES:
        return read_xlsx_table(path, count_recognised, None, "Save the one with the trucks as a file of its own.")
    raise InputError(f"{path} is in a format that --fleet does not read. Save it as .xlsx or as CSV.")


def _check_shape(table: Table, columns: dict[str, str]) -> None:
    if "capacity" not in columns or not len(table.rows):
        raise InputError(
            f"{table.source} needs a row for each type of truck, under the columns name, capacity (kg), fixed_cost, "
            f"cost_per_km, cost_per_hour and available. It has {len(table.rows)} rows under {listing(table.columns)}."
        )
    if len(table.rows) > _MOST_TYPES:
        raise InputError(f"{table.source} has over {_MOST_TYPES} rows. List each type once, with the number available.")


def _read_names(table: Table, column: str | None) -> list[str]:
    names = [name or f"Truck {number}" for number, name in enumerate(table.text(column), 1)]
    is_repeat = pd.Series(names).duplicated().to_numpy()
    refuse_rows(table, is_repeat, column, "is used twice. Name each type once.")
    is_total = np.array([plain(name) in TOTALS for name in names])
    refuse_rows(table, is_total, column, "looks like a row of sums, not a truck. Delete the row, or rename it.")
    return names


def _read_figures(table: Table, columns: dict[str, str]) -> dict[str, Array]:
    """The numbers of every role that has numbers. They are NaN where the table gives none."""
    figures = {role: read_numbers(table, role, columns.get(role)) for role in SYNONYMS if role not in TEXT_ROLES}
    holds_nothing = np.isnan(figures["capacity"]) | (figures["capacity"] < 1)
    refuse_rows(table, holds_nothing, columns["capacity"], "must be at least 1 kg.")
    for role in ("available", "max_stops"):
        refuse_rows(table, figures[role] % 1 > 0, columns.get(role), "must be a whole number, or `unlimited`.")
    wrong_unit = "is too much. Give tonnes for weight, metres for height, length and width, and m3 for volume."
    for role, largest in _LARGEST_SIZES.items():
        refuse_rows(table, figures[role] > largest, columns.get(role), wrong_unit)
    for role in ("volume", "max_stops"):
        refuse_rows(table, figures[role] == 0, columns.get(role), "must be above 0. Leave it empty for no limit.")
    is_no_ratio = (figures["compaction"] < 1) | (figures["compaction"] > _MOST_COMPACTION)
    refuse_rows(table, is_no_ratio, columns.get("compaction"), f"must be a ratio from 1 to {_MOST_COMPACTION}.")
    return figures


def _truck(name: str, figures: dict[str, Array], row: int) -> Truck:
    given = {role: float(values[row]) for role, values in figures.items() if not np.isnan(values[row])}
    return Truck(
        name=name,
        capacity=given["capacity"],
        fixed_cost=given.get("fixed_cost", 0.0),
        cost_per_km=given.get("cost_per_km", 0.0) + given.get("cost_per_mile", 0.0) / _KM_PER_MILE,
        cost_per_hour=given.get("cost_per_hour", 0.0),
        available=int(given["available"]) if "available" in given else None,
        tonnes=given.get("tonnes"),
        height=given.get("height"),
        length=given.get("length"),
        width=given.get("width"),
        axle_load=given.get("axle_load"),
        volume=given.get("volume"),
        compaction=given.get("compaction"),
        max_stops=int(given["max_stops"]) if "max_stops" in given else None,
    )


def _with_texts(truck: Truck, table: Table, columns: dict[str, str], at: int) -> Truck:
    """`at` is the truck's place among the table's rows."""
    cells = {role: table.text(columns.get(role))[at] for role in TEXT_ROLES}
    try:
        compartments = read_compartments(cells["compartments"].strip("()[]"), truck.capacity, truck.volume)
    except ValueError as error:
        cell = cells["compartments"]
        raise InputError(
            f"{table.source}, row {table.rows[at]}: {columns['compartments']} {cell[:60]!r} {error}"
        ) from None
    return truck._replace(compartments=compartments, depot=cells["depot"] or None, end=cells["end"] or None)


def _notes(
    table: Table, columns: dict[str, str], figures: dict[str, Array], trucks: tuple[Truck, ...]
) -> Iterator[str]:
    yield from table.notes
    unused = [column for column in table.columns if column not in columns.values()]
    if unused:
        yield f"{table.source}: not used: {listing(unused)}. The columns that count are {listing(SYNONYMS)}."
    for role, column in columns.items():
        if role not in _COST_ROLES:
            continue
        empty_rows = table.rows[np.isnan(figures[role])]
        if 0 < len(empty_rows) < len(table.rows):
            yield f"{table.source}, row {empty_rows[0]}: {column} is empty, and counts as 0. Write 0 if that is right."
    if not any(truck.cost(length_m=1, duration_s=1) for truck in trucks):
        yield f"{table.source} gives no costs, so the mix is chosen for the least time."

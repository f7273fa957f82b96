"""The table of trucks given by --fleet."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import listing, plain
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, XLSX_SUFFIXES, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table, from_frame

_SYNONYMS = {
    "name": "name vehicle truck type vehicletype trucktype model nome nombre tipo veiculo vehiculo caminhao camion id",
    "capacity": "capacity payload load capacidade capacidad carga",
    "fixed_cost": "fixedcost fixed costperday dailycost costday fixedcostperday perday custofixo costofijo costefijo",
    "cost_per_km": "costperkm costkm perkm kmcost km costperkilometre costperkilometer custoporkm custokm costoporkm "
    "costeporkm",
    "cost_per_mile": "costpermile costmile permile",
    "cost_per_hour": "costperhour costhour perhour hourlycost hourcost hourlyrate hour costperh costh custoporhora "
    "custohora costoporhora costeporhora",
    "available": "available numberavailable number count quantity qty availability max maxcount disponiveis disponivel "
    "quantidade disponibles cantidad",
    "tonnes": "tonnes trucktonnes ladenweight grossweight weight pesobruto",
    "height": "height truckheight altura",
}
_ROLES = {name: role for role, names in _SYNONYMS.items() for name in names.split()}
# What a unit in the heading multiplies by. Money may be in any currency.
_UNITS = {
    "capacity": {"": 1, "kg": 1, "t": 1000, "tonnes": 1000, "toneladas": 1000, "lb": 0.45359237, "lbs": 0.45359237},
    "tonnes": {"": 1, "t": 1, "tonnes": 1, "kg": 0.001},
    "height": {"": 1, "m": 1, "ft": 0.3048},
}
_UNIT = re.compile(
    r"(.*?)(?:\s*[(\[](.*)[)\]]|[\s_]+(kg|t|tonnes|tons|lbs?|m|m3|ft|eur|usd|gbp|brl))\s*", re.IGNORECASE
)
_UNLIMITED = {"", "unlimited", "any", "inf", "infinite", "nolimit", "ilimitado", "ilimitada", "semlimite", "sinlimite"}
_TOTALS = {"total", "totals", "grandtotal", "subtotal", "sum", "totalgeral", "totalgeneral", "soma", "suma"}
_KM_PER_MILE = 1.609344
_MOST_TYPES = 50


class Truck(NamedTuple):
    name: str
    capacity: float
    fixed_cost: float  # for each route
    cost_per_km: float
    cost_per_hour: float
    available: int | None
    tonnes: float | None
    height: float | None

    def cost(self, length_m: float, duration_s: float) -> float:
        return self.fixed_cost + self.cost_per_km * length_m / 1000 + self.cost_per_hour * duration_s / 3600


class FleetFile(NamedTuple):
    source: str
    trucks: tuple[Truck, ...]  # those of which at least one is available
    notes: tuple[str, ...]


def _heading(column: str) -> tuple[str | None, str]:
    """Its role and its unit."""
    found = _UNIT.fullmatch(column)
    if plain(column) in _ROLES or not found:
        return _ROLES.get(plain(column)), ""
    return _ROLES.get(plain(found[1])), plain(found[2] or found[3] or "")


def read_fleet(source: Any, encoding: str | None) -> FleetFile:
    table = _read_table(source, encoding)
    columns: dict[str, str] = {}
    for column in table.columns:
        role = _heading(column)[0]
        if role in columns and role != "name":
            raise InputError(f"{table.source}: {columns[role]} and {column} both give the {role}. Keep one of them.")
        if role:
            columns.setdefault(role, column)
    if "capacity" not in columns or not len(table.rows):
        raise InputError(
            f"{table.source} needs a row for each type of truck, under the columns name, capacity (kg), fixed_cost, "
            f"cost_per_km, cost_per_hour and available. It has {len(table.rows)} rows under {listing(table.columns)}."
        )
    if len(table.rows) > _MOST_TYPES:
        raise InputError(f"{table.source} has over {_MOST_TYPES} rows. List each type once, with the number available.")
    names = [name or f"Truck {number}" for number, name in enumerate(table.text(columns.get("name")), 1)]
    _refuse(table, pd.Series(names).duplicated().to_numpy(), columns.get("name"), "is used twice. Name each type once.")
    is_total = np.array([plain(name) in _TOTALS for name in names])
    _refuse(
        table, is_total, columns.get("name"), "looks like a row of sums, not a truck. Delete the row, or rename it."
    )
    values = {role: _numbers(table, role, columns.get(role)) for role in _SYNONYMS if role != "name"}
    _refuse(table, ~(values["capacity"] >= 1), columns["capacity"], "must be at least 1 kg.")
    _refuse(table, values["available"] % 1 > 0, columns.get("available"), "must be a whole number, or `unlimited`.")
    for role, most in (("tonnes", 200), ("height", 10)):
        _refuse(
            table, values[role] > most, columns.get(role), "is too much. Give tonnes for weight, metres for height."
        )
    fixed, per_km, per_mile, per_hour = np.nan_to_num([values[role] for role in _SYNONYMS if "cost" in role]).tolist()
    available, tonnes, height = (
        [None if np.isnan(v) else v for v in values[role].tolist()] for role in list(_SYNONYMS)[-3:]
    )
    trucks = tuple(
        Truck(
            name,
            float(values["capacity"][i]),
            fixed[i],
            per_km[i] + per_mile[i] / _KM_PER_MILE,
            per_hour[i],
            count and int(count),
            tonnes[i],
            height[i],
        )
        for i, (name, count) in enumerate(zip(names, available, strict=True))
        if count != 0
    )
    if not trucks:
        raise InputError(f"{table.source}: no truck is available. Raise {columns['available']}, or write `unlimited`.")
    notes = list(table.notes)
    if unused := [column for column in table.columns if column not in columns.values()]:
        notes.append(f"{table.source}: not used: {listing(unused)}. The columns that count are {listing(_SYNONYMS)}.")
    for role, column in columns.items():
        if "cost" in role and 0 < len(empty := table.rows[np.isnan(values[role])]) < len(names):
            notes.append(
                f"{table.source}, row {empty[0]}: {column} is empty, and counts as 0. Write 0 if that is right."
            )
    if not any(truck.cost(1, 1) for truck in trucks):
        notes.append(f"{table.source} gives no costs, so the mix is chosen for the least time.")
    return FleetFile(table.source, trucks, tuple(notes))


def _read_table(source: Any, encoding: str | None) -> Table:
    if isinstance(source, pd.DataFrame):
        return from_frame(source, "the fleet table")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"fleet takes a CSV or xlsx file or a DataFrame, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the name and the folder.")

    def recognised(cells: list[str]) -> int:
        return len({_heading(cell.strip())[0] for cell in cells} - {None})

    if path.suffix.lower() in CSV_SUFFIXES:
        return read_csv_table(path, recognised, encoding)
    if path.suffix.lower() in XLSX_SUFFIXES:
        return read_xlsx_table(path, recognised, None, "Save the one with the trucks as a file of its own.")
    raise InputError(f"{path} is in a format that --fleet does not read. Save it as .xlsx or as CSV.")


def _numbers(table: Table, role: str, column: str | None) -> Array:
    """NaN where a cell is empty."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    unit = _heading(column)[1]
    if role in _UNITS and unit not in _UNITS[role]:
        raise InputError(f"{table.source}: {column} must be in {' or '.join(filter(None, _UNITS[role]))}. Convert it.")
    cells = [re.sub(r"R?\$|[€£¥]", "", cell) for cell in table.text(column)]
    if role == "available":
        cells = ["" if plain(cell) in _UNLIMITED else cell for cell in cells]
    values, is_bad = replace(table, cells=pd.DataFrame({column: cells}, dtype=object)).numbers(column)
    is_bad |= np.array([plain(cell) == "nan" for cell in cells])
    remedy = ", or `unlimited`" if role == "available" else ""
    _refuse(table, is_bad | (values < 0) | (values > 1e12), column, f"must be a number from 0 up{remedy}.")
    return values * _UNITS.get(role, {}).get(unit, 1)


def _refuse(table: Table, is_bad: Array, column: str | None, cause: str) -> None:
    for row in np.flatnonzero(is_bad)[:1]:
        raise InputError(f"{table.source}, row {table.rows[row]}: {column} {table.text(column)[row][:40]!r} {cause}")

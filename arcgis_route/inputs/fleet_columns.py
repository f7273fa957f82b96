"""The columns of a table of trucks: what their headings mean, and the numbers under them."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.compartments import CUBIC_METRES
from arcgis_route.inputs.fields import Synonyms, plain
from arcgis_route.inputs.table import Table
from arcgis_route.inputs.unit_cells import numbers_with_units

SYNONYMS: Synonyms = {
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
    "length": "length trucklength comprimento",
    "width": "width truckwidth largura ancho",
    "axle_load": "axleload truckaxleload axleweight",
    "volume": "volume bodyvolume volumen",
    "compaction": "compaction compactionratio compactacao compactacion",
    "max_stops": "maxstops stops stoplimit",
    "compartments": "compartments compartment streams compartimentos",
    "depot": "depot startdepot start yard garage garagem",
    "end": "end enddepot endsite",
}
TEXT_ROLES = ("name", "compartments", "depot", "end")
_ROLE_OF_NAME = {name: role for role, names in SYNONYMS.items() for name in names.split()}

_METRES = {"": 1, "m": 1, "ft": 0.3048}
# What each unit multiplies by, to give the role's own unit. Money is not here, as it may be in any currency.
_UNIT_FACTORS: dict[str, dict[str, float]] = {
    "capacity": {"": 1, "kg": 1, "t": 1000, "tonnes": 1000, "toneladas": 1000, "lb": 0.45359237, "lbs": 0.45359237},
    "tonnes": {"": 1, "t": 1, "tonnes": 1, "kg": 0.001},
    "axle_load": {"": 1, "t": 1, "tonnes": 1, "kg": 0.001},
    "height": _METRES,
    "length": _METRES,
    "width": _METRES,
    "volume": {"": 1, **CUBIC_METRES},
}
_NAME_AND_UNIT = re.compile(
    r"""
    (?P<name>.*?)
    (?:
        \s* [(\[] (?P<bracketed>.*) [)\]]                                   # Capacity (kg)
        | [\s_]+ (?P<trailing>kg|t|tonnes|tons|lbs?|m|m3|yd3|l|ft|eur|usd|gbp|brl)  # capacity_kg
    )
    \s*
    """,
    re.IGNORECASE | re.VERBOSE,
)
_CURRENCY_SIGN = re.compile(r"R?\$|[€£¥]")
_THOUSANDS = re.compile(r"[1-9]\d?[.,]\d{3}( ?(kg|lbs?))?", re.IGNORECASE)
_UNLIMITED = {"", "unlimited", "any", "inf", "infinite", "nolimit", "ilimitado", "ilimitada", "semlimite", "sinlimite"}
_LARGEST_NUMBER = 1e12


class _Heading(NamedTuple):
    role: str | None  # None if the heading is not one that we know
    unit: str  # empty if the heading gives none


def _read_heading(column: str) -> _Heading:
    if plain(column) in _ROLE_OF_NAME:
        return _Heading(_ROLE_OF_NAME[plain(column)], "")
    found = _NAME_AND_UNIT.fullmatch(column)
    if not found:
        return _Heading(None, "")
    unit = found["bracketed"] or found["trailing"] or ""
    return _Heading(_ROLE_OF_NAME.get(plain(found["name"])), plain(unit))


def count_recognised(cells: list[str]) -> int:
    """How many roles these cells would name as headings. This finds the header among a file's first rows."""
    roles = {_read_heading(cell.strip()).role for cell in cells}
    return len(roles - {None})


def find_columns(table: Table) -> dict[str, str]:
    """The column of each role that has one. Only the name may have several, and then the first counts."""
    columns: dict[str, str] = {}
    for column in table.columns:
        role = _read_heading(column).role
        if role in columns and role != "name":
            raise InputError(f"{table.source}: {columns[role]} and {column} both give the {role}. Keep one of them.")
        if role:
            columns.setdefault(role, column)
    return columns


def read_numbers(table: Table, role: str, column: str | None) -> Array:
    """A column's numbers in the role's own unit. They are NaN where a cell is empty or says `unlimited`."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    factor = _unit_factor(table, role, column)
    cells = [_CURRENCY_SIGN.sub("", cell) for cell in table.text(column)]
    cause = "must be a number from 0 up."
    if role == "compaction":
        cells = [re.sub(r"\s*:\s*1$", "", cell) for cell in cells]  # as in 4:1
    if role in ("available", "max_stops"):
        cells = ["" if plain(cell) in _UNLIMITED else cell for cell in cells]
        cause = "must be a number from 0 up, or `unlimited`."
    if role == "capacity" and factor <= 1:
        # No truck holds 12.000 kg to the gram, and 12.000 tonnes come to the same.
        cells = [re.sub(r"[.,]", "", cell) if _THOUSANDS.fullmatch(cell) else cell for cell in cells]
    cleaned = replace(table, cells=pd.DataFrame({column: cells}, dtype=object))
    values, is_unreadable = numbers_with_units(cleaned, column, _UNIT_FACTORS.get(role, {}), factor)
    says_nan = np.array([plain(cell) == "nan" for cell in cells])
    refuse_rows(table, is_unreadable | says_nan | (values < 0) | (values > _LARGEST_NUMBER), column, cause)
    return values


def _unit_factor(table: Table, role: str, column: str) -> float:
    if role not in _UNIT_FACTORS:
        return 1
    factors = _UNIT_FACTORS[role]
    unit = _read_heading(column).unit
    if unit not in factors:
        known = " or ".join(name for name in factors if name)
        raise InputError(f"{table.source}: {column} must be in {known}. Convert it.")
    return factors[unit]


def refuse_rows(table: Table, is_bad: Array, column: str | None, cause: str) -> None:
    """If any row is bad, raise an error that quotes the first one's cell and ends with `cause`."""
    if is_bad.any():
        row = is_bad.argmax()
        cell = table.text(column)[row]
        raise InputError(f"{table.source}, row {table.rows[row]}: {column} {cell[:40]!r} {cause}")

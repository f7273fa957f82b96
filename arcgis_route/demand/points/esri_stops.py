"""The stops table of Esri's Waste Collection solver.

It has a `Name` and a `ServiceTime`, and `Bins_N`, `Weight_N` and `Volume_N` for each fraction of the waste. It does not
hold its units. Those of time belong to Esri's layer, where they are minutes unless they are changed.
"""

import re

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.fields import find_column, plain
from arcgis_route.inputs.table import Table

_OWN_COLUMN = re.compile(r"(bins|weight|volume)[1-9]|collectionmode|curbapproach")
_EXCLUDED = ("0", "exclude")


def is_stops_table(table: Table) -> bool:
    return any(_OWN_COLUMN.fullmatch(plain(column)) for column in table.columns)


def stop_fields(table: Table) -> dict[str, str]:
    """The roles whose columns mean something else in Esri's table than in others."""
    if not is_stops_table(table):
        return {}
    columns = {"id": find_column(table.columns, "Name"), "minutes": find_column(table.columns, "ServiceTime")}
    return {role: column for role, column in columns.items() if column}


def other_fractions(table: Table, column: str) -> list[str]:
    """For `Bins_1` or `Weight_1`, the same column of each further fraction that has figures."""
    if plain(column) not in ("bins1", "weight1"):
        return []
    stem = plain(column).removesuffix("1")
    fractions = [other for other in table.columns if re.fullmatch(rf"{stem}[2-9]", plain(other))]
    return [other for other in fractions if (table.numbers(other).values > 0).any()]


def excluded_stops(table: Table) -> Array:
    """A reason for each row that its `AssignmentRule` excludes, and "" for the others."""
    column = find_column(table.columns, "AssignmentRule") if is_stops_table(table) else None
    is_excluded = [plain(rule) in _EXCLUDED for rule in table.text(column)]
    return np.where(is_excluded, f"its {column} excludes it", "")

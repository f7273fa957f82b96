"""Read each row's weight and service time."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.points.columns import WEIGHT_ROLES
from arcgis_route.demand.points.esri_stops import other_fractions
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.work import Rates
from arcgis_route.inputs.unit_cells import numbers_with_units

_LARGEST_AMOUNT = 1e7
# What each unit multiplies by, to give kilograms or seconds.
_KILOGRAMS = {"kg": 1, "kgs": 1, "t": 1000, "lb": 0.45359237, "lbs": 0.45359237}
_SECONDS = {"s": 1, "sec": 1, "secs": 1, "seconds": 1, "min": 60, "mins": 60, "minutes": 60, "h": 3600}


class RowAmounts(NamedTuple):
    amounts: Array  # each row's LOAD and TIME
    reasons: Array  # why a row's figures cannot be used, or ""


def used_fields(file: PointFile, rates: Rates) -> dict[str, str]:
    """The file's fields, with one for each amount, and without the weights if the job loads nothing."""
    unused = set() if rates.collects else set(WEIGHT_ROLES)
    if "weight" in file.fields:
        unused.add("pounds")
    if "seconds" in file.fields:
        unused.add("minutes")
    return {role: column for role, column in file.fields.items() if role not in unused}


def summed_columns(file: PointFile, role: str) -> list[str]:
    """The role's column, and those of any further fractions of the waste."""
    column = file.fields[role]
    return [column, *other_fractions(file.table, column)]


def read_amounts(file: PointFile, rates: Rates) -> RowAmounts:
    """Each row's own figures where it has them, and otherwise the usual rates."""
    fields = used_fields(file, rates)
    reasons = np.full(len(file.table.rows), "", object)

    def checked(column: str, factors: Mapping[str, float], unit: str) -> Array:
        """The column's numbers, or NaN. A row whose cell is bad gets a reason, unless it has one."""
        values, is_unreadable = numbers_with_units(file.table, column, factors, factors.get(unit, 1))
        is_bad = is_unreadable | (values < 0) | (values > _LARGEST_AMOUNT)
        reasons[is_bad & (reasons == "")] = f"its {column} is not a number from 0 to {_LARGEST_AMOUNT:,.0f}"
        return np.where(is_bad, np.nan, values)

    def figures(role: str, factors: Mapping[str, float], unit: str) -> Array:
        """The role's numbers. `unit` is that of a cell which names none."""
        if role not in fields:
            return np.full(len(reasons), np.nan)
        parts = np.array([checked(column, factors, unit) for column in summed_columns(file, role)])
        return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))

    count = np.nan_to_num(figures("count", {}, ""), nan=1)
    kilograms = figures("weight", _KILOGRAMS, "kg") if "weight" in fields else figures("pounds", _KILOGRAMS, "lb")
    seconds = figures("seconds", _SECONDS, "s") if "seconds" in fields else figures("minutes", _SECONDS, "min")
    return RowAmounts(rates.amounts(count, kilograms, seconds), reasons)

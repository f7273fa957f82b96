"""Read each row's weight and service time."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.points.columns import WEIGHT_ROLES
from arcgis_route.demand.points.esri_stops import other_fractions
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.work import Rates

_LARGEST_AMOUNT = 1e7
_KG_PER_POUND = 0.45359237
_SECONDS_PER_MINUTE = 60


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

    def checked(column: str) -> Array:
        """The column's numbers, or NaN. A row whose cell is bad gets a reason, unless it has one."""
        values, is_unreadable = file.table.numbers(column)
        is_bad = is_unreadable | (values < 0) | (values > _LARGEST_AMOUNT)
        reasons[is_bad & (reasons == "")] = f"its {column} is not a number from 0 to {_LARGEST_AMOUNT:,.0f}"
        return np.where(is_bad, np.nan, values)

    def figures(role: str) -> Array:
        if role not in fields:
            return np.full(len(reasons), np.nan)
        parts = np.array([checked(column) for column in summed_columns(file, role)])
        return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))

    count = np.nan_to_num(figures("count"), nan=1)
    kilograms = figures("weight") if "weight" in fields else figures("pounds") * _KG_PER_POUND
    seconds = figures("seconds") if "seconds" in fields else figures("minutes") * _SECONDS_PER_MINUTE
    return RowAmounts(rates.amounts(count, kilograms, seconds), reasons)

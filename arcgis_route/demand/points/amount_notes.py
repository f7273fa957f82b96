"""Warnings about the work in a file of points: units that were assumed, and columns that were not used."""

import re
from collections.abc import Iterator

import numpy as np

from arcgis_route.base.wording import listing
from arcgis_route.demand.points.amounts import summed_columns, used_fields
from arcgis_route.demand.points.columns import count_recognised
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.work import Rates
from arcgis_route.inputs.column_words import column_words
from arcgis_route.inputs.fields import find_column, plain

_UNITS = {"weight": "kilograms", "seconds": "seconds", "minutes": "minutes"}
_OTHER_READINGS = {"weight": ("pounds", "count"), "seconds": ("minutes",), "minutes": ("seconds",)}
_STATED_UNIT = re.compile(r"kg|second|segundo|min|s$")
_WORD_OF_WORK = re.compile(
    r"count|qty|quantity|bins|carts|containers|cans|totes|bags|meters|customers|households|dwellings|units|lifts"
    r"|pickups|quantidade|cantidad|minutes|mins?|seconds|secs?|duration|time|tempo|tiempo"
)
_WORD_OF_LOAD = re.compile(
    r"weight|wg?t|kgs?|kilos|lbs?|pounds|tons?|tonnes|tonnage|load|demand|waste|vol|volumen?|litres|liters|gallons|gal"
    r"|m3|peso|carga"
)
_LAST_WORD_OF_LABEL = re.compile(r"id|no|number|code|type|date|day|stamp|x|y")


def amount_notes(file: PointFile, rates: Rates) -> Iterator[str]:
    """A note for each guess about the counts, the weights and the times."""
    fields = used_fields(file, rates)
    used = set(fields.values())
    for role, column in fields.items():
        columns = summed_columns(file, role)
        used.update(columns)
        if len(columns) > 1:
            yield f"{listing(columns)} are added up, since one truck takes them all. Delete those that it does not."
        if role in _UNITS and role not in file.chosen and not _STATED_UNIT.search(plain(column)):
            yield from _unit_notes(file, role)
    if "count" in fields and "count" not in file.chosen:
        yield from _fraction_notes(file)
    yield from _unused_notes(file, used, rates)


def _unit_notes(file: PointFile, role: str) -> Iterator[str]:
    column = file.fields[role]
    values = file.table.numbers(column).values
    if not (values > 0).any():
        return
    others = " or ".join(_option(other, column) for other in _OTHER_READINGS[role])
    yield (
        f"{column} names no unit, and is read as {_UNITS[role]}: a typical row has {np.nanmedian(values):g}. "
        f"Confirm that with {_option(role, column)}, or else give {others}."
    )


def _fraction_notes(file: PointFile) -> Iterator[str]:
    column = file.fields["count"]
    if (file.table.numbers(column).values % 1 > 0).any():
        yield f"{column} is read as a count, but has fractions. If it is something else, give --column count=none."


def _unused_notes(file: PointFile, used: set[str], rates: Rates) -> Iterator[str]:
    unused = [column for column in file.table.columns if column not in used and _looks_like_work(file, column, rates)]
    if unused:
        roles = "count, weight (kg), pounds, seconds or minutes" if rates.collects else "count, seconds or minutes"
        yield f"Not used, though it looks like work: {listing(unused)}. --column ROLE=NAME reads a column as {roles}."
    mode = find_column(file.table.columns, "CollectionMode")
    if mode and any(file.table.text(mode)):
        yield f"{mode} is not used. --sides says whether one pass serves both kerbs."


def _looks_like_work(file: PointFile, column: str, rates: Rates) -> bool:
    words = column_words(column)
    names_work = any(map(_WORD_OF_WORK.fullmatch, words))
    names_load = rates.collects and any(map(_WORD_OF_LOAD.fullmatch, words))
    if not (names_work or names_load) or _LAST_WORD_OF_LABEL.fullmatch(words[-1]):
        return False
    values = file.table.numbers(column, is_coordinate=True).values
    is_usual_name = count_recognised([column], []) > 0  # but passed over, as for holding 00:02:00
    return bool((values > 0).any() or (is_usual_name and np.isnan(values).all() and any(file.table.text(column))))


def _option(role: str, column: str) -> str:
    """As it would be typed."""
    return f"--column {role}={column}" if re.fullmatch(r"\w+", column) else f'--column "{role}={column}"'

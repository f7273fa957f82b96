"""Which columns of a planner's polygons hold the sectors' names and days, whatever they are called."""

import re
from typing import NamedTuple

from arcgis_route.inputs.column_words import column_words
from arcgis_route.inputs.fields import describe, find_fields, plain
from arcgis_route.inputs.table import Table

_SYNONYMS = {"sector": "sector setor sectorid route name nome nombre", "day": "day dia", "day_name": "dayname"}
_SECTOR_WORD = re.compile(
    r"zon[ea]|sector|setor|route|ruta|rota|district|distrito|beat|round|ward|territory|bezirk|name"
)
_NO_NAME_WORD = re.compile(r"type|class|shape|length|leng|acres|count|date|user|editor|creator|color|colour|driver")
_ROW_IDS = ("objectid", "objectid1", "fid", "oid", "gid", "ogcfid", "globalid")
_MEASURE = re.compile(r"-?\d+\.\d{3,}")
_LONGEST_NAME = 30  # a GUID or a remark is longer
_DAY_WORD = re.compile(r".*day|days|dia|dow|jour|.*tag")
_REFUSE_WORD = re.compile(r"trash|refuse|garbage|waste|msw|lixo|basura")
_WEEKDAYS = (
    "monday mon mo m segunda segundafeira seg lunes lun montag lundi",
    "tuesday tue tues tu t terca tercafeira ter martes dienstag mardi",
    "wednesday wed weds we w quarta quartafeira qua miercoles mie mittwoch mercredi",
    "thursday thu thur thurs th r quinta quintafeira qui jueves jue donnerstag jeudi",
    "friday fri fr f sexta sextafeira sex viernes vie freitag vendredi",
    "saturday sat sa sabado sab samstag samedi",
    "sunday sun su domingo dom sonntag dimanche",
)
_WEEKDAY_OF_NAME = {name: number for number, names in enumerate(_WEEKDAYS) for name in names.split()}


class DrawnColumns(NamedTuple):
    fields: dict[str, str]  # the column of "sector", "day" and "day_name", where there is one
    notes: list[str]  # what was guessed


def weekday(text: str) -> int | None:
    """The day of the week that the text begins with, from 0 for Monday. It is 0 for `Mon/Thu` and `Mondays`."""
    first = next(iter(column_words(text)), "")
    return _WEEKDAY_OF_NAME.get(first, _WEEKDAY_OF_NAME.get(first.removesuffix("s")))


def find_drawn_columns(table: Table, chosen: dict[str, str]) -> DrawnColumns:
    """Take the columns that the user has `chosen`, then those with the usual names, and guess at the rest."""
    fields = find_fields(table.columns, _SYNONYMS, chosen, table.source, "--polygon-columns")
    filled = [column for column in table.columns if any(table.text(column))]
    guessed = {}
    notes = []
    if "day" not in fields and "day" not in chosen and (day := _day_column(table, filled)):
        if all(table.text(day)):
            guessed["day"] = day
        else:
            notes.append(f"{table.source}: {day} is empty for some polygons, so no sector has a day. Fill it in.")
    if "sector" not in fields and "sector" not in chosen:
        free = [column for column in filled if column not in fields.values() and not _holds_days(table, column)]
        if name := _name_column(table, free):
            guessed["sector"] = name
        elif filled:
            notes.append(
                f"{table.source}: no column seems to name the sectors, so they are numbered. "
                "Give --polygon-columns sector=NAME if one does."
            )
    if guessed:
        notes.append(f"{table.source} is read with {describe(guessed)}. --polygon-columns ROLE=NAME chooses others.")
    return DrawnColumns(fields | guessed, notes)


def _day_column(table: Table, columns: list[str]) -> str | None:
    """Of several, that for refuse is taken before those for recycling and the like."""
    days = [column for column in columns if _holds_days(table, column)]
    return min(days, key=lambda column: not _REFUSE_WORD.search(plain(column)), default=None)


def _holds_days(table: Table, column: str) -> bool:
    cells = {cell for cell in table.text(column) if cell}
    is_named_so = any(_DAY_WORD.fullmatch(word) for word in column_words(column))
    if all(weekday(cell) is not None for cell in cells):
        # A letter or two may be any code.
        return is_named_so or all(len(column_words(cell)[0]) > 2 for cell in cells)
    return is_named_so and "per" not in column_words(column) and all(re.fullmatch("[1-7]", cell) for cell in cells)


def _name_column(table: Table, columns: list[str]) -> str | None:
    """One that is called a zone or the like, or else any that tells all the polygons apart."""
    possible = [column for column in columns if _may_hold_names(table, column)]
    called_so = [column for column in possible if _SECTOR_WORD.search(plain(column))]
    if called_so:
        return max(called_so, key=lambda column: len(set(table.text(column))))
    ids = [column for column in columns if plain(column) == "id"]
    distinct = [column for column in possible if len(set(table.text(column))) == len(table.rows)]
    words = [column for column in distinct if not all(cell.isdecimal() for cell in table.text(column))]
    return next(iter(ids + words + distinct), None)


def _may_hold_names(table: Table, column: str) -> bool:
    if plain(column) in _ROW_IDS or any(_NO_NAME_WORD.fullmatch(word) for word in column_words(column)):
        return False
    return not any(len(cell) > _LONGEST_NAME or _MEASURE.fullmatch(cell) for cell in table.text(column))

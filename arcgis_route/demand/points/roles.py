"""Give each column of a table of points its role, judging by its values as well as its name."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from arcgis_route.demand.points.addresses import address_readings, starts_with_number
from arcgis_route.demand.points.columns import SYNONYMS
from arcgis_route.demand.points.esri_stops import stop_fields
from arcgis_route.inputs.fields import find_fields, plain
from arcgis_route.inputs.table import Table

POSITION_ROLES = ("latitude", "longitude", "position")
# `LAT, LON` at the end of a cell. Open-data portals put it in brackets, and often after the address.
LATITUDE_AND_LONGITUDE = re.compile(r"(?:^|[(\[])\s*([-+]?\d{1,3}\.\d{3,})[,; ]\s*([-+]?\d{1,3}\.\d{3,})\s*[)\]]?$")
WKT = re.compile(r"(?:MULTI)?(?:POINT|POLYGON) ?Z? ?\(", re.IGNORECASE)

_RIVALS = {"weight": "pounds", "pounds": "weight", "seconds": "minutes", "minutes": "seconds"}
_AMOUNT_ROLES = ("count", *_RIVALS)
_ANY_NUMBER = ("number", "numero", "num", "nro", "no", "nr", "n")  # of a house, but as well of a row or an account
_ROWS_TO_JUDGE = 200


class Roles(NamedTuple):
    fields: dict[str, str]  # the column of each role that has one
    notes: list[str]  # warnings about what was guessed


def find_roles(table: Table, columns: list[str], chosen: dict[str, str], has_shapes: bool) -> Roles:
    """Find the column of each role.

    Args:
        table: The points.
        columns: Those of its columns that may have a role.
        chosen: The columns that the user named, by role. They are never overruled.
        has_shapes: Whether the table is a layer that has shapes of its own.
    """
    ruled_out = {_RIVALS[role]: "none" for role, name in chosen.items() if role in _RIVALS and plain(name) != "none"}
    fields = find_fields(columns, SYNONYMS, ruled_out | chosen, table.source, "--column")
    guessed = {role: column for role, column in fields.items() if role not in chosen}

    for role, column in stop_fields(table).items():
        is_free = column in guessed.values() or column not in fields.values()
        if is_free and role not in fields and role not in ruled_out | chosen and _RIVALS.get(role) not in chosen:
            fields = {other: name for other, name in fields.items() if name != column} | {role: column}
    # `service_s` is in seconds, but `Services` are counted.
    if fields.get("seconds") == guessed.get("seconds") and guessed.get("seconds", "").casefold() == "services":
        services = fields.pop("seconds")
        if "count" not in chosen:
            fields.setdefault("count", services)
    for role in _AMOUNT_ROLES:
        if role in fields and role not in chosen and _holds_only_text(table, fields[role]):
            del fields[role]

    notes: list[str] = []
    if plain(guessed.get("number", "")) in _ANY_NUMBER:
        if _is_no_house_number(table, fields):
            del fields["number"]
        else:
            notes += _row_counter_notes(table, fields)
    if not has_shapes:
        fields |= _found_by_values(table, columns, fields, chosen)
    # A layer's shapes overrule its columns of coordinates, unless the user has named those.
    if has_shapes and "latitude" not in chosen:
        fields = {role: column for role, column in fields.items() if role not in POSITION_ROLES}
    return Roles(fields, notes)


def _holds_only_text(table: Table, column: str) -> bool:
    """Such a column is no amount. A `ReadTime` may be the time of day, and `Bins` their colours."""
    values, is_unreadable = table.numbers(column, is_coordinate=True)
    has_units = _mostly(table, column, lambda cell: re.fullmatch(r"[\d.,]+ ?[a-z.]+", cell.casefold()))
    return bool(is_unreadable.any() and np.isnan(values).all()) and not has_units


def _is_no_house_number(table: Table, fields: dict[str, str]) -> bool:
    """Whether the addresses have house numbers of their own, which are not those in the column of numbers."""
    texts = table.text(fields.get("address") or fields.get("street"))[:_ROWS_TO_JUDGE]
    numbers = table.text(fields["number"])[:_ROWS_TO_JUDGE]
    counts_rows = _counts_rows(table, fields["number"])
    is_distinct = len(set(numbers)) == len(numbers) and len(set(texts)) == len(texts) and "address" in fields
    disagreements = 0
    for text, number in zip(texts, numbers, strict=True):
        own_numbers = [reading.number for reading in address_readings(text) if reading.number]
        # `Calle 5` is a street, so a number at the end proves little by itself.
        is_whole_address = starts_with_number(text) or counts_rows or is_distinct
        if own_numbers and is_whole_address and number not in own_numbers:
            disagreements += 1
    return disagreements > sum(map(bool, texts)) / 2


def _counts_rows(table: Table, column: str) -> bool:
    values = table.numbers(column, is_coordinate=True).values
    return len(values) > 1 and bool((np.diff(values) == 1).all())


def _row_counter_notes(table: Table, fields: dict[str, str]) -> Iterator[str]:
    streets = set(table.text(fields.get("street") or fields.get("address")))
    if len(streets) > 1 and _counts_rows(table, fields["number"]):
        yield (
            f"{fields['number']} is read as the house number, but seems to count the rows. "
            "If it does, give --column number=none, or name the right column."
        )


def _found_by_values(
    table: Table, columns: list[str], fields: dict[str, str], chosen: dict[str, str]
) -> dict[str, str]:
    """A column of positions or of addresses that has no usual name, if the table lacks one that has."""
    if any(role in fields or role in chosen for role in POSITION_ROLES):
        return {}
    free = [column for column in columns if column not in fields.values()]
    for column in free:
        if _mostly(table, column, lambda cell: WKT.match(cell) or LATITUDE_AND_LONGITUDE.search(cell)):
            return {"position": column}
    if any(role in fields or role in chosen for role in ("street", "address")):
        return {}
    addresses = [column for column in free if _mostly(table, column, _looks_like_address)]
    return {"address": addresses[0]} if len(addresses) == 1 else {}


def _looks_like_address(cell: str) -> bool:
    return starts_with_number(cell) and len(re.findall(r"[^\W\d]{2,}", cell)) > 1


def _mostly(table: Table, column: str, test: Callable[[str], object]) -> bool:
    """Whether the test holds for most of the column's first cells that are not empty."""
    cells = [cell for cell in table.text(column) if cell][:_ROWS_TO_JUDGE]
    return sum(1 for cell in cells if test(cell)) > len(cells) / 2

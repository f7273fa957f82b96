"""A user's table, with every cell as text so that ids keep their leading zeros."""

import datetime
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyproj

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError

_BLANKS = ["", "null", "<null>", "na", "n/a", "#n/a", "nan", "none", "-"]
_LEADING_GROUP = r"[+-]?[1-9]\d{0,2}"  # the digits before the first thousands separator
_ACCOUNTING_NEGATIVE = r"^(?:\(([\d.,]+)\)|([\d.,]+)-)$"  # (12.5) or 12.5-
_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from the digits and signs of Asian keyboards
_HALF_WIDTH_BRACKETS = {0xFF08: "(", 0xFF09: ")"}  # around a heading's unit
_LARGEST_IN_DIGITS = 1e16  # from here on, Python writes a float with an exponent


class Numbers(NamedTuple):
    """A column read as numbers."""

    values: Array  # NaN where a cell is blank or unreadable
    is_unreadable: Array  # the cells that hold something that is not a number


@dataclass(frozen=True)
class Table:
    """The rows of a CSV file, a sheet, a GIS layer or a DataFrame."""

    source: str  # the table's name, for messages
    cells: pd.DataFrame  # all of them text
    rows: Array  # each row's number, as the user's program shows it
    geometry: Array | None = None  # each row's shape, if the source is a layer
    crs: pyproj.CRS | None = None  # the coordinate system that the source declares for its shapes
    decimal_mark: str = "."  # the one that the file's kind leads us to expect; empty if neither
    notes: tuple[str, ...] = ()  # warnings from reading it

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def text(self, column: str | None) -> Array:
        """A column's cells with plain spaces, and no padding around them. If `column` is None, they are all empty."""
        if column is None:
            return np.full(len(self.cells), "", object)
        return np.array([_unpadded(cell) for cell in self.cells[column].tolist()], object)

    def numbers(self, column: str | None, is_coordinate: bool = False) -> Numbers:
        """Read a column as numbers, with either decimal mark and with or without thousands separators.

        Args:
            column: The column's name. If it is None, all the values are NaN.
            is_coordinate: Whether the column holds coordinates, in which 42.375 is always a decimal.
        """
        text = pd.Series(self.text(column), dtype=object)
        text = text.str.translate(_HALF_WIDTH)
        text = text.str.replace(r"[\s'\u2019]", "", regex=True)  # spaces and apostrophes part the thousands
        text = text.str.replace("\N{MINUS SIGN}", "-")
        text = text.str.replace(_ACCOUNTING_NEGATIVE, r"-\1\2", regex=True)
        is_blank = text.str.casefold().isin(_BLANKS).to_numpy()
        for mark in ".,":
            is_grouped = self._is_grouped_by(mark, text, column, is_coordinate)
            text = text.mask(is_grouped, text.str.replace(mark, "", regex=False))
        text = text.str.replace(",", ".", regex=False)
        values = np.array(pd.to_numeric(text, errors="coerce"), float)
        values[~np.isfinite(values)] = np.nan
        return Numbers(values, np.isnan(values) & ~is_blank)

    def _is_grouped_by(self, mark: str, text: pd.Series, column: str | None, is_coordinate: bool) -> pd.Series:
        """The cells in which this mark, a point or a comma, parts the thousands.

        It surely does in 1.234.567 and in 1.234,5. A cell such as 1.234 is in doubt, and the column's
        other cells decide. If they do not, and the mark is not the expected decimal mark, the user must.
        """
        other_mark = "," if mark == "." else "."
        group = rf"(?:\{mark}\d{{3}})"
        is_in_doubt = text.str.fullmatch(_LEADING_GROUP + group)
        is_sure = text.str.fullmatch(rf"{_LEADING_GROUP}{group}+(?:\{other_mark}\d+)?") & ~is_in_doubt
        if is_coordinate or not is_in_doubt.any():
            return is_sure

        has_other_decimals = text.str.fullmatch(rf"[^.,]*\{other_mark}(?:\d{{1,2}}|\d{{4,}})").any()
        if is_sure.any() or has_other_decimals:
            return is_sure | is_in_doubt
        has_own_decimals = (text.str.fullmatch(rf"[^.,]*\{mark}\d+") & ~is_in_doubt).any()
        if has_own_decimals or mark == self.decimal_mark:
            return is_sure
        at = int(is_in_doubt.argmax())
        raise InputError(
            f"{self.source}, row {self.rows[at]}: is {column} {text[at]} a decimal, or in the thousands? "
            "Save the column with no thousands separator, and not with exactly three decimals."
        )


def _unpadded(cell: str) -> str:
    with_plain_spaces = cell.replace("\N{NO-BREAK SPACE}", " ")
    return with_plain_spaces.strip("\0").strip()  # fixed-width exports pad with NUL


def cell_text(value: object) -> str:
    """The value as a spreadsheet or a GIS would show it."""
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, default=_as_json)
    if isinstance(value, list | tuple | np.ndarray):
        if any(isinstance(item, dict) for item in value):
            return json.dumps(value, ensure_ascii=False, default=_as_json)
        return ";".join(sorted(map(cell_text, value)))
    if pd.isna(value):
        return ""
    if isinstance(value, float | np.floating):
        number = float(value)
        if number.is_integer() and abs(number) < _LARGEST_IN_DIGITS:
            return str(int(number))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def _as_json(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def distinct_names(names: Iterable[str]) -> list[str]:
    """The column names, with a number for each one that is empty or repeated, so that no column is lost."""
    found: list[str] = []
    for position, given in enumerate(names, 1):
        base = " ".join(given.translate(_HALF_WIDTH_BRACKETS).split()) or f"column_{position}"
        name = base
        copy = 1
        while name in found:
            copy += 1
            name = f"{base}_{copy}"
        found.append(name)
    return found


def from_frame(frame: pd.DataFrame, source: str) -> Table:
    """A table of a DataFrame's or a GeoDataFrame's rows, numbered from 1. `source` names it in messages."""
    rows = np.arange(len(frame)) + 1
    geometry_column = getattr(frame, "active_geometry_name", None)
    if not geometry_column:
        return Table(source, _as_text(frame), rows)
    cells = _as_text(frame.drop(columns=geometry_column))
    return Table(source, cells, rows, frame.geometry.to_numpy(), frame.crs)


def _as_text(frame: pd.DataFrame) -> pd.DataFrame:
    frame = pd.DataFrame(frame)
    columns = {}
    for position, name in enumerate(distinct_names(map(str, frame.columns))):
        columns[name] = [cell_text(value) for value in frame.iloc[:, position].tolist()]
    return pd.DataFrame(columns, index=pd.RangeIndex(len(frame)), dtype=object)

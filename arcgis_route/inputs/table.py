"""A user's table, with every cell as text so that ids keep their leading zeros."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError

_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:\{0}\d{{3}}){1}"


@dataclass(frozen=True)
class Table:
    source: str
    cells: pd.DataFrame
    rows: Array  # each row's number, as the user's program shows it
    geometry: Array | None = None
    crs: Any = None
    decimal_mark: str = "."  # the one that the file's kind leads us to expect; empty if neither
    notes: tuple[str, ...] = ()

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def text(self, column: str | None) -> Array:
        """Trimmed; all empty if there is no such column."""
        if column is None:
            return np.full(len(self.cells), "", object)
        return np.array([cell.strip() for cell in self.cells[column]], object)

    def numbers(self, column: str | None, is_coordinate: bool = False) -> tuple[Array, Array]:
        """The values, NaN where there is none, and which cells hold something that is not a number."""
        text = pd.Series(self.text(column), dtype=object).str.replace(r"[\s'\u2019]", "", regex=True)
        text = text.str.replace("\N{MINUS SIGN}", "-")
        is_blank = text.str.casefold().isin(["", "null", "<null>", "na", "n/a", "#n/a", "nan", "none", "-"])
        for mark, other in (".,", ",."):
            is_single = text.str.fullmatch(_GROUPED.format(mark, ""))
            is_grouped = text.str.fullmatch(_GROUPED.format(mark, rf"+(?:\{other}\d+)?")) & ~is_single
            if not is_coordinate and is_single.any():
                is_decimal = text.str.fullmatch(rf"[^.,]*\{mark}\d+") & ~is_single
                if is_grouped.any() or text.str.fullmatch(rf"[^.,]*\{other}(?:\d{{1,2}}|\d{{4,}})").any():
                    is_grouped |= is_single
                elif mark != self.decimal_mark and not is_decimal.any():
                    at = int(is_single.argmax())
                    raise InputError(
                        f"{self.source}, row {self.rows[at]}: is {column} {text[at]} a decimal, or in the thousands? "
                        "Save the column with no thousands separator, and not with exactly three decimals."
                    )
            text = text.where(~is_grouped, text.str.replace(mark, "", regex=False))
        values = np.array(pd.to_numeric(text.str.replace(",", ".", regex=False), errors="coerce"), float)
        values[~np.isfinite(values)] = np.nan
        return values, np.isnan(values) & ~is_blank.to_numpy()


def cell_text(value: Any) -> str:
    """As a spreadsheet or a GIS would show it."""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        return ";".join(sorted(map(cell_text, value)))
    if pd.isna(value):
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer() and abs(float(value)) < 1e16:
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def distinct_names(names: Iterable[str]) -> list[str]:
    """Unnamed and repeated columns get a number, so that none is lost."""
    found: list[str] = []
    for position, name in enumerate(names, 1):
        name = base = " ".join(name.split()) or f"column_{position}"
        copy = 1
        while name in found:
            copy += 1
            name = f"{base}_{copy}"
        found.append(name)
    return found


def from_frame(frame: pd.DataFrame, source: str) -> Table:
    """A DataFrame's or a GeoDataFrame's rows, numbered from 1."""
    shapes = getattr(frame, "active_geometry_name", None)
    own = pd.DataFrame(frame.drop(columns=shapes) if shapes else frame)
    names = distinct_names(map(str, own.columns))
    columns = {name: [cell_text(value) for value in own.iloc[:, i].tolist()] for i, name in enumerate(names)}
    cells = pd.DataFrame(columns, index=pd.RangeIndex(len(frame)), dtype=object)
    geometry, crs = (frame.geometry.to_numpy(), frame.crs) if shapes else (None, None)
    return Table(source, cells, np.arange(len(frame)) + 1, geometry, crs)

"""CSV and xlsx files as people save them: any delimiter, a title above the header, empty rows."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import listing, plain
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size
from arcgis_route.inputs.table import Table, cell_text, distinct_names
from arcgis_route.inputs.text_file import read_text

CSV_SUFFIXES, XLSX_SUFFIXES = (".csv", ".tsv", ".tab", ".txt"), (".xlsx", ".xlsm")
_HEADER_WITHIN = 50  # rows
_TYPED_NUMBER = re.compile(r"\s*[1-9]\d{0,2}\.\d\d0\s*")

Row = tuple[int, list[str]]
Recogniser = Callable[[list[str]], int]  # how many of these cells are column names that the caller knows


def read_csv_table(path: Path, recognised: Recogniser, encoding: str | None) -> Table:
    text, notes = read_text(path, encoding)
    text = text.rstrip("\x1a\0")

    def fitness(delimiter: str) -> tuple[int, int]:
        rows = csv.reader(islice(io.StringIO(text, newline=None), _HEADER_WITHIN), delimiter=delimiter)
        try:
            return max(((recognised(cells), len(cells)) for cells in rows), default=(0, 0))
        except csv.Error:
            return 0, 0

    delimiter = max(",;\t|", key=fitness)
    table = _table(path.name, list(_csv_rows(path, text, delimiter)), recognised, delimiter)
    return replace(table, decimal_mark="," if delimiter == ";" else ".", notes=notes)


def _csv_rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    # Strict reading catches a quote that never closes, which would swallow the rows after it.
    text = re.sub(rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|$)', "", text)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{path.name}, row {number + 1}: a quotation mark is out of place or never closed, or the file is "
            "cut short. Open it in a spreadsheet, and save it again as CSV."
        ) from error


def read_xlsx_table(path: Path, recognised: Recogniser, sheet: str | None, remedy: str) -> Table:
    """`remedy` says how to choose among several sheets."""
    import openpyxl

    check_size(path, LARGEST_TEXT, "a workbook")
    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:  # remarks on styles
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {each.title: each for each in book.worksheets}
            for each in sheets.values():
                each.reset_dimensions()  # some programs write a wrong extent, which would cut rows off
            title = _choose_sheet(path, sheets, recognised, sheet, remedy)
            rows = list(_sheet_rows(sheets[title]))
    except InputError:
        raise
    except (OSError, zipfile.BadZipFile, KeyError, ValueError, TypeError, SyntaxError, EOFError) as error:
        raise InputError(f"{path} cannot be read as a workbook. Save it again as .xlsx, with no password.") from error
    table = _table(f"{path.name}, sheet {title}" if len(sheets) > 1 else path.name, rows, recognised, None)
    # A number is never shown as 3.500, so that was typed as text, and its point may part the thousands.
    is_typed = any(_TYPED_NUMBER.fullmatch(cell) for _, cells in rows for cell in cells)
    return replace(table, decimal_mark="") if is_typed else table


def _choose_sheet(path: Path, sheets: dict[str, Any], recognised: Recogniser, wanted: str | None, remedy: str) -> str:
    if wanted:
        found = [title for title in sheets if plain(title) == plain(wanted)]
    else:
        tops = {title: list(islice(_sheet_rows(each), _HEADER_WITHIN)) for title, each in sheets.items()}
        found = [title for title, rows in tops.items() if any(recognised(cells) > 1 for _, cells in rows)]
        found = found or [title for title, rows in tops.items() if any(any(cells) for _, cells in rows)][:1]
    if len(found) != 1:
        raise InputError(f"{path} has the sheets {listing(sheets)}. {remedy}")
    return found[0]


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    def shown(cell: Any) -> str:
        """A number formatted as 00000 is an id with leading zeros."""
        is_padded = type(cell.value) is int and re.fullmatch("00+", cell.number_format or "")
        return str(cell.value).zfill(len(cell.number_format)) if is_padded else cell_text(cell.value)

    for number, cells in enumerate(sheet.iter_rows(), 1):
        yield number, [shown(cell) for cell in cells]


def _width(cells: list[str]) -> int:
    return next((at + 1 for at in range(len(cells) - 1, -1, -1) if cells[at].strip()), 0)


def _table(source: str, rows: list[Row], recognised: Recogniser, delimiter: str | None) -> Table:
    rows = [row for row in rows if _width(row[1])]
    if not rows:
        raise InputError(f"{source} is empty. It needs a row of column names, then the rows themselves.")
    top = max(range(min(len(rows), _HEADER_WITHIN)), key=lambda at: (recognised(rows[at][1]), -at))
    header = rows[top][1]
    body = [row for row in rows[top + 1 :] if row[1] != header]  # a report repeats its header on every page
    width = max([_width(header), *(_width(cells) for _, cells in body)])
    if delimiter and width > len(header):
        number, cells = next(row for row in body if _width(row[1]) > len(header))
        raise InputError(
            f"{source}, row {number}: {_width(cells)} cells under {len(header)} column names. If a number or a name "
            f"holds a {delimiter!r}, it needs quotation marks: save the file again from a spreadsheet."
        )
    names, *cells_of_rows = ((cells + [""] * width)[:width] for cells in (header, *(cells for _, cells in body)))
    frame = pd.DataFrame(cells_of_rows, columns=distinct_names(names), dtype=object)
    return Table(source, frame, np.array([number for number, _ in body], np.int64))

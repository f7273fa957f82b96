"""Read CSV and xlsx files as people save them: with any delimiter, a title above the header, and empty rows."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size
from arcgis_route.inputs.table import Table, cell_text, distinct_names
from arcgis_route.inputs.text_file import read_text
from arcgis_route.inputs.units_row import is_units_row, with_units

CSV_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
XLSX_SUFFIXES = (".xlsx", ".xlsm")

_DELIMITERS = ",;\t|"
_END_PADDING = "\x1a\0"  # old programs end a file with these
_HEADER_WITHIN_ROWS = 50
TOTALS = {"total", "totals", "grandtotal", "subtotal", "sum", "totalgeral", "totalgeneral", "soma", "suma"}
# A workbook's number never reads as 3.500. Such a cell was typed as text, and its point may part the thousands.
_TYPED_NUMBER = re.compile(r"\s*[1-9]\d{0,2}\.\d\d0\s*")

# Given a row's cells, says how many of them are column names that the caller knows.
Recogniser = Callable[[list[str]], int]


class _Row(NamedTuple):
    number: int  # as a spreadsheet shows it, from 1
    cells: list[str]


class _Cell(Protocol):
    """What we use of openpyxl's cells."""

    value: object
    number_format: str | None


class _Sheet(Protocol):
    """What we use of openpyxl's worksheets."""

    def iter_rows(self) -> Iterable[Iterable[_Cell]]: ...


def read_csv_table(path: Path, recognised: Recogniser, encoding: str | None) -> Table:
    """Read a text file of delimited cells.

    Args:
        path: The file.
        recognised: Counts the known column names in a row. The delimiter and the header are found by it.
        encoding: The file's code page, if it is not Unicode.
    """
    text, notes = read_text(path, encoding)
    text = text.rstrip(_END_PADDING)
    delimiter = _find_delimiter(text, recognised)
    rows = list(_csv_rows(path, text, delimiter))
    table = _table(path.name, rows, recognised, delimiter)
    # Spreadsheets write semicolons in the countries where the comma is the decimal mark.
    decimal_mark = "," if delimiter == ";" else "."
    return replace(table, decimal_mark=decimal_mark, notes=(*notes, *table.notes))


def _find_delimiter(text: str, recognised: Recogniser) -> str:
    """The delimiter that shows the most known names in one of the first rows, and after that the most cells."""

    def fitness(delimiter: str) -> tuple[int, int]:
        first_lines = islice(io.StringIO(text, newline=None), _HEADER_WITHIN_ROWS)
        rows = csv.reader(first_lines, delimiter=delimiter)
        try:
            return max(((recognised(cells), len(cells)) for cells in rows), default=(0, 0))
        except csv.Error:
            return 0, 0

    return max(_DELIMITERS, key=fitness)


def _csv_rows(path: Path, text: str, delimiter: str) -> Iterator[_Row]:
    # Strict reading catches a quote that never closes, which would swallow the rows after it.
    # It would also refuse harmless spaces after a closing quote, so those go first.
    text = re.sub(rf'(?<=") +(?=[{re.escape(delimiter)}\r\n]|$)', "", text)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield _Row(number, cells)
    except csv.Error as error:
        raise InputError(
            f"{path.name}, row {number + 1}: a quotation mark is out of place or never closed, or the file is "
            "cut short. Open it in a spreadsheet, and save it again as CSV."
        ) from error


def read_xlsx_table(path: Path, recognised: Recogniser, sheet: str | None, remedy: str) -> Table:
    """Read one sheet of a workbook.

    Args:
        path: The file.
        recognised: Counts the known column names in a row. The sheet and the header are found by it.
        sheet: The sheet that the user named, if any.
        remedy: A sentence that tells the user how to choose among several sheets.
    """
    import openpyxl  # slow to import, and only workbooks need it

    check_size(path, LARGEST_TEXT, "a workbook")
    try:
        # openpyxl warns of styles that it does not know.
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {each.title: each for each in book.worksheets}
            for each in sheets.values():
                each.reset_dimensions()  # some programs write a wrong extent, which would cut rows off
            titles = _likely_sheets(sheets, recognised, sheet)
            if len(titles) != 1:
                raise InputError(f"{path} has the sheets {listing(sheets)}. {remedy}")
            rows = list(_sheet_rows(sheets[titles[0]]))
    except InputError:
        raise
    except (OSError, zipfile.BadZipFile, KeyError, ValueError, TypeError, SyntaxError, EOFError) as error:
        raise InputError(f"{path} cannot be read as a workbook. Save it again as .xlsx, with no password.") from error
    source = f"{path.name}, sheet {titles[0]}" if len(sheets) > 1 else path.name
    table = _table(source, rows, recognised, delimiter=None)
    has_typed_numbers = any(_TYPED_NUMBER.fullmatch(cell) for row in rows for cell in row.cells)
    return replace(table, decimal_mark="") if has_typed_numbers else table


def _likely_sheets(sheets: dict[str, _Sheet], recognised: Recogniser, wanted: str | None) -> list[str]:
    """The sheets of the wanted name. With no name: those that have a header, or else the first that is not empty."""
    if wanted:
        return [title for title in sheets if plain(title) == plain(wanted)]
    tops = {title: list(islice(_sheet_rows(sheet), _HEADER_WITHIN_ROWS)) for title, sheet in sheets.items()}
    with_header = [title for title, rows in tops.items() if any(recognised(row.cells) > 1 for row in rows)]
    if with_header:
        return with_header
    not_empty = [title for title, rows in tops.items() if any(any(row.cells) for row in rows)]
    return not_empty[:1]


def _sheet_rows(sheet: _Sheet) -> Iterator[_Row]:
    for number, cells in enumerate(sheet.iter_rows(), 1):
        yield _Row(number, [_shown(cell) for cell in cells])


def _shown(cell: _Cell) -> str:
    """The cell as text. A whole number that is formatted as 00000 is an id, and keeps its leading zeros."""
    if type(cell.value) is int and cell.number_format and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return cell_text(cell.value)


def _table(source: str, rows: list[_Row], recognised: Recogniser, delimiter: str | None) -> Table:
    """Find the header, and make a table of the rows below it. A workbook has no `delimiter`."""
    rows = [row for row in rows if _width(row.cells)]
    if not rows:
        raise InputError(f"{source} is empty. It needs a row of column names, then the rows themselves.")
    known_names = [recognised(row.cells) for row in rows[:_HEADER_WITHIN_ROWS]]
    header_at = known_names.index(max(known_names))
    header = rows[header_at].cells
    body = [row for row in rows[header_at + 1 :] if row.cells != header]  # a report repeats its header on every page
    notes = []
    if len(body) > 1 and _is_sums(body[-1].cells):
        notes.append(f"{source}, row {body.pop().number} looks like a row of sums, and is left out.")
    if len(body) > 1 and is_units_row(body[0].cells):
        units = body.pop(0)
        header, unused = with_units(header, units.cells, recognised)
        doubt = f" Not used: {listing(unused)}. Check how those columns are read." if unused else ""
        notes.append(f"{source}, row {units.number} is read as the columns' units.{doubt}")

    width = max([_width(header), *(_width(row.cells) for row in body)])
    if delimiter and width > len(header):
        too_wide = next(row for row in body if _width(row.cells) > len(header))
        raise InputError(
            f"{source}, row {too_wide.number}: {_width(too_wide.cells)} cells under {len(header)} column names. "
            f"If a number or a name holds a {delimiter!r}, it needs quotation marks: "
            "save the file again from a spreadsheet."
        )
    names = distinct_names(_fitted(header, width))
    frame = pd.DataFrame([_fitted(row.cells, width) for row in body], columns=names, dtype=object)
    return Table(source, frame, np.array([row.number for row in body], np.int64), notes=tuple(notes))


def _is_sums(cells: list[str]) -> bool:
    """Whether the row's only word is one such as Total. A bin at a filling station of that name has an address too."""
    words = [plain(cell) for cell in cells if any(letter.isalpha() for letter in cell)]
    return len(words) == 1 and words[0] in TOTALS and plain(next(filter(str.strip, cells))) == words[0]


def _width(cells: list[str]) -> int:
    """How many cells there are, up to the last one that is not blank."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def _fitted(cells: list[str], width: int) -> list[str]:
    """The cells, padded or cut to this many."""
    return (cells + [""] * width)[:width]

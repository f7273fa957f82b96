"""An xlsx workbook in which text stays text."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import openpyxl
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from arcgis_route.formats.xml_text import legal

_MOST_ROWS = 1_048_575  # under the headings
_MEASURED_ROWS = 500  # that set a column's width
_COLUMN_MARGIN = 4  # in characters, with room for the filter's button
_WIDEST_COLUMN = 70


def write_workbook(path: Path, sheets: Mapping[str, Sequence[Mapping[str, object]]], credit: str) -> None:
    """Write each table of rows under its title. One with no rows gets no sheet, and one with too many gets several."""
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "arcgis-route"
    book.properties.description = legal(credit)
    for title, rows in sheets.items():
        for number, first in enumerate(range(0, len(rows), _MOST_ROWS), 1):
            sheet = book.create_sheet(title if number == 1 else f"{title} {number}")
            _fill(sheet, rows[first : first + _MOST_ROWS])
    book.save(path)


def _fill(sheet: Worksheet, rows: Sequence[Mapping[str, object]]) -> None:
    names = list(rows[0])
    for number, name in enumerate(names, 1):
        texts = [name, *(str(row[name] or "") for row in rows[:_MEASURED_ROWS])]
        width = max(map(len, texts)) + _COLUMN_MARGIN
        sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(names))}{len(rows) + 1}"

    headings = [_text_cell(sheet, name) for name in names]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in rows:
        sheet.append([_text_cell(sheet, value) if isinstance(value, str) else value for value in row.values()])


def _text_cell(sheet: Worksheet, text: str) -> Cell:
    cell = WriteOnlyCell(sheet, legal(text))
    cell.data_type = "s"  # or a leading = would make it a formula
    return cell

"""An xlsx workbook in which text stays text."""

from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from arcgis_route.formats.xml_text import legal

_MOST_ROWS = 1_048_575  # under the headings
_WIDEST_COLUMN = 70


def write_workbook(path: Path, sheets: dict[str, list[dict[str, Any]]], credit: str) -> None:
    """A table with no rows gets no sheet, and one with too many gets several."""
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator, book.properties.description = "arcgis-route", legal(credit)
    for title, rows in sheets.items():
        for number, first in enumerate(range(0, len(rows), _MOST_ROWS), 1):
            _fill(book.create_sheet(f"{title} {number}" if first else title), rows[first : first + _MOST_ROWS])
    book.save(path)


def _fill(sheet: Any, rows: list[dict[str, Any]]) -> None:
    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, legal(value))
        text.data_type = "s"  # or a leading = would make it a formula
        return text

    for number, name in enumerate(rows[0], 1):
        longest = max(len(str(value)) for value in (name, *(row[name] or "" for row in rows[:500])))
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 4, _WIDEST_COLUMN)
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", f"A1:{get_column_letter(len(rows[0]))}{len(rows) + 1}"
    headings = list(map(cell, rows[0]))
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in rows:
        sheet.append(list(map(cell, row.values())))

"""CSV that Excel opens correctly, and in which text stays text."""

import csv
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

_ENCODING = "utf-8-sig"  # the byte-order mark is how Excel knows that the file is UTF-8

# Text that a spreadsheet would run as a formula gets a leading apostrophe. So does such text that
# already has some, which lets reading take exactly one off.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NEGATIVE_NUMBER = re.compile(r"'*-\d+(\.\d+)?")


def write_csv(
    path: Path, columns: list[str], rows: Iterable[Mapping[str, object]], decimal_comma: bool = False
) -> None:
    """Write a table with a row of headings.

    Args:
        path: The file.
        columns: The keys to take from each row, in order.
        rows: None is written as an empty cell.
        decimal_comma: Write 1,5 for 1.5, and part the columns by semicolons, as Excel then expects.
    """

    def shown(cell: object) -> object:
        if isinstance(cell, str) and _needs_guard(cell):
            return f"'{cell}"
        if isinstance(cell, float) and decimal_comma:
            return str(cell).replace(".", ",")
        return cell

    with path.open("w", encoding=_ENCODING, newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        writer.writerow(map(shown, columns))
        for row in rows:
            writer.writerow([shown(row[name]) for name in columns])


def read_csv(path: Path) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of a file that `write_csv` wrote with decimal points."""
    with path.open(encoding=_ENCODING, newline="") as file:
        table = [list(map(_unguarded, row)) for row in csv.reader(file) if row]
    headings = table[0]
    for number, row in enumerate(table, 1):
        if len(row) != len(headings):
            raise ValueError(f"row {number} has too few or too many cells")
    return headings, table[1:]


def _needs_guard(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _NEGATIVE_NUMBER.fullmatch(text)


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell

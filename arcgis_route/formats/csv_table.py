"""CSV that Excel opens correctly, and in which text stays text."""

import csv
import re
from pathlib import Path
from typing import Any

# Text that a spreadsheet would run as a formula gets a leading apostrophe. So does such text that
# already has some, which lets reading take exactly one off.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NEGATIVE_NUMBER = re.compile(r"'*-\d+(\.\d+)?")


def _needs_guard(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _NEGATIVE_NUMBER.fullmatch(text)


def write_csv(path: Path, columns: list[str], rows: list[dict[str, Any]], decimal_comma: bool = False) -> None:
    def shown(cell: Any) -> Any:
        if isinstance(cell, str):
            return f"'{cell}" if _needs_guard(cell) else cell
        return str(cell).replace(".", ",") if decimal_comma and isinstance(cell, float) else cell

    # The byte-order mark is how Excel knows that the file is UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        for cells in (columns, *([row[name] for name in columns] for row in rows)):
            writer.writerow(map(shown, cells))


def read_csv(path: Path) -> tuple[list[str], list[list[str]]]:
    """Read back a file that `write_csv` wrote."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        table = [[c[1:] if c[:1] == "'" and _needs_guard(c) else c for c in row] for row in csv.reader(file) if row]
    if uneven := [number for number, row in enumerate(table, 1) if len(row) != len(table[0])]:
        raise ValueError(f"row {uneven[0]} has too few or too many cells")
    return table[0], table[1:]

"""Read an instance file as lines, and name the line that is at fault."""

import json
import math
import re
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size

END_OF_FILE = "\x1a"  # old programs end a file with this
_LARGEST_NUMBER = 10**12


def read_lines(path: Path) -> list[str]:
    """The file's lines without the spaces around them. Blank ones are kept, so that the others can be numbered."""
    check_size(path, LARGEST_TEXT, "an instance")
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the name and the folder.") from error
    # Only comments hold anything but ASCII, so a wrong guess at the code page does no harm.
    text = raw.decode(json.detect_encoding(raw), errors="replace")
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    return [line.strip() for line in re.split(r"\r*\n|\r", text.rstrip())]


def line_error(path: Path, line: int, cause: str) -> InputError:
    """The error to raise for a fault on this line, counted from 1."""
    return InputError(f"{path}, line {line}: {cause}")


def read_numbers(path: Path, line: int, cells: list[str], count: int | None = None) -> list[float]:
    """The first `count` cells of this line as numbers, or all of them."""
    if count is not None and len(cells) < count:
        raise line_error(path, line, f"{count} numbers are needed, and it has {len(cells)}. Is the file whole?")
    numbers = []
    for cell in cells[:count]:
        try:
            numbers.append(float(cell))
        except ValueError:
            numbers.append(math.nan)
        if not abs(numbers[-1]) <= _LARGEST_NUMBER:
            raise line_error(path, line, f"{cell[:40]!r} is not a number of up to {_LARGEST_NUMBER:,}.")
    return numbers

"""Read an instance file as lines, and name the line that is at fault."""

import json
import re
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size

END_OF_FILE = "\x1a"  # old programs end a file with this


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

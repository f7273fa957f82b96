"""An instance file as numbered lines."""

import json
import re
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size


def read_lines(path: Path) -> list[str]:
    check_size(path, LARGEST_TEXT, "an instance")
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the name and the folder.") from error
    # Only comments hold anything but ASCII, so a wrong guess at the code page does no harm.
    text = raw.decode(json.detect_encoding(raw), errors="replace").replace("\xa0", " ")
    return [line.strip() for line in re.split(r"\r*\n|\r", text.rstrip())]


def line_error(path: Path, line: int, cause: str) -> InputError:
    return InputError(f"{path}, line {line}: {cause}")

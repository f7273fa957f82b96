"""Text files in the encodings that Windows programs save."""

import codecs
import json
import re
from pathlib import Path

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size

_UTF8_LETTER = re.compile(rb"\xc3[\xa0-\xbf]")  # a small accented letter; as Windows-1252 it spells nothing
_MARKS = codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE


def check_encoding(encoding: str | None) -> None:
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"--encoding {encoding}: no such encoding. Use a name such as cp1250 or cp850.") from None


def read_text(path: Path, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a warning if its code page had to be guessed.

    Unicode is tried first, since one `--encoding` covers all the files of a run.
    """
    check_encoding(encoding)
    check_size(path, LARGEST_TEXT, "a text file")
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Close it in other programs.") from error
    try:
        return raw.decode(json.detect_encoding(raw)).lstrip("\ufeff"), ()
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
    is_damaged = raw.startswith(_MARKS) or b"\0" in raw or _UTF8_LETTER.search(raw)
    try:
        text = raw.decode(encoding or ("ascii" if is_damaged else "cp1252"))
    except UnicodeError as error:
        raise InputError(
            f"{path}, line {line}: this is not UTF-8, and the file is not {encoding or 'Windows-1252'} either. "
            "Save it as UTF-8, or give its --encoding, such as cp1250 or cp850."
        ) from error
    if encoding:
        return text, ()
    sample = next(word for word in re.split(r'[ \t\r\n,;"]', text) if not word.isascii())
    return text, (
        f"{path.name} is not UTF-8, and is read as Windows-1252, as in {sample[:30]!r} on line {line}. "
        "If that looks wrong, save it as UTF-8 or give --encoding.",
    )

"""Read text files in the encodings that Windows programs save."""

import codecs
import json
import re
from pathlib import Path
from typing import NamedTuple

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size

_UTF8_LETTER = re.compile(rb"\xc3[\xa0-\xbf]")  # a small accented letter; as Windows-1252 it spells nothing
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_FENCE = "```"


class TextFile(NamedTuple):
    text: str
    notes: tuple[str, ...] = ()  # a warning, if the code page had to be guessed


def check_encoding(encoding: str | None) -> None:
    """Refuse an --encoding that Python does not know."""
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"--encoding {encoding}: no such encoding. Use a name such as cp1250 or cp850.") from None


def read_text(path: Path, encoding: str | None = None) -> TextFile:
    """Read a file as Unicode, or else in the given encoding, or else as Windows-1252.

    Unicode is tried first, since one `--encoding` covers all the files of a run.
    """
    check_encoding(encoding)
    check_size(path, LARGEST_TEXT, "a text file")
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Close it in other programs.") from error
    try:
        # Despite its module, this tells UTF-8, UTF-16 and UTF-32 apart in any text that starts with ASCII.
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
    else:
        return TextFile(_without_fence(text.lstrip("\ufeff")))
    text, notes = _read_code_page(path, raw, encoding, line)
    return TextFile(_without_fence(text), notes)


def _without_fence(text: str) -> str:
    """Text that was copied from a chat or a web page may be in a Markdown block. Its lines keep their numbers."""
    if not text.startswith(_FENCE):
        return text
    return re.sub(rf"\A{_FENCE}\w*", "", text).rstrip().removesuffix(_FENCE)


def _read_code_page(path: Path, raw: bytes, encoding: str | None, line: int) -> TextFile:
    """Decode a file that fails to be Unicode on this line."""
    # Windows-1252 would turn damaged Unicode into nonsense, whereas ASCII refuses it.
    guess = "ascii" if _is_meant_as_unicode(raw) else "cp1252"
    try:
        text = raw.decode(encoding or guess)
    except UnicodeError as error:
        raise InputError(
            f"{path}, line {line}: this is not UTF-8, and the file is not {encoding or 'Windows-1252'} either. "
            "Save it as UTF-8, or give its --encoding, such as cp1250 or cp850."
        ) from error
    if encoding:
        return TextFile(text)
    sample = next(word for word in re.split(r'[ \t\r\n,;"]', text) if not word.isascii())
    note = (
        f"{path.name} is not UTF-8, and is read as Windows-1252, as in {sample[:30]!r} on line {line}. "
        "If that looks wrong, save it as UTF-8 or give --encoding."
    )
    return TextFile(text, (note,))


def _is_meant_as_unicode(raw: bytes) -> bool:
    return raw.startswith(_BYTE_ORDER_MARKS) or b"\0" in raw or _UTF8_LETTER.search(raw) is not None

"""Fonts for a PDF. DejaVu Sans comes with matplotlib; scripts that it lacks are sought among the system's fonts."""

import os
import struct
import sys
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path

from fontTools.ttLib import TTFont, TTLibError

# The beginnings of the file names of plain sans-serif fonts: those of Windows, of macOS, and Noto.
_LIKELY = (
    *("segoeui.", "msyh.", "yugothr.", "malgun.", "nirmala.", "leelawui.", "ebrima.", "mmrtext."),
    *("arial unicode.", "hiragino sans"),
    *("notosanscjk-regular", "notosans"),
)
_NOT_PLAIN = ("bold", "italic", "light", "thin", "black", "condensed", "mono", "emoji", "lastresort")
_NO_EMBEDDING = 0x0002  # in the table OS/2, the licence's fsType


def usual_font(is_bold: bool = False) -> Path:
    """It has Latin, Greek, Cyrillic, Armenian, Georgian, Hebrew and Arabic."""
    name = "DejaVuSans-Bold.ttf" if is_bold else "DejaVuSans.ttf"
    return Path(str(files("matplotlib") / "mpl-data" / "fonts" / "ttf" / name))


@cache
def characters_of(font: Path) -> frozenset[int]:
    """The code points that a font has. None, if it is damaged or may not be embedded."""
    try:
        with TTFont(font, fontNumber=0, lazy=True) as content:
            has_outlines = "glyf" in content or "CFF " in content
            if not has_outlines or content["OS/2"].fsType == _NO_EMBEDDING:
                return frozenset()
            return frozenset(content.getBestCmap() or ())
    except (OSError, TTLibError, KeyError, AssertionError, struct.error):
        return frozenset()


def font_with(character: str) -> Path | None:
    """The likeliest of the system's fonts that has this character."""
    return next((font for font in _system_fonts() if ord(character) in characters_of(font)), None)


@cache
def _system_fonts() -> list[Path]:
    def unlikeliness(font: Path) -> tuple[bool, int, str]:
        name = font.name.lower()
        place = next((place for place, start in enumerate(_LIKELY) if name.startswith(start)), len(_LIKELY))
        return any(word in name for word in _NOT_PLAIN), place, name

    found = (path for folder in _font_folders() for path in folder.rglob("*"))
    return sorted((path for path in found if path.suffix.lower() in (".ttf", ".ttc", ".otf")), key=unlikeliness)


def _font_folders() -> Iterator[Path]:
    if sys.platform == "win32":
        yield Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts")
        yield Path.home() / "AppData/Local/Microsoft/Windows/Fonts"
    elif sys.platform == "darwin":
        yield from (Path("/System/Library/Fonts"), Path("/Library/Fonts"), Path.home() / "Library/Fonts")
    else:
        yield from (Path("/usr/share/fonts"), Path("/usr/local/share/fonts"))
        yield from (Path.home() / ".local/share/fonts", Path.home() / ".fonts")

"""Users' names as names of files and of fields."""

import re
import unicodedata
from collections.abc import Iterable

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)  # Windows keeps these for itself
_LONGEST_FILE_NAME = 50


def distinct(names: Iterable[str], longest: int, taken: Iterable[str] = ()) -> list[str]:
    """Cut to length, and numbered where they would differ only in case."""
    used, found = {name.casefold() for name in taken}, []
    for name in names:
        own, copy = name[:longest], 1
        while own.casefold() in used:
            copy += 1
            own = f"{name[: longest - len(str(copy)) - 1]}_{copy}"
        used.add(own.casefold())
        found.append(own)
    return found


def file_names(names: Iterable[str]) -> list[str]:
    """Safe on any system, and in a link."""
    plain = (
        re.sub(r"[^\w -]+", "_", unicodedata.normalize("NFKC", name))[:_LONGEST_FILE_NAME].strip() for name in names
    )
    return distinct((f"{name}_" if _DEVICES.fullmatch(name) else name or "_" for name in plain), _LONGEST_FILE_NAME)


def field_name(name: str) -> str:
    """In ASCII letters, digits and underscores, beginning with a letter."""
    plain = re.sub(r"\W+", "_", unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()).strip("_")
    return plain if plain[:1].isalpha() else f"f_{plain}"

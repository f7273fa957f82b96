"""Users' names as names of files and of fields."""

import re
import unicodedata
from collections.abc import Iterable

from arcgis_route.formats.windows import DEVICES

_LONGEST_FILE_NAME = 50


def distinct(names: Iterable[str], longest: int, taken: Iterable[str] = ()) -> list[str]:
    """Cut names to length, and number those that would then differ only in case, or not at all.

    Args:
        names: Of two that clash, the first is left as it is.
        longest: The most characters in a name, with its number.
        taken: Names that none may have.
    """
    used = {name.casefold() for name in taken}
    found = []
    for name in names:
        candidate = name[:longest]
        copy = 1
        while candidate.casefold() in used:
            copy += 1
            suffix = f"_{copy}"
            candidate = name[: longest - len(suffix)] + suffix
        used.add(candidate.casefold())
        found.append(candidate)
    return found


def file_names(names: Iterable[str]) -> list[str]:
    """Distinct names that are safe on any system, and in a link."""
    return distinct(map(_file_name, names), _LONGEST_FILE_NAME)


def _file_name(name: str) -> str:
    plain = re.sub(r"[^\w -]+", "_", unicodedata.normalize("NFKC", name))
    plain = plain[:_LONGEST_FILE_NAME].strip()
    if not plain or DEVICES.fullmatch(plain):
        return f"{plain}_"
    return plain


def field_name(name: str) -> str:
    """The name in ASCII letters, digits and underscores, beginning with a letter."""
    in_ascii = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"\W+", "_", in_ascii).strip("_")
    return plain if plain[:1].isalpha() else f"f_{plain}"

"""Find which of a table's columns plays which role, such as the latitude or the street's name."""

import re
import unicodedata
from functools import lru_cache

from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing

# For each role, the usual names of its column: parted by spaces, the surest first, and as `plain` spells them.
Synonyms = dict[str, str]


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(4096)
def plain(text: str) -> str:
    """The text without case, accents, spaces or punctuation, which is how names are compared."""
    return re.sub(r"[\W_]", "", unaccented(text).casefold())


def find_column(columns: list[str], name: str) -> str | None:
    """The column of exactly this name, or else the first that has the same plain spelling."""
    if name in columns:
        return name
    return next((column for column in columns if plain(column) == plain(name)), None)


def candidates(columns: list[str], names: str) -> list[str]:
    """The columns that have one of these names, in the names' order. The names are parted by spaces."""
    found = [find_column(columns, name) for name in names.split()]
    return [column for column in found if column]


def find_fields(
    columns: list[str], synonyms: Synonyms, chosen: dict[str, str], source: str, option: str
) -> dict[str, str]:
    """The column of each role that has one.

    Args:
        columns: The table's column names.
        synonyms: The roles, and the usual names of each. A column that suits two roles goes to the earlier.
        chosen: The columns that the user named, by role. They come first, and `none` leaves a role out.
        source: The table's name, for messages.
        option: The option by which the user chose, for messages.
    """
    fields = {}
    for role, name in chosen.items():
        if role not in synonyms:
            raise InputError(f"{option} {role}={name}: the roles are {', '.join(synonyms)}.")
        if column := find_column(columns, name):
            fields[role] = column
        elif plain(name) not in ("", "none"):
            raise InputError(f"{option} {role}={name}: {source} has no such column. It has {listing(columns)}.")
    for role, names in synonyms.items():
        free = [column for column in candidates(columns, names) if column not in fields.values()]
        if free and role not in chosen:
            fields[role] = free[0]
    return fields


def describe(fields: dict[str, str]) -> str:
    """The fields as `role=column`, which is how a user would choose them."""
    return ", ".join(f"{role}={column}" for role, column in fields.items())

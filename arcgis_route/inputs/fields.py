"""Which of a table's columns plays which role."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from arcgis_route.base.errors import InputError

Synonyms = dict[str, str]  # for each role its usual names, the surest first, as `plain` spells them


def unaccented(text: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


@lru_cache(4096)
def plain(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unaccented(text).casefold())


def listing(names: Iterable[str], most: int = 25) -> str:
    names = list(names)
    return ", ".join(name[:40] for name in names[:most]) + (", ..." if len(names) > most else "")


def find_column(columns: list[str], name: str) -> str | None:
    return name if name in columns else next((column for column in columns if plain(column) == plain(name)), None)


def candidates(columns: list[str], names: str) -> list[str]:
    return [column for name in names.split() if (column := find_column(columns, name))]


def find_fields(
    columns: list[str], synonyms: Synonyms, chosen: dict[str, str], source: str, option: str
) -> dict[str, str]:
    """The column of each role that has one. `chosen` comes first; there, `none` leaves a role out."""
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
    return ", ".join(f"{role}={column}" for role, column in fields.items())

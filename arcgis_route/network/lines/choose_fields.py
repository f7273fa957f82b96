"""Give a street layer's fields their roles. A name makes a field a candidate, and its values decide."""

import re
from collections import Counter
from collections.abc import Callable

from arcgis_route.inputs.fields import Synonyms, candidates, find_fields, plain
from arcgis_route.inputs.street_names import OPTIONAL_WORDS, street_key
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines import one_way
from arcgis_route.network.lines.classes import guess_class, is_private, is_unbuilt
from arcgis_route.network.lines.fields import FLAGS_PRIVATE, SYNONYMS
from arcgis_route.network.lines.schemas import Schema

# Parts of a field's name that suggest a role.
_HINTS = {
    "class": "class|clas[es]|func|fcc|fcode|type|categ|[hj]i?erar|kind|desc",
    "oneway": "oneway|1way|dir|flow|sens|sentido|richt|einbahn",
}
_MOST_CODES = 40  # a field with more values than this holds names or ids


def choose_fields(table: Table, schema: Schema, chosen: dict[str, str]) -> dict[str, str]:
    """The field for each role that has one. `chosen` has those that the user named."""
    synonyms = {role: f"{schema.fields.get(role, '')} {names}" for role, names in SYNONYMS.items()}
    if "demand" in chosen:
        chosen = {"customers": "none"} | chosen
    fields = find_fields(table.columns, synonyms, chosen, table.source, "--field")
    judged = [role for role in _JUDGES if role not in chosen]
    fields = {role: column for role, column in fields.items() if role not in judged}
    for role in judged:
        free = [column for column in table.columns if column not in fields.values()]
        published = [column for column in candidates(free, schema.fields.get(role, "")) if table.text(column).any()]
        if column := published[0] if published else _JUDGES[role](table, free, synonyms):
            fields[role] = column
    return {role: fields[role] for role in SYNONYMS if role in fields}


def likely_fields(table: Table, role: str, fields: dict[str, str]) -> list[str]:
    """The fields with no role that may be the class or the one-way field, each with its commonest values."""
    likely = []
    for column in table.columns:
        if column in fields.values() or not re.search(_HINTS[role], plain(column)):
            continue
        counts = _value_counts(table, column)
        if 0 < len(counts) <= _MOST_CODES:
            values = ", ".join(value[:20] for value, _ in counts.most_common(3))
            likely.append(f"{column} ({values})")
    return likely


def _value_counts(table: Table, column: str) -> Counter[str]:
    return Counter(text for text in table.text(column) if text)


def _is_mostly(table: Table, column: str, test: Callable[[str], object]) -> bool:
    """Whether most of the cells that are not empty pass a test."""
    counts = _value_counts(table, column)
    return 2 * sum(count for value, count in counts.items() if test(value)) > counts.total()


def _is_part_of_a_name(text: str) -> bool:
    return street_key(text) in OPTIONAL_WORDS


def _name_field(table: Table, free: list[str], synonyms: Synonyms) -> str | None:
    """The first that holds words, unless another holds the same names in full."""
    named = [column for column in candidates(free, synonyms["name"]) if table.text(column).any()]
    in_words = [column for column in named if not _is_mostly(table, column, str.isdecimal)] or named
    best = next(iter(in_words), None)
    for column in in_words[1:]:
        pairs = [pair for pair in zip(table.text(best), table.text(column), strict=True) if pair[0]]
        fuller = sum(_is_fuller(other, name) for name, other in pairs)
        if 2 * fuller > len(pairs):
            best = column
    return best


def _is_fuller(name: str, bare: str) -> bool:
    words = set(street_key(name).split())
    bare_words = set(street_key(bare).split())
    return bare_words < words and not OPTIONAL_WORDS.isdisjoint(words - bare_words)


def _type_field(table: Table, free: list[str], synonyms: Synonyms) -> str | None:
    """A field called TYPE or ROAD_TYPE may hold St and Ave, or else a class."""
    sure = [column for column in candidates(free, synonyms["type"]) if not _holds_classes(table, column)]
    doubtful = candidates(free, "type roadtype rdtype strtype")
    found = sure + [column for column in doubtful if _is_mostly(table, column, _is_part_of_a_name)]
    return next(iter(found), None)


def _prefix_field(table: Table, free: list[str], synonyms: Synonyms) -> str | None:
    named = candidates(free, synonyms["prefix"])
    return next((column for column in named if _is_mostly(table, column, _is_part_of_a_name)), None)


def _holds_classes(table: Table, column: str) -> bool:
    return _is_mostly(table, column, lambda text: guess_class(text) and not _is_part_of_a_name(text))


def _class_field(table: Table, free: list[str], synonyms: Synonyms) -> str | None:
    """A field in words is better than one in codes, as where FUNC_DESC spells out CLASS."""
    named = [column for column in candidates(free, synonyms["class"]) if table.text(column).any()]
    understood = [column for column in named if _is_mostly(table, column, guess_class)]
    hinted = (
        column
        for column in free
        if re.search(_HINTS["class"], plain(column))
        and len(_value_counts(table, column)) <= _MOST_CODES
        and _holds_classes(table, column)
    )
    return next(iter(understood), None) or next(hinted, None) or next(iter(named), None)


def _one_way_field(table: Table, free: list[str], synonyms: Synonyms) -> str | None:
    hinted = [column for column in free if re.search(_HINTS["oneway"], plain(column))]
    return one_way.find_one_way_field(table, candidates(free, synonyms["oneway"]), hinted)


def _owner_field(table: Table, free: list[str], synonyms: Synonyms) -> str | None:
    """Only a field that calls some street private is of any use."""
    for column in candidates(free, synonyms["owner"]):
        if plain(column) in FLAGS_PRIVATE or any(map(is_private, _value_counts(table, column))):
            return column
    return None


def _status_field(table: Table, free: list[str], synonyms: Synonyms) -> str | None:
    """A bare STATUS may be that of a paving scheme, so most streets must be built."""
    for column in candidates(free, synonyms["status"]):
        unbuilt = sum(count for value, count in _value_counts(table, column).items() if is_unbuilt(value))
        if 0 < 2 * unbuilt <= len(table.rows):
            return column
    return None


# In the order in which the roles choose.
_JUDGES: dict[str, Callable[[Table, list[str], Synonyms], str | None]] = {
    "name": _name_field,
    "type": _type_field,
    "prefix": _prefix_field,
    "oneway": _one_way_field,
    "class": _class_field,
    "owner": _owner_field,
    "status": _status_field,
}

"""Read a layer's one-way codes, or ask what they mean. A code is a cell's text in a standard spelling."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines.fields import SURE_ONE_WAY

FORWARD = "forward"  # as the line is drawn
BACKWARD = "backward"
BOTH = "both"
CLOSED = "closed"
MEANINGS = (FORWARD, BACKWARD, BOTH, CLOSED)

# The codes that mean the same in every layer.
_CLEAR_CODES = {
    FORWARD: "ft 1 forward with fromto oneway yes y true sim si unico unica maounica sentidounico",
    BACKWARD: "tf -1 backward against tofrom reverse",
    BOTH: "b 0 both bothways twoway tw bi no false nao duplo dupla maodupla doble doblesentido ambos null none",
    CLOSED: "closed reversible",
}
_CLEAR = {code: meaning for meaning, codes in _CLEAR_CODES.items() for code in codes.split()}
_YES_OR_NO = {"", "y", "s", "n", "1", "-1", "0", "yes", "no"}
_COMPASS = {"", "n", "s", "e", "w", "o", "l", "ne", "nw", "se", "sw", "north", "south", "east", "west"}


class OneWayReading(NamedTuple):
    """How a one-way field was understood."""

    meanings: Array  # one of MEANINGS for each feature
    summary: str  # in words, for the user to check


def find_one_way_field(table: Table, named: list[str], hinted: list[str]) -> str | None:
    """The field that holds the directions of travel, if any does.

    Args:
        table: The layer.
        named: The fields with a usual name. One will do if it holds something other than compass points.
        hinted: The fields whose names merely suggest it. One will do only if its codes leave no doubt.
    """
    for column in named:
        is_sure = plain(column) in SURE_ONE_WAY.split()
        meaningless = {""} if is_sure else _COMPASS
        if not _codes(table, column) <= meaningless:
            return column
    for column in hinted:
        codes = _codes(table, column) - {""}
        if codes <= _CLEAR.keys() and not codes.isdisjoint({"ft", "tf", "fromto", "tofrom"}):
            return column
    return None


def _codes(table: Table, column: str) -> set[str]:
    return {_code(text) for text in set(table.text(column))}


def read_one_way(table: Table, column: str, given: dict[str, str]) -> OneWayReading:
    """Read the one-way field. `given` has the meanings that the user stated, by value."""
    for value, meaning in given.items():
        if meaning.lower() not in MEANINGS:
            raise InputError(f"--oneway-values {value}={meaning}: a value means forward, backward, both or closed.")
    texts = table.text(column)
    code_of = {text: _code(text) for text in set(texts)}
    counts = Counter(code_of[text] for text in texts)
    stated = {_code(value): meaning.lower() for value, meaning in given.items()}
    meaning_of = {"": BOTH} | _CLEAR | _by_context(counts) | stated

    # Of the spellings of a code, messages show the first in the alphabet.
    shown = {code: text or "empty" for text, code in sorted(code_of.items(), reverse=True)}
    unclear = [shown[code] for code, _ in counts.most_common() if code not in meaning_of]
    if unclear:
        raise _unclear_error(table.source, column, unclear)
    meanings = np.array([meaning_of[code_of[text]] for text in texts], object)
    summary = ", ".join(f"{shown[code]} = {meaning_of[code]} ({count:,})" for code, count in counts.most_common())
    return OneWayReading(meanings, summary)


def _code(text: str) -> str:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return plain(text)
    return f"{number:g}"


def _by_context(counts: Counter[str]) -> dict[str, str]:
    """F, T, N and S mean different things in different company. Alone, T and F may be true and false."""
    meanings = {}
    if "b" in counts:
        meanings["f"] = FORWARD
        meanings["t"] = BACKWARD
    if counts.keys() <= _YES_OR_NO:
        meanings["s"] = FORWARD  # sim, or sí
        meanings["n"] = BOTH
    elif "b" in counts or counts["n"] < counts[""]:
        meanings["n"] = CLOSED  # neither direction, since two-way streets have another code
    return meanings


def _unclear_error(source: str, column: str, values: list[str]) -> InputError:
    # A guess would be pasted as it stands, and a wrong one sends trucks against the traffic.
    example = ",".join(f"{value}=MEANING" for value in values[:3])
    return InputError(
        f"{source}: what do the values {listing(values, 8)} of the field {column} mean for the direction "
        f"of travel? Say forward (as drawn), backward, both or closed for each, as in --oneway-values {example}. "
        "If it is not the one-way field, name that one by --field oneway=NAME, or give --field oneway=none."
    )

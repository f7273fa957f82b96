"""Read a layer's one-way codes, or ask what they mean."""

from collections import Counter

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import candidates, listing, plain
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines.fields import SURE_ONE_WAY, SYNONYMS

FORWARD, BACKWARD, BOTH, CLOSED = MEANINGS = "forward", "backward", "both", "closed"


def _codes(**meanings: str) -> dict[str, str]:
    return {code: meaning for meaning, codes in meanings.items() for code in codes.split()}


_CLEAR = _codes(
    forward="ft 1 forward with fromto oneway yes y true sim si unico unica maounica sentidounico",
    backward="tf -1 backward against tofrom reverse",
    both="b 0 both bothways twoway tw bi no false nao duplo dupla maodupla doble doblesentido ambos null none",
    closed="closed reversible",
)
_COMPASS = {"", "n", "s", "e", "w", "o", "l", "ne", "nw", "se", "sw", "north", "south", "east", "west"}


def _code(text: str) -> str:
    try:
        return f"{float(text.replace(',', '.')):g}"
    except ValueError:
        return plain(text)


def find_one_way_field(table: Table, fields: dict[str, str]) -> str | None:
    """The first likely field that has values, and other ones than compass points."""
    for column in candidates(table.columns, SYNONYMS["oneway"]):
        codes = set(map(_code, set(table.text(column))))
        is_sure = plain(column) in SURE_ONE_WAY.split()
        is_taken = any(column == name for role, name in fields.items() if role != "oneway")
        if not is_taken and codes - ({""} if is_sure else _COMPASS):
            return column
    return None


def read_one_way(table: Table, column: str, given: dict[str, str]) -> tuple[Array, str]:
    """Each row's meaning, and the reading in words."""
    for value, meaning in given.items():
        if meaning.lower() not in MEANINGS:
            raise InputError(f"--oneway-values {value}={meaning}: a value means {', '.join(MEANINGS[:3])} or closed.")
    texts = table.text(column)
    code_of = {text: _code(text) for text in set(texts)}
    counts = Counter(code_of[text] for text in texts)
    meanings = {"": BOTH} | _CLEAR | _by_context(counts)
    meanings |= {_code(value): meaning.lower() for value, meaning in given.items()}
    shown = {code: text or "empty" for text, code in sorted(code_of.items(), reverse=True)}
    if unclear := [shown[code] for code, _ in counts.most_common() if code not in meanings]:
        example = ",".join(
            f"{text}={meaning}" for text, meaning in zip(unclear, (BOTH, FORWARD, BACKWARD), strict=False)
        )
        raise InputError(
            f"{table.source}: what do the values {listing(unclear, 8)} of the field {column} mean for the direction "
            f"of travel? Say forward (as drawn), backward, both or closed for each, as in --oneway-values {example}. "
            "If it is not the one-way field, name that one by --field oneway=NAME, or give --field oneway=none."
        )
    reading = ", ".join(f"{shown[code]} = {meanings[code]} ({count:,})" for code, count in counts.most_common())
    return np.array([meanings[code_of[text]] for text in texts], object), reading


def _by_context(counts: Counter[str]) -> dict[str, str]:
    """F, T, N and S mean different things in different company. Alone, T and F may be true and false."""
    meanings = {"f": FORWARD, "t": BACKWARD} if "b" in counts else {}
    if counts.keys() <= {"", "y", "s", "n", "1", "-1", "0", "yes", "no"}:
        meanings |= {"s": FORWARD, "n": BOTH}
    elif counts["n"] < counts["b"] + counts[""] or "b" in counts:
        meanings["n"] = CLOSED
    return meanings

"""A row of units under a table's header, as engineers and some exports write it."""

import re
from collections.abc import Callable
from itertools import zip_longest

from arcgis_route.inputs.fields import plain, unaccented

# Units that change what a column's numbers mean.
_MEASURE = re.compile(r"kgs?|t|tonnes?|tons?|lbs?|s|secs?|mins?|h|m|km|ft|mi|km/h|kph|mph|m3|l|gal|yd3", re.IGNORECASE)
# And what else such a row holds: dashes, currencies, degrees and counts.
_FILLER = re.compile(r"[-\u2013\u2014#%°]?|(R?[$€£¥]|eur|usd|gbp|brl)(/\w+)?|deg(rees)?|pcs|hh:mm", re.IGNORECASE)


def is_units_row(cells: list[str]) -> bool:
    """Whether each cell is a unit, a dash or empty. Every table's real rows have a number, a name or a shape."""
    return all(_MEASURE.fullmatch(unit) or _FILLER.fullmatch(unit) for unit in map(_unit, cells))


def with_units(
    header: list[str], cells: list[str], recognised: Callable[[list[str]], int]
) -> tuple[list[str], list[str]]:
    """The header with its units in the names, as in `weight (lb)`, and the units that no known name could take."""
    names = []
    unused = []
    for name, cell in zip_longest(header, cells[: len(header)], fillvalue=""):
        unit = _unit(cell)
        joined = f"{name} ({unit})"
        if not _MEASURE.fullmatch(unit) or _ends_in(name, unit):
            names.append(name)
        elif recognised([joined]):
            names.append(joined)
        else:
            names.append(name)
            unused.append(joined)
    return names, unused


def _unit(cell: str) -> str:
    return unaccented(cell).strip(" ()[]")


def _ends_in(name: str, unit: str) -> bool:
    """Whether the name states the unit already, as `weight_kg` and `minutes` do."""
    last_word = re.split(r"[\W_]+", name.casefold().strip(" )]"))[-1]
    return last_word == plain(unit) or (len(unit) > 1 and last_word.startswith(plain(unit)))

"""Put a street's name together from the fields that hold its parts."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.street_names import street_key
from arcgis_route.inputs.table import Table

# The roles of the parts, from the name outwards: Old | North | Avenue | of the | Pines | Drive | West | Extension.
_BEFORE = ("separator", "pre_type", "prefix", "pre_modifier")
_AFTER = ("type", "suffix", "post_modifier")


def full_names(table: Table, fields: dict[str, str]) -> Array:
    """Each feature's name, with the parts that the field of names lacks."""
    given = table.text(fields.get("name"))
    names = given.copy()
    for role in (*_BEFORE, *_AFTER):
        parts = table.text(fields.get(role))
        for row in _lacking(given, parts):
            names[row] = f"{parts[row]} {names[row]}" if role in _BEFORE else f"{names[row]} {parts[row]}"
    return names


def _lacking(names: Array, parts: Array) -> Array:
    """The rows that need their part. Where names are bare as a rule, St James needs its St too."""
    rows = np.flatnonzero((names != "") & (parts != ""))
    is_included = np.array([_includes(names[row], parts[row]) for row in rows], bool)
    if 2 * is_included.sum() >= len(rows):
        return rows[~is_included]
    is_last_word = np.array([names[row].casefold().endswith(f" {parts[row].casefold()}") for row in rows], bool)
    return rows[~is_last_word]


def _includes(name: str, part: str) -> bool:
    words = set(street_key(part).split())
    if not words:  # such as "of the"
        return f" {part.casefold()} " in name.casefold()
    return words < set(street_key(name).split())

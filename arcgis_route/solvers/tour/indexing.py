"""Look-ups among keyed rows, for arrays of arcs and modes."""

import numpy as np

from arcgis_route.base.arrays import Array

MISSING = -1


def cheapest_of_each(costs: Array, *keys: Array) -> Array:
    """The index of the least cost for each combination of keys, sorted by the keys. No key may be negative."""
    order = np.lexsort((costs, *keys[::-1]))
    is_first = np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)
    return order[is_first]


def positions_in(sorted_keys: Array, wanted: Array) -> Array:
    """The index of each wanted key, or MISSING. No key may be negative."""
    found = np.searchsorted(sorted_keys, wanted)
    is_there = np.append(sorted_keys, -1)[found] == wanted
    return np.where(is_there, found, MISSING)


def values_at(values: Array, positions: Array, missing: int) -> Array:
    """The value at each position, or `missing` where the position is MISSING."""
    return np.append(values, missing)[positions]

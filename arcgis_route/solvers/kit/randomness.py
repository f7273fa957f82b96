"""Random numbers for kernels, from Knuth's 64-bit linear congruential generator.

The generator's state is the field `random`, an unsigned 64-bit integer, of a record that the caller owns. So each
search has a stream of its own, which does not depend on the thread that runs it.
"""

import numpy as np

from arcgis_route.base.arrays import Record
from arcgis_route.model.compiled import inner, wide

_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)

# A float holds 53 bits. They are taken from the top of the state, which is its most random part.
_DROPPED_BITS = np.uint64(11)
_SMALLEST_SHARE = 2.0**-53


@inner
def random_share(control: Record) -> float:
    """A number from 0 up to, but not including, 1."""
    control["random"] = control["random"] * _MULTIPLIER + _INCREMENT
    return wide(control["random"] >> _DROPPED_BITS) * _SMALLEST_SHARE


@inner
def random_below(control: Record, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return wide(random_share(control) * count)

"""The array types used in signatures, and index arithmetic on ragged arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = np.void  # one row of a structured array; writing to a field writes to the array


def offsets(counts: Array | list[int]) -> Array:
    """Where each group starts in a flat array, followed by the array's length."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def ranges(starts: Array, counts: Array) -> Array:
    """`range(start, start + count)` for every pair, joined."""
    bounds = offsets(counts)
    return np.repeat(starts - bounds[:-1], counts) + np.arange(bounds[-1])

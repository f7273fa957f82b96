"""Each task's nearest tasks."""

import numpy as np

from arcgis_route.base.arrays import Array

_KEPT = 48
_INDEX_BITS = 20
_INDEX_MASK = (1 << _INDEX_BITS) - 1


def nearest_tasks(cost: Array, modes: Array, tasks: Array, mismatches: Array | None = None) -> Array:
    """[task, rank]: nearest first, by the least cost of travel between two tasks, in any modes and in either order.

    `mismatches` has what each task adds to that by coming straight before each other one.
    """
    from_task = _least_rows(cost, modes["exit"], tasks)
    apart = _least_rows(np.ascontiguousarray(from_task.T), modes["entry"], tasks)
    if mismatches is not None:
        apart = apart + mismatches.T
    # Sorting numbers that carry their index is quicker than argsort, and breaks ties alike on every machine.
    keys = np.minimum(apart, apart.T).astype(np.int64) << _INDEX_BITS
    keys |= np.arange(len(tasks))
    np.fill_diagonal(keys, np.iinfo(np.int64).max)
    kept = min(_KEPT, len(tasks) - 1)
    keys.partition(kept, axis=1)
    return (np.sort(keys[:, :kept], axis=1) & _INDEX_MASK).astype(np.uint32)


def _least_rows(matrix: Array, row_of_mode: Array, tasks: Array) -> Array:
    """For each task, the least of its modes' rows. Few tasks have any mode between their first and their last."""
    first = tasks["first_mode"]
    last = tasks["end_mode"] - 1
    counts = tasks["end_mode"] - first
    least = np.minimum(matrix[row_of_mode[first]], matrix[row_of_mode[last]])
    for middle in range(1, int(counts.max()) - 1):
        with_more = np.flatnonzero(counts > middle + 1)
        least[with_more] = np.minimum(least[with_more], matrix[row_of_mode[first[with_more] + middle]])
    return least

"""Each task's nearest tasks, and those that it borders on."""

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.solvers.routes.kernels.state import LINK, PLOT

_KEPT = 48
_INDEX_BITS = 20


def nearest_tasks(cost: Array, modes: Array, tasks: Array) -> Array:
    """Nearest first, by the least deadhead between two tasks in either order."""
    leaving = _least_rows(cost, modes["exit"], tasks)
    apart = _least_rows(np.ascontiguousarray(leaving.T), modes["entry"], tasks)
    # Sorting numbers that carry their index is quicker than argsort, and breaks ties alike on every machine.
    keys = np.minimum(apart, apart.T).astype(np.int64) << _INDEX_BITS
    keys |= np.arange(len(tasks))
    np.fill_diagonal(keys, np.iinfo(np.int64).max)
    kept = min(_KEPT, len(tasks) - 1)
    keys.partition(kept, axis=1)
    return (np.sort(keys[:, :kept], axis=1) & ((1 << _INDEX_BITS) - 1)).astype(np.uint32)


def _least_rows(matrix: Array, row_of_mode: Array, tasks: Array) -> Array:
    """For each task, the least of its ways' rows."""
    first, counts = tasks["first_mode"], tasks["end_mode"] - tasks["first_mode"]
    least = np.minimum(matrix[row_of_mode[first]], matrix[row_of_mode[tasks["end_mode"] - 1]])
    for middle in range(1, int(counts.max()) - 1):
        more = np.flatnonzero(counts > middle + 1)
        least[more] = np.minimum(least[more], matrix[row_of_mode[first[more] + middle]])
    return least


def linked_plots(borders: sparse.csr_array | None, free: Array, runs: list[Array], tasks: Array) -> tuple[Array, Array]:
    """The borders among a piece's free tasks and those within its runs. Fills in the links of `tasks`."""
    if borders is None:
        return np.zeros(0, PLOT), np.zeros(0, LINK)
    members, sizes = np.concatenate([free, *runs]), np.array([1] * len(free) + [len(run) for run in runs])
    own = borders[members][:, members]
    plots, links = np.zeros(len(members), PLOT), np.zeros(own.nnz, LINK)
    plots["task"] = np.repeat(np.arange(len(sizes)), sizes)
    plots["first_link"], plots["end_link"] = own.indptr[:-1], own.indptr[1:]
    links["plot"], links["task"] = own.indices, plots["task"][own.indices]
    links["weight"] = own.data * (links["task"] != np.repeat(plots["task"], np.diff(own.indptr)))
    bounds = own.indptr[offsets(sizes)]
    tasks["first_link"], tasks["end_link"] = bounds[:-1], bounds[1:]
    return plots, links

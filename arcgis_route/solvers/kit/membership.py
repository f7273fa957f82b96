"""Labels as a matrix, for sums over groups in linear models."""

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array


def membership(labels: Array, count: int | None = None) -> sparse.csr_array:
    """A row for each of `count` labels, or up to the highest, with a 1 in the columns that bear it."""
    shape = None if count is None else (count, len(labels))
    return sparse.csr_array((np.ones(len(labels)), (labels, np.arange(len(labels)))), shape)

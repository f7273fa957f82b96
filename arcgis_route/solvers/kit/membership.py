"""Labels as a matrix, for sums over groups in linear models."""

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array


def membership(labels: Array, count: int | None = None) -> sparse.csr_array:
    """A matrix with a row for each label and a column for each item, which is 1 where the item bears the label.

    Args:
        labels: The label of each item, from 0.
        count: The number of rows. By default they go up to the highest label.
    """
    items = np.arange(len(labels))
    shape = None if count is None else (count, len(labels))
    return sparse.csr_array((np.ones(len(labels)), (labels, items)), shape)

"""Points with straight lines between them, in place of a graph."""

from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from arcgis_route.base.arrays import Array
from arcgis_route.model.graph import Graph


class Plane(Graph):
    """Cost and time are both the rounded distance. It has no edges, so no paths either."""

    def __init__(self, xy: Array) -> None:
        super().__init__(len(xy), *np.empty((4, 0), np.int64))
        self._xy = xy

    @cached_property
    def components(self) -> Array:
        return np.zeros(self.size, np.int64)

    def prepare(self) -> None:
        """Straight lines need no index."""

    def matrices(self, sources: Array, targets: Array) -> tuple[Array, Array]:
        cost = np.rint(cdist(self._xy[sources], self._xy[targets])).astype(np.int32)
        cost[sources < 0] = cost[:, targets < 0] = 0
        return cost, cost

    def distances(self, place: int, direction: int) -> Array:
        return np.concatenate(self.matrices(np.array([place]), np.arange(self.size))).T.astype(np.int64)

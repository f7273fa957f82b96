"""Points with straight lines between them, in place of a graph."""

from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import Matrices


class Plane(Graph):
    """A graph in which cost and time are both the rounded distance. It has no edges, so it has no paths either."""

    def __init__(self, xy: Array) -> None:
        """`xy` has a row of x and y for each place."""
        no_edges = np.empty(0, np.int64)
        super().__init__(len(xy), tails=no_edges, heads=no_edges, costs=no_edges, times=no_edges)
        self._xy = xy

    @cached_property
    def components(self) -> Array:
        return np.zeros(self.size, np.int64)

    def prepare(self) -> None:
        """Straight lines need no index."""

    def matrices(self, sources: Array, targets: Array) -> Matrices:
        cost = self._lengths(self._xy[sources], self._xy[targets]).astype(np.int32)
        cost[sources == NONE] = 0
        cost[:, targets == NONE] = 0
        return Matrices(cost, cost)

    def between(self, sources: Array, targets: Array) -> Array:
        lengths = self._lengths(self._xy[sources] - self._xy[targets], np.zeros((1, 2))).astype(np.int64)
        lengths[(sources == NONE) | (targets == NONE)] = 0
        return np.hstack([lengths, lengths])

    def _lengths(self, sources: Array, targets: Array) -> Array:
        return np.rint(cdist(sources, targets))

    def distances(self, place: int, direction: int) -> Array:
        cost, time = self.matrices(np.array([place]), np.arange(self.size))
        return np.concatenate([cost, time]).T.astype(np.int64)


class Grid(Plane):
    """A plane that is crossed only along its axes. Distances are rounded up, so a route is never later than planned."""

    def _lengths(self, sources: Array, targets: Array) -> Array:
        return np.ceil(cdist(sources, targets, "cityblock"))

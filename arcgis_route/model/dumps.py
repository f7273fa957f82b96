"""Places where a vehicle is emptied, and the legs that go by way of one."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import IN, OUT
from arcgis_route.model.graph import Graph

DEPOT_MODE = -1


class Dumps(NamedTuple):
    """A site has one place for each way of arriving, so that turn rules hold across a visit."""

    places: Array
    cost: int  # of unloading
    time: int


def cheapest(options: Array) -> tuple[Array, Array]:
    """Of [..., option, (cost, time)], the cheapest and then the quickest, and which option that is."""
    choice = (options[..., 0].astype(np.int64) << 32 | options[..., 1]).argmin(axis=-1)
    return np.take_along_axis(options, choice[..., None, None], axis=-2)[..., 0, :], choice


class DumpLegs:
    def __init__(self, graph: Graph, dumps: Dumps, exits: Array, entries: Array) -> None:
        """`exits` and `entries` are those of every way, followed by the depot's."""
        self._to = np.stack([graph.distances(place, IN)[exits] for place in dumps.places], axis=1)
        self._to += (dumps.cost, dumps.time)
        self._from = np.stack([graph.distances(place, OUT)[entries] for place in dumps.places], axis=1)

    def via(self, before: Array | int, after: Array | int) -> tuple[Array, Array]:
        """[cost, time] from way to way with the best unload between them, and the number of its place."""
        return cheapest(self._to[before] + self._from[after])

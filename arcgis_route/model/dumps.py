"""Places where a vehicle is emptied, and the legs that pass through one."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import IN, OUT, TIME_BITS
from arcgis_route.model.graph import Graph

DEPOT_MODE = -1  # in place of a mode's number: the start of a route before a leg, or its end after one


class Dumps(NamedTuple):
    """Where vehicles can unload, and what one unload takes."""

    places: Array  # a dump has one for each direction of arrival, so that turn rules hold across a visit
    cost: int
    time: int


class Cheapest(NamedTuple):
    """The best of several legs, for each of some journeys."""

    legs: Array  # [..., (cost, time)]
    choice: Array  # which of the options that is


def cheapest(options: Array) -> Cheapest:
    """The cheapest, and of those the quickest, in an array of [..., option, (cost, time)]."""
    weights = options[..., 0].astype(np.int64) << TIME_BITS | options[..., 1]
    choice = weights.argmin(axis=-1)
    legs = np.take_along_axis(options, choice[..., None, None], axis=-2)[..., 0, :]
    return Cheapest(legs, choice)


class DumpLegs:
    """What it takes to go from any mode to any other, with an unload between them."""

    def __init__(self, graph: Graph, dumps: Dumps, exits: Array, entries: Array) -> None:
        """`exits` and `entries` are the places of every mode, followed by the depot's."""
        # Both are [mode, dump's place, (cost, time)]. The first includes the unload.
        self._to_dump = np.stack([graph.distances(place, IN)[exits] for place in dumps.places], axis=1)
        self._to_dump += (dumps.cost, dumps.time)
        self._from_dump = np.stack([graph.distances(place, OUT)[entries] for place in dumps.places], axis=1)

    def via(self, before: Array | int, after: Array | int) -> Cheapest:
        """The legs from the modes `before` to the modes `after`. Each choice is an index into `Dumps.places`."""
        return cheapest(self._to_dump[before] + self._from_dump[after])

"""Where one type of vehicle sets out from, and the streets that it may use."""

from functools import cached_property

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import IN, OUT
from arcgis_route.model.dumps import DEPOT_MODE, DumpLegs, Dumps
from arcgis_route.model.graph import Graph
from arcgis_route.model.hierarchy import FAR


class Base:
    """A graph with a start and an end. Types of vehicle that have all three in common share one."""

    def __init__(self, graph: Graph, start: int, end: int, modes: Array, dumps: Dumps | None) -> None:
        self.graph = graph
        self.start = start
        self.end = end
        self._modes = modes
        self._dumps = dumps

    @cached_property
    def out(self) -> Array:
        """For each mode, [cost, time] from the start."""
        return self.graph.distances(self.start, OUT)[self._modes["entry"]]

    @cached_property
    def home(self) -> Array:
        """For each mode, [cost, time] to the end, with an unload at the cheapest dump if there are any."""
        if self._dumps:
            return self.dump_legs.via(np.arange(len(self._modes)), DEPOT_MODE).legs
        return self.graph.distances(self.end, IN)[self._modes["exit"]]

    @cached_property
    def dump_legs(self) -> DumpLegs:
        assert self._dumps
        exits = np.append(self._modes["exit"], self.start)
        entries = np.append(self._modes["entry"], self.end)
        return DumpLegs(self.graph, self._dumps, exits, entries)

    @cached_property
    def reaches_dump(self) -> Array:
        """For each row of the dumps, whether a vehicle can get there and home again."""
        legs = self.dump_legs
        return np.maximum(legs.to_dump[DEPOT_MODE, :, 0], legs.from_dump[DEPOT_MODE, :, 0]) < FAR

    def chains_for(self, streams: int) -> list[tuple[int, ...]]:
        """The dumps' chains that empty a vehicle of these streams, are within its reach, and have no needless dump."""
        assert self._dumps
        reaches = self.reaches_dump.tolist()
        return [chain for chain in self._dumps.chains_for(streams) if all(reaches[row] for row in chain)]

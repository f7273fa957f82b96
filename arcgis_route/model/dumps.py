"""Places where a vehicle is emptied, and the legs that pass through one."""

from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import IN, OUT, TIME_BITS
from arcgis_route.model.graph import Graph

DEPOT_MODE = -1  # in place of a mode's number: the start of a route before a leg, or its end after one
ALL_STREAMS = -1  # every bit is set
_LONGEST_IN_ANY_ORDER = 2  # dumps in a chain; the orders of more would be too many to try


@dataclass(frozen=True, eq=False)
class Dumps:
    """Where vehicles can unload, and what one unload takes.

    An unload empties the vehicle. Where no one dump takes all that is on board, it visits a *chain* of them.

    Attributes:
        places: Where vehicles arrive. Each is a *row*. A dump has one for each direction of arrival, so that turn
            rules hold across a visit, and for each period that it is open.
        cost: Of unloading: one for all rows, or an array.
        time: Likewise.
        hours: For each row, the earliest and the latest time at which unloading may begin.
        takes: [row, column of `Problem.more_loads`]: whether that *stream* may be unloaded there.
        exits: Where vehicles go on from, if not from where they arrived.
    """

    places: Array
    cost: int | Array
    time: int | Array
    hours: Array | None = None
    takes: Array | None = None
    exits: Array | None = None

    @property
    def leaving(self) -> Array:
        """For each row, the place where a vehicle is after unloading."""
        return self.places if self.exits is None else self.exits

    @cached_property
    def stays(self) -> Array:
        """For each row, [cost, time] of unloading."""
        stays = np.empty((len(self.places), 2), np.int64)
        stays[:, 0] = self.cost
        stays[:, 1] = self.time
        return stays

    @cached_property
    def streams(self) -> list[int]:
        """For each row, a bit for each stream that it takes. A stream that no dump takes may go to any."""
        if self.takes is None:
            return [ALL_STREAMS] * len(self.places)
        refuses = ~self.takes & self.takes.any(axis=0)
        return (~stream_bits(refuses)).tolist()

    @cached_property
    def chains(self) -> list[tuple[int, ...]]:
        """Each row alone, and each series of rows in which every one takes a stream that the others do not."""
        rows = range(len(self.places))
        chains: list[tuple[int, ...]] = [(row,) for row in rows]
        for chain in chains:  # which grows meanwhile
            longer = [(*chain, row) for row in rows]
            if len(chain) >= _LONGEST_IN_ANY_ORDER:
                longer = [each for each in longer if list(each) == sorted(each)]
            chains += [each for each in longer if self._has_no_spare(each, ALL_STREAMS)]
        return chains

    def taken_by(self, chain: tuple[int, ...]) -> int:
        """The bits of the streams that these rows take between them."""
        return reduce(or_, (self.streams[row] for row in chain), 0)

    def chains_for(self, streams: int) -> list[tuple[int, ...]]:
        """The chains that take all these streams, and need each of their dumps for that."""
        enough = (chain for chain in self.chains if not streams & ~self.taken_by(chain))
        return [chain for chain in enough if len(chain) == 1 or self._has_no_spare(chain, streams)]

    def _has_no_spare(self, chain: tuple[int, ...], streams: int) -> bool:
        others = (self.taken_by(chain[:at] + chain[at + 1 :]) for at in range(len(chain)))
        return all(streams & self.streams[row] & ~taken for row, taken in zip(chain, others, strict=True))


def stream_bits(has_stream: Array) -> Array:
    """Each row of a table of booleans as one number, with a bit for each column."""
    return has_stream @ (1 << np.arange(has_stream.shape[1], dtype=np.int64))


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
        # Each is [from, to, (cost, time)], but `from_dump` has the mode first. Going to a dump includes the unload.
        sources = np.append(exits, dumps.leaving)
        to_dump = np.stack([graph.distances(place, IN)[sources] for place in dumps.places], axis=1) + dumps.stays
        self.to_dump = to_dump[: len(exits)]
        self.between = to_dump[len(exits) :]
        self.from_dump = np.stack([graph.distances(place, OUT)[entries] for place in dumps.leaving], axis=1)

    def via(self, before: Array | int, after: Array | int) -> Cheapest:
        """The legs from the modes `before` to the modes `after`. Each choice is an index into `Dumps.places`."""
        return cheapest(self.to_dump[before] + self.from_dump[after])

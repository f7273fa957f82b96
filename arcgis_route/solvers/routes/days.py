"""A crew's day in a piece's own numbers, and where in it to unload."""

from collections import deque
from typing import NamedTuple

from arcgis_route.base.arrays import Array, offsets


class Day(NamedTuple):
    modes: Array
    unloads: tuple[int, ...] = ()  # how many ways come before each unload but the last
    vehicle: int = 0

    def only(self, is_kept: Array) -> "Day":
        """With some of its ways, and without the trips that this empties."""
        if not self.unloads:
            return Day(self.modes[is_kept], (), self.vehicle)
        before = offsets(is_kept)
        unloads = set(before[list(self.unloads)].tolist()) - {0, before[-1]}
        return Day(self.modes[is_kept], tuple(sorted(unloads)), self.vehicle)


def cheapest_unloads(loads: Array, detours: Array, capacity: int) -> tuple[int, ...]:
    """The unloads with the least detour that overload no trip of several tasks.

    `detours[i]` is for unloading after task i. This is a shortest path, with a sliding window of candidates.
    """
    before, added = offsets(loads).tolist(), [*detours.tolist(), 0]
    totals, links, window = [0], [0], deque([0])
    for end in range(1, len(before)):
        while len(window) > 1 and before[end] - before[window[0]] > capacity:
            window.popleft()
        links.append(window[0])
        totals.append(totals[window[0]] + max(added[end - 1], 1))
        while window and totals[window[-1]] > totals[end]:
            window.pop()
        window.append(end)
    unloads, at = [], links[-1]
    while at:
        unloads.append(at)
        at = links[at]
    return tuple(unloads[::-1])

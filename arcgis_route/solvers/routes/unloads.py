"""Where in a route to unload, when the order of its tasks is given."""

from collections import deque

import numpy as np

from arcgis_route.base.arrays import Array, offsets


def cheapest_unloads(loads: Array, detours: Array, capacity: int | Array) -> tuple[int, ...]:
    """The unloads with the least detour that overload no trip of several tasks, as in `LocalRoute.unloads`.

    This is a shortest path over the places between tasks, with a sliding window of the places where a trip may begin.

    Args:
        loads: Each task's load, in the route's order; or a row of them, if loads have several dimensions.
        detours: What it costs to unload after each task but the last.
        capacity: The most that a trip may carry, in each dimension.
    """
    sums = (offsets(own) for own in loads.reshape(len(loads), -1).T)
    starts = [before.searchsorted(before - most) for before, most in zip(sums, np.atleast_1d(capacity), strict=True)]
    first_start = np.max(starts, axis=0).tolist()  # of a trip that ends after so many tasks
    detour_after = [*detours.tolist(), 0]
    least_detour = [0]  # for each number of tasks, if a trip ends after so many
    trip_start = [0]  # where that trip begins
    window = deque([0])  # the cheapest start comes first
    for end in range(1, len(first_start)):
        while len(window) > 1 and window[0] < first_start[end]:
            window.popleft()
        trip_start.append(window[0])
        # No unload is free, so none is made without need.
        least_detour.append(least_detour[window[0]] + max(detour_after[end - 1], 1))
        while window and least_detour[window[-1]] > least_detour[end]:
            window.pop()
        window.append(end)

    unloads = []
    at = trip_start[-1]
    while at:
        unloads.append(at)
        at = trip_start[at]
    return tuple(reversed(unloads))

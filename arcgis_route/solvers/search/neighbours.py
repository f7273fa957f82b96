"""Each task's nearest tasks."""

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.model.compiled import kernel

_KEPT = 64
_TILE = 32


def nearest_tasks(cost: Array, ways: Array, tasks: Array) -> tuple[Array, Array]:
    """Return the neighbours and their distances: the least deadhead between two tasks, either way round."""
    shape = len(tasks), min(_KEPT, len(tasks) - 1)
    neighbours, distances = np.zeros(shape, np.uint32), np.full(shape, np.iinfo(np.int32).max, np.int32)
    if len(tasks) > 1:
        _rank(cost, ways, tasks, np.empty((len(tasks),) * 2, np.int32), neighbours, distances)
    return neighbours, distances


@kernel
def _rank(cost: Array, ways: Array, tasks: Array, apart: Array, neighbours: Array, distances: Array) -> None:
    count, last = len(tasks), neighbours.shape[1] - 1
    for a in range(count):
        for b in range(count):
            least = 1 << 30
            for leaving in range(tasks[a]["first_way"], tasks[a]["end_way"]):
                for entering in range(tasks[b]["first_way"], tasks[b]["end_way"]):
                    least = min(least, cost[ways[leaving]["exit"], ways[entering]["entry"]])
            apart[a, b] = least
    for tile in range(0, count, _TILE):  # a few rows at a time, since their columns are read too
        for step in range(count):
            b = (tile + step) % count
            for a in range(tile, min(tile + _TILE, count)):
                distance, at = min(apart[a, b], apart[b, a]), last
                if a != b and distance < distances[a, last]:
                    while at and distances[a, at - 1] > distance:
                        neighbours[a, at], distances[a, at] = neighbours[a, at - 1], distances[a, at - 1]
                        at -= 1
                    neighbours[a, at], distances[a, at] = b, distance

"""A tour with no limits: nearest neighbour, then 2-opt (3.5)."""

from typing import Any

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below
from arcgis_route.solvers.routes.kernels.state import DEPOT, Instance


@inner
def nearest_neighbour(instance: Instance, control: Any, tour: Array) -> None:
    """Reorder the tour from a random first way. Ties go to the first found, from a random place on."""
    ways, size = instance.ways, len(tour)
    for position in range(size):
        at = position + random_below(control, size - position)
        best_at, best_way = at, wide(ways[tour[at]]["other"] if random_below(control, wide(2)) else tour[at])
        if position:
            leaving, least = ways[tour[position - 1]]["exit"], wide(1 << 60)
            for _ in range(size - position):
                task = instance.tasks[ways[tour[at]]["task"]]
                for way in range(task["first_way"], task["end_way"]):
                    if instance.cost[leaving, ways[way]["entry"]] < least:
                        least, best_at, best_way = wide(instance.cost[leaving, ways[way]["entry"]]), at, wide(way)
                if not least:
                    break
                at = at + 1 if at + 1 < size else position
        tour[best_at] = tour[position]
        tour[position] = best_way


@inner
def _sum_reversal_costs(instance: Instance, tour: Array, extra: Array) -> None:
    """`extra[k]` is what the tour up to the start of way k costs more backwards: one-way streets make it so."""
    ways, cost = instance.ways, instance.cost
    extra[0] = 0
    for k in range(1, len(tour)):
        way, following = ways[tour[k - 1]], ways[tour[k]]
        backwards = ways[way["other"]]["cost"] + cost[ways[following["other"]]["exit"], ways[way["other"]]["entry"]]
        extra[k] = extra[k - 1] + backwards - way["cost"] - cost[way["exit"], following["entry"]]


@inner
def two_opt(instance: Instance, tour: Array, extra: Array) -> None:
    """Reverse stretches until none gains."""
    ways, cost, size, improved = instance.ways, instance.cost, len(tour), True
    _sum_reversal_costs(instance, tour, extra)
    while improved:
        improved = False
        for i in range(size):
            before = ways[tour[i - 1]]["exit"] if i else np.uint32(DEPOT)
            for j in range(i, size):
                first, last = ways[tour[i]], ways[tour[j]]
                after = ways[tour[j + 1]]["entry"] if j + 1 < size else np.uint32(DEPOT)
                old = cost[before, first["entry"]] + last["cost"] + cost[last["exit"], after]
                new = cost[before, ways[last["other"]]["entry"]] + cost[ways[first["other"]]["exit"], after]
                if new + ways[last["other"]]["cost"] + extra[j] - extra[i] < old:
                    for step in range((j - i) // 2 + 1):
                        tour[i + step], tour[j - step] = ways[tour[j - step]]["other"], ways[tour[i + step]]["other"]
                    _sum_reversal_costs(instance, tour, extra)
                    improved = True

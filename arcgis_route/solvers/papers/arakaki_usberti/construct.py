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
    modes, size = instance.modes, len(tour)
    for position in range(size):
        at = position + random_below(control, size - position)
        best_at, best_mode = at, wide(modes[tour[at]]["other"] if random_below(control, wide(2)) else tour[at])
        if position:
            leaving, least = modes[tour[position - 1]]["exit"], wide(1 << 60)
            for _ in range(size - position):
                task = instance.tasks[modes[tour[at]]["task"]]
                for mode in range(task["first_mode"], task["end_mode"]):
                    if instance.cost[leaving, modes[mode]["entry"]] < least:
                        least, best_at, best_mode = wide(instance.cost[leaving, modes[mode]["entry"]]), at, wide(mode)
                if not least:
                    break
                at = at + 1 if at + 1 < size else position
        tour[best_at] = tour[position]
        tour[position] = best_mode


@inner
def _sum_reversal_costs(instance: Instance, tour: Array, extra: Array) -> None:
    """`extra[k]` is what the tour up to the start of way k costs more backwards: one-way streets make it so."""
    modes, cost = instance.modes, instance.cost
    extra[0] = 0
    for k in range(1, len(tour)):
        mode, following = modes[tour[k - 1]], modes[tour[k]]
        backwards = (
            modes[mode["other"]]["cost"] + cost[modes[following["other"]]["exit"], modes[mode["other"]]["entry"]]
        )
        extra[k] = extra[k - 1] + backwards - mode["cost"] - cost[mode["exit"], following["entry"]]


@inner
def two_opt(instance: Instance, tour: Array, extra: Array) -> None:
    """Reverse stretches until none gains."""
    modes, cost, size, improved = instance.modes, instance.cost, len(tour), True
    _sum_reversal_costs(instance, tour, extra)
    while improved:
        improved = False
        for i in range(size):
            before = modes[tour[i - 1]]["exit"] if i else np.uint32(DEPOT)
            for j in range(i, size):
                first, last = modes[tour[i]], modes[tour[j]]
                after = modes[tour[j + 1]]["entry"] if j + 1 < size else np.uint32(DEPOT)
                old = cost[before, first["entry"]] + last["cost"] + cost[last["exit"], after]
                new = cost[before, modes[last["other"]]["entry"]] + cost[modes[first["other"]]["exit"], after]
                if new + modes[last["other"]]["cost"] + extra[j] - extra[i] < old:
                    for step in range((j - i) // 2 + 1):
                        tour[i + step], tour[j - step] = modes[tour[j - step]]["other"], modes[tour[i + step]]["other"]
                    _sum_reversal_costs(instance, tour, extra)
                    improved = True

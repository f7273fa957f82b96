"""A tour with no limits: nearest neighbour, then 2-opt (3.5)."""

import numpy as np

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.kit.randomness import random_below
from arcgis_route.solvers.routes.kernels.state import DEPOT, Instance

_FARTHER_THAN_ANY = 1 << 60


@inner
def nearest_neighbour(instance: Instance, control: Record, tour: Array) -> None:
    """Reorder the tour: a random mode comes first, and each is followed by the nearest of those that are left."""
    for position in range(len(tour)):
        at = position + random_below(control, len(tour) - position)
        mode = wide(tour[at])
        if random_below(control, wide(2)):
            mode = wide(instance.modes[mode]["other"])
        if position > 0:
            at, mode = _nearest(instance, tour, position, at)
        tour[at] = tour[position]
        tour[position] = mode


@inner
def _nearest(instance: Instance, tour: Array, position: int, at: int) -> tuple[int, int]:
    """Of the tasks from `position` on, the one nearest to the mode before them: where it is, and its nearest mode.

    The search begins at `at` and goes round. Ties go to the first that it finds.
    """
    modes = instance.modes
    leaving = modes[tour[position - 1]]["exit"]
    least = wide(_FARTHER_THAN_ANY)
    best_at = at
    best_mode = wide(tour[at])
    for _ in range(len(tour) - position):
        task = instance.tasks[modes[tour[at]]["task"]]
        for mode in range(task["first_mode"], task["end_mode"]):
            deadhead = wide(instance.cost[leaving, modes[mode]["entry"]])
            if deadhead < least:
                least = deadhead
                best_at = at
                best_mode = wide(mode)
        if least == 0:
            break
        at = at + 1 if at + 1 < len(tour) else position
    return best_at, best_mode


@kernel
def two_opt(instance: Instance, tour: Array, extra: Array) -> None:
    """Reverse stretches of the tour until none gains. `extra` is room for a number for each of its modes."""
    modes = instance.modes
    cost = instance.cost
    _sum_reversal_costs(instance, tour, extra)
    has_improved = True
    while has_improved:
        has_improved = False
        for i in range(len(tour)):
            before = modes[tour[i - 1]]["exit"] if i > 0 else np.uint32(DEPOT)
            for j in range(i, len(tour)):
                after = modes[tour[j + 1]]["entry"] if j + 1 < len(tour) else np.uint32(DEPOT)
                first = modes[tour[i]]
                last = modes[tour[j]]
                new_first = modes[last["other"]]
                new_last = modes[first["other"]]
                old = cost[before, first["entry"]] + last["cost"] + cost[last["exit"], after]
                new = cost[before, new_first["entry"]] + new_first["cost"] + cost[new_last["exit"], after]
                if new + extra[j] - extra[i] < old:
                    _reverse(instance, tour, i, j)
                    _sum_reversal_costs(instance, tour, extra)
                    has_improved = True


@inner
def _sum_reversal_costs(instance: Instance, tour: Array, extra: Array) -> None:
    """Set `extra[k]` to what the tour up to the start of its mode k costs more backward, as on one-way streets."""
    modes = instance.modes
    extra[0] = 0
    for k in range(1, len(tour)):
        mode = modes[tour[k - 1]]
        following = modes[tour[k]]
        turned = modes[mode["other"]]
        forward = mode["cost"] + instance.cost[mode["exit"], following["entry"]]
        backward = turned["cost"] + instance.cost[modes[following["other"]]["exit"], turned["entry"]]
        extra[k] = extra[k - 1] + backward - forward


@inner
def _reverse(instance: Instance, tour: Array, first: int, last: int) -> None:
    """Serve the tasks from `first` to `last` in the opposite order, each in its opposite direction."""
    for step in range((last - first) // 2 + 1):
        early = tour[first + step]
        late = tour[last - step]
        tour[first + step] = instance.modes[late]["other"]
        tour[last - step] = instance.modes[early]["other"]

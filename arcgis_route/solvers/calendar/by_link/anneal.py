"""Simulated annealing over the vehicles' closed walks.

The search feels lateness far more mildly than it is charged, so that it can pass through late
calendars. The best is kept by the real cost.
"""

import math
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.calendar.by_link.edits import (
    LONGEST_DETOUR,
    Drafts,
    fit,
    regrow,
    reverse_loop,
    swap_stretches,
)
from arcgis_route.solvers.kit.randomness import random_below, random_share

CONTROL = np.dtype(
    [("random", "u8"), *((name, "f8") for name in ("temperature", "slope", "felt", "cost", "best"))],
    align=True,
)
# `unseen` is what a link costs, over its late days, if it is never passed; `felt` is its penalty in the search.
DUE = np.dtype(
    [
        *((name, "i8") for name in ("every", "late", "days_seen")),
        *((name, "f8") for name in ("penalty", "unseen", "felt")),
    ]
)


class Patrol(NamedTuple):
    walks: Array  # [vehicle, working day] -> move
    best: Array
    working: Array  # the day of the cycle of each working day
    dues: Array  # for each link
    visits: Array  # [link, day of the cycle]


@inner
def _count(drafts: Drafts, patrol: Patrol, move: int, day: int, sign: int) -> None:
    control, link = drafts.control[0], drafts.moves[move]["link"]
    if link < 0:
        return
    due, visits = patrol.dues[link], patrol.visits[link]
    control["felt"] += sign * drafts.moves[move]["cost"]
    control["cost"] += sign * drafts.moves[move]["cost"]
    visits[day] += sign
    if visits[day] != (sign > 0):
        return
    horizon, every, saved = len(visits), due["every"], wide(0)
    due["days_seen"] += sign
    if due["days_seen"] == (sign > 0):
        saved = every
        control["cost"] -= sign * due["unseen"]
    elif every < horizon:  # the windows that hold this day and no other visit
        before = after = 1
        while before < every and not visits[day - before]:
            before += 1
        while after < every and not visits[day + after - horizon]:
            after += 1
        saved = max(before + after - every, 0)
    late = due["late"] - sign * saved
    felt = control["slope"] * (late - due["late"]) + (1 - control["slope"]) * (min(late, 1) - min(due["late"], 1))
    control["felt"] += due["felt"] * felt
    control["cost"] += due["penalty"] * (late - due["late"])
    due["late"] = late


@inner
def _trade(drafts: Drafts, patrol: Patrol, own: int, vehicle: int, start: int) -> None:
    """Swap a draft with a vehicle's walk from a day on. Doing so again undoes it."""
    walk, days = patrol.walks[vehicle], len(patrol.working)
    for i in range(days):
        at = start + i - days
        old, new = walk[at], drafts.walks[own, i]
        if old != new:
            _count(drafts, patrol, old, patrol.working[at], wide(-1))
            _count(drafts, patrol, new, patrol.working[at], wide(1))
            walk[at], drafts.walks[own, i] = new, old


@inner
def _change(drafts: Drafts, count: int, days: int) -> bool:
    control, zero = drafts.control[0], wide(0)
    kind = random_share(control)
    if count == 2 or kind < 0.15:
        return swap_stretches(drafts, count - 1)
    if kind < 0.25:
        return reverse_loop(drafts)
    # A detour, which may take days from a second one farther on, or give them to it.
    old = min(random_below(control, LONGEST_DETOUR - 1), days)
    more = zero if kind < 0.5 else random_below(control, 5) - 2
    first, end, length = zero, old, old + more
    for second in range(1 + (kind > 0.75)):
        if second:
            first = length + random_below(control, days - old + 1)
            end = min(first + random_below(control, LONGEST_DETOUR - 2), drafts.lengths[0])
            length = end - first - more
        if length < 0 or not regrow(drafts, zero, first, end, length):
            return False
    return True


@kernel
def anneal(drafts: Drafts, patrol: Patrol, iterations: int) -> None:
    control, (vehicles, days) = drafts.control[0], patrol.walks.shape
    for _ in range(iterations):
        count, one = 1 + (vehicles > 1 and random_share(control) < 0.25), random_below(control, vehicles)
        pair = one, (one + 1 + random_below(control, vehicles - 1)) % vehicles
        start, is_slid = random_below(control, days), count == 1 and random_share(control) < 0.02
        for own in range(count):
            drafts.lengths[own] = days
            for i in range(days):
                drafts.walks[own, i] = patrol.walks[pair[own], start + i - days]
        is_valid = is_slid or _change(drafts, count, days)
        for own in range(count):
            is_valid = is_valid and fit(drafts, own, days)
        if not is_valid:
            continue
        start = random_below(control, days) if is_slid else start
        control["felt"], before = 0, control["cost"]
        for undoing in range(2):
            for own in range(count):
                _trade(drafts, patrol, own, pair[own], start)
            if undoing:
                control["cost"] = before
            elif control["felt"] <= -control["temperature"] * math.log(1 - random_share(control)):
                break
        if control["cost"] < control["best"]:
            control["best"] = control["cost"]
            for i in range(vehicles * days):
                patrol.best[i // days, i % days] = patrol.walks[i // days, i % days]

"""Simulated annealing over the vehicles' closed walks.

The search feels lateness far more mildly than it is charged, so that it can pass through late calendars. The best
calendar is kept by its real cost. Negative indices count from the end of an array, which is how days wrap round the
cycle here without a division.
"""

import math
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.calendar.by_link.edits import (
    LONGEST_DETOUR,
    MAIN,
    Drafts,
    fit,
    regrow,
    reverse_loop,
    swap_stretches,
)
from arcgis_route.solvers.kit.randomness import random_below, random_share

_TWO_VEHICLES_SHARE = 0.25  # of the steps: those that swap stretches between two vehicles
_SLIDE_SHARE = 0.02  # of the other steps: those that move a whole walk to other days
# One random share chooses among the other changes. Above the last of these limits it makes two detours.
_SWAP_BELOW = 0.15
_REVERSAL_BELOW = 0.25
_EQUAL_DETOUR_BELOW = 0.5
_ONE_DETOUR_UP_TO = 0.75
_MOST_EXTRA_DAYS = 2  # by which a detour is longer or shorter than the stretch that it replaces

CONTROL = np.dtype(
    [
        ("random", "u8"),  # the state of the random numbers
        ("temperature", "f8"),  # in units of cost
        ("slope", "f8"),  # how a link's further late days feel beside its first, from 0 to 1
        ("felt_change", "f8"),  # what the step at hand adds to the cost, as the search feels it
        ("cost", "f8"),  # the real cost of the walks
        ("best_cost", "f8"),  # that of the best walks so far
    ],
    align=True,
)
DUE = np.dtype(
    [
        ("every", "i8"),  # the link's period, in days
        ("late", "i8"),  # the days that it is late
        ("days_seen", "i8"),  # the days on which it is passed
        ("penalty", "f8"),  # the real cost of a late day
        ("unseen_cost", "f8"),  # what it costs on top of that if it is never passed
        ("felt_penalty", "f8"),  # the cost of a late day as the search feels it
    ]
)


class Patrol(NamedTuple):
    walks: Array  # [vehicle, working day]: the move
    best: Array  # the best walks so far
    working: Array  # for each working day, its day of the cycle
    dues: Array  # DUE, for each link
    visits: Array  # [link, day of the cycle]: how many vehicles pass


@kernel
def anneal(drafts: Drafts, patrol: Patrol, steps: int) -> None:
    """Try so many random changes at the present temperature."""
    control = drafts.control[0]
    vehicles, days = patrol.walks.shape
    for _ in range(steps):
        count = wide(1)
        if vehicles > 1 and random_share(control) < _TWO_VEHICLES_SHARE:
            count = wide(2)
        one = random_below(control, vehicles)
        another = (one + 1 + random_below(control, vehicles - 1)) % vehicles
        pair = (one, another)

        # The drafts begin on a random day, so a change to their opening days can fall anywhere.
        start = random_below(control, days)
        for draft in range(count):
            _copy_to_draft(drafts, patrol, draft, pair[draft], start)
        if count == 1 and random_share(control) < _SLIDE_SHARE:
            start = random_below(control, days)
        elif not _change(drafts, count, days) or not _fit_all(drafts, count, days):
            continue

        _keep_or_undo(drafts, patrol, count, pair, start)
        if control["cost"] < control["best_cost"]:
            _save_best(control, patrol)


@inner
def _copy_to_draft(drafts: Drafts, patrol: Patrol, draft: int, vehicle: int, start: int) -> None:
    days = len(patrol.working)
    drafts.lengths[draft] = days
    for i in range(days):
        drafts.walks[draft, i] = patrol.walks[vehicle, start + i - days]


@inner
def _change(drafts: Drafts, count: int, days: int) -> bool:
    """Make a random change to `count` drafts. False if the one that was drawn cannot be made."""
    control = drafts.control[0]
    kind = random_share(control)
    if count == 2 or kind < _SWAP_BELOW:
        return swap_stretches(drafts, count - 1)
    if kind < _REVERSAL_BELOW:
        return reverse_loop(drafts)

    replaced = min(random_below(control, LONGEST_DETOUR - _MOST_EXTRA_DAYS + 1), days)
    extra = wide(0)
    if kind >= _EQUAL_DETOUR_BELOW:
        extra = random_below(control, 2 * _MOST_EXTRA_DAYS + 1) - _MOST_EXTRA_DAYS
    if not _detour(drafts, wide(0), replaced, extra):
        return False
    if kind <= _ONE_DETOUR_UP_TO:
        return True

    # A second detour farther on gives up the days that the first took, or takes those that it gave up.
    first = replaced + extra + random_below(control, days - replaced + 1)
    end = min(first + random_below(control, LONGEST_DETOUR - _MOST_EXTRA_DAYS), drafts.lengths[MAIN])
    return _detour(drafts, first, end, -extra)


@inner
def _detour(drafts: Drafts, first: int, end: int, extra_days: int) -> bool:
    days = end - first + extra_days
    return days >= 0 and regrow(drafts, wide(MAIN), first, end, days)


@inner
def _fit_all(drafts: Drafts, count: int, days: int) -> bool:
    for draft in range(count):  # noqa: SIM110 (numba compiles no generator)
        if not fit(drafts, draft, days):
            return False
    return True


@inner
def _keep_or_undo(drafts: Drafts, patrol: Patrol, count: int, pair: tuple[int, int], start: int) -> None:
    """Make the drafts the vehicles' walks, and undo that unless the annealing accepts what it feels."""
    control = drafts.control[0]
    cost_before = control["cost"]
    control["felt_change"] = 0
    for draft in range(count):
        _trade(drafts, patrol, draft, pair[draft], start)
    if control["felt_change"] <= -control["temperature"] * math.log(1 - random_share(control)):
        return
    for draft in range(count):
        _trade(drafts, patrol, draft, pair[draft], start)
    control["cost"] = cost_before  # free of rounding errors


@inner
def _trade(drafts: Drafts, patrol: Patrol, draft: int, vehicle: int, start: int) -> None:
    """Swap a draft with a vehicle's walk from the day `start` on. Doing so again undoes it."""
    walk = patrol.walks[vehicle]
    days = len(patrol.working)
    for i in range(days):
        at = start + i - days
        old = walk[at]
        new = drafts.walks[draft, i]
        if old != new:
            _count(drafts, patrol, old, patrol.working[at], wide(-1))
            _count(drafts, patrol, new, patrol.working[at], wide(1))
            walk[at] = new
            drafts.walks[draft, i] = old


@inner
def _count(drafts: Drafts, patrol: Patrol, move: int, day: int, sign: int) -> None:
    """Add a move on a day of the cycle to the visits and the costs, or with a sign of -1 take it away."""
    control = drafts.control[0]
    link = drafts.moves[move]["link"]
    if link < 0:
        return
    control["felt_change"] += sign * drafts.moves[move]["cost"]
    control["cost"] += sign * drafts.moves[move]["cost"]

    due = patrol.dues[link]
    visits = patrol.visits[link]
    if_alone = 1 if sign > 0 else 0  # what a count comes to if it holds no other visit
    visits[day] += sign
    if visits[day] != if_alone:
        return
    due["days_seen"] += sign
    if due["days_seen"] == if_alone:
        control["cost"] -= sign * due["unseen_cost"]
        days_saved = due["every"]
    else:
        days_saved = _windows_with_only(visits, day, due["every"])
    _set_late(control, due, due["late"] - sign * days_saved)


@inner
def _windows_with_only(visits: Array, day: int, every: int) -> int:
    """How many runs of `every` days hold this day and no other visit, for a link that has other visits."""
    horizon = len(visits)
    if every >= horizon:
        return wide(0)
    before = 1
    while before < every and not visits[day - before]:
        before += 1
    after = 1
    while after < every and not visits[day + after - horizon]:
        after += 1
    return max(before + after - every, 0)


@inner
def _set_late(control: Record, due: Record, late: int) -> None:
    more_days = late - due["late"]
    more_first_days = min(late, 1) - min(due["late"], 1)
    felt_days = control["slope"] * more_days + (1 - control["slope"]) * more_first_days
    control["felt_change"] += due["felt_penalty"] * felt_days
    control["cost"] += due["penalty"] * more_days
    due["late"] = late


@inner
def _save_best(control: Record, patrol: Patrol) -> None:
    control["best_cost"] = control["cost"]
    vehicles, days = patrol.walks.shape
    for vehicle in range(vehicles):
        for day in range(days):
            patrol.best[vehicle, day] = patrol.walks[vehicle, day]

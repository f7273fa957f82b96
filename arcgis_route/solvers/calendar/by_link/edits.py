"""Random changes to closed walks.

A draft is a copy of a walk that may for a while have too few or too many days. A stretch of it runs from the
position `first` up to, but not including, the position `end`.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share

LONGEST_DETOUR = 8  # days
MAIN = 0  # the draft that every change edits; draft 1 is a second vehicle's
SPARE = 2  # the draft in which new stretches are put together
NOT_FOUND = -1

MOVE = np.dtype(
    [
        ("tail", "i4"),  # the node where it begins
        ("head", "i4"),  # the node where it ends
        ("link", "i4"),  # negative for a rest
        ("reverse", "i4"),  # the move back along the same link, or NOT_FOUND
        ("cost", "i8"),  # of making it once
    ],
    align=True,
)


class Drafts(NamedTuple):
    control: Array  # one record, with the state of the random numbers
    moves: Array  # MOVE; move n rests at node n
    leaving: Array  # the moves along links, sorted by tail
    first_leaving: Array  # for each node, where its moves start in `leaving`
    hops: Array  # [node, node]: the fewest days from one to the other, exact up to LONGEST_DETOUR
    walks: Array  # [draft, position]: the move
    lengths: Array  # of the two drafts other than the spare


@inner
def node_at(drafts: Drafts, draft: int, at: int) -> int:
    """Where the vehicle is before this position's move. After its last move it is back at its first node."""
    position = at if at < drafts.lengths[draft] else 0
    return wide(drafts.moves[drafts.walks[draft, position]]["tail"])


@inner
def replace(drafts: Drafts, draft: int, first: int, end: int, source: int, count: int) -> None:
    """Put `count` moves of the spare, from the position `source` on, in place of a stretch."""
    walk = drafts.walks[draft]
    length = drafts.lengths[draft]
    growth = count - (end - first)
    for i in range(length - end):
        at = length - 1 - i if growth > 0 else end + i  # in the order that overwrites no move before it is copied
        walk[at + growth] = walk[at]
    for i in range(count):
        walk[first + i] = drafts.walks[SPARE, source + i]
    drafts.lengths[draft] += growth


@inner
def regrow(drafts: Drafts, draft: int, first: int, end: int, days: int) -> bool:
    """Replace a stretch by a random walk of so many days between the same nodes. False if there is none."""
    node = node_at(drafts, draft, first)
    target = node_at(drafts, draft, end)
    days_kept = drafts.lengths[draft] - (end - first)
    if days_kept == 0:  # the whole of a walk may move anywhere
        node = random_below(drafts.control[0], len(drafts.hops))
        target = node
    if drafts.hops[node, target] > days or days + days_kept < 1:
        return False
    for day in range(days):
        move = _move_toward(drafts, node, target, days - day)
        drafts.walks[SPARE, day] = move
        node = wide(drafts.moves[move]["head"])
    replace(drafts, draft, first, end, wide(0), days)
    return True


@inner
def _move_toward(drafts: Drafts, node: int, target: int, days_left: int) -> int:
    """A random move along a link after which the target can still be reached in time, or else a rest."""
    chosen = node
    options = 0
    for i in range(drafts.first_leaving[node], drafts.first_leaving[node + 1]):
        move = wide(drafts.leaving[i])
        if drafts.hops[drafts.moves[move]["head"], target] < days_left:
            options += 1
            if random_share(drafts.control[0]) * options < 1:
                chosen = move
    return chosen


@inner
def _find(drafts: Drafts, draft: int, node: int, first: int, last: int) -> int:
    """A random position from `first` to `last` at which the draft is at this node, or NOT_FOUND."""
    found = wide(NOT_FOUND)
    options = 0
    for at in range(first, last + 1):
        if node_at(drafts, draft, at) == node:
            options += 1
            if random_share(drafts.control[0]) * options < 1:
                found = at
    return found


@inner
def _copy_to_spare(drafts: Drafts, draft: int, first: int, end: int, to: int, backward: bool) -> bool:
    """Copy a stretch to the spare, from the position `to` on. False if a link cannot be taken backward."""
    walk = drafts.walks[draft]
    for i in range(end - first):
        move = drafts.moves[walk[end - 1 - i]]["reverse"] if backward else walk[first + i]
        if move == NOT_FOUND:
            return False
        drafts.walks[SPARE, to + i] = move
    return True


@inner
def reverse_loop(drafts: Drafts) -> bool:
    """Reverse the main draft from its start to one of its returns there. False if that cannot be done."""
    main = wide(MAIN)
    start = wide(0)
    end = _find(drafts, main, node_at(drafts, main, start), wide(2), drafts.lengths[main])
    if end == NOT_FOUND or not _copy_to_spare(drafts, main, start, end, start, True):
        return False
    replace(drafts, main, start, end, start, end)
    return True


@inner
def swap_stretches(drafts: Drafts, other: int) -> bool:
    """Swap the main draft's opening days for a stretch with the same ends. False if none is found.

    The stretch comes from the draft `other`. If that is the main one, it comes after the opening.
    """
    control = drafts.control[0]
    main = wide(MAIN)
    start = wide(0)
    opening = wide(random_share(control) ** 2 * drafts.lengths[main])  # short ones are likelier
    backward = random_share(control) < 0.5
    from_node = node_at(drafts, main, start)
    to_node = node_at(drafts, main, opening)
    if backward:
        from_node, to_node = to_node, from_node

    earliest = opening if other == MAIN else start
    first = _find(drafts, other, from_node, earliest, drafts.lengths[other] - 1)
    if first == NOT_FOUND:
        return False
    margin = 1 if opening == 0 else 0  # in exchange for nothing, a draft gives up some of its days but not all
    end = _find(drafts, other, to_node, first + margin, drafts.lengths[other] - margin)
    if end == NOT_FOUND:
        return False

    if not _copy_to_spare(drafts, main, start, opening, start, backward):
        return False
    if not _copy_to_spare(drafts, other, first, end, opening, backward):
        return False
    replace(drafts, other, first, end, start, opening)
    replace(drafts, main, start, opening, opening, end - first)
    return True


@inner
def fit(drafts: Drafts, draft: int, days: int) -> bool:
    """Add or drop rests at random until the draft has so many days. False if it has too few rests to drop."""
    while drafts.lengths[draft] != days:
        at = random_below(drafts.control[0], drafts.lengths[draft])
        if drafts.lengths[draft] < days:
            drafts.walks[SPARE, 0] = node_at(drafts, draft, at)
            replace(drafts, draft, at, at, wide(0), wide(1))
        else:
            at = _next_rest(drafts, draft, at)
            if at == NOT_FOUND:
                return False
            replace(drafts, draft, at, at + 1, wide(0), wide(0))
    return True


@inner
def _next_rest(drafts: Drafts, draft: int, at: int) -> int:
    """The position of the first rest from this one on, round the cycle, or NOT_FOUND."""
    length = drafts.lengths[draft]
    nodes = len(drafts.hops)
    for _ in range(length):
        if drafts.walks[draft, at] < nodes:
            return at
        at = at + 1 if at + 1 < length else 0
    return wide(NOT_FOUND)

"""Random changes to closed walks. A draft is a walk that may for a while have too few or too many days."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share

MOVE = np.dtype([(name, "i4") for name in ("tail", "head", "link", "reverse")] + [("cost", "i8")], align=True)
LONGEST_DETOUR = 8
SPARE = 2  # the draft that others are put together in


class Drafts(NamedTuple):
    control: Array  # one record, with the state of the random numbers
    moves: Array
    leaving: Array  # the moves along links, sorted by tail
    first_leaving: Array
    hops: Array  # between nodes
    walks: Array  # two, and the spare
    lengths: Array


@inner
def node_at(drafts: Drafts, own: int, at: int) -> int:
    return wide(drafts.moves[drafts.walks[own, at if at < drafts.lengths[own] else 0]]["tail"])


@inner
def replace(drafts: Drafts, own: int, first: int, end: int, source: int, count: int) -> None:
    """Put `count` moves of the spare, from `source` on, in place of a stretch."""
    walk, shift, length = drafts.walks[own], count - end + first, drafts.lengths[own]
    for i in range(length - end):
        at = length - 1 - i if shift > 0 else end + i
        walk[at + shift] = walk[at]
    for i in range(count):
        walk[first + i] = drafts.walks[SPARE, source + i]
    drafts.lengths[own] += shift


@inner
def regrow(drafts: Drafts, own: int, first: int, end: int, days: int) -> bool:
    """Replace a stretch by a random walk of up to so many days. The whole of a walk may move anywhere."""
    control = drafts.control[0]
    node, target = node_at(drafts, own, first), node_at(drafts, own, end)
    if end - first == drafts.lengths[own]:
        node = target = random_below(control, len(drafts.hops))
    if drafts.hops[node, target] > days or days + drafts.lengths[own] - end + first < 1:
        return False
    for day in range(days):
        chosen, options = node, 0
        for i in range(drafts.first_leaving[node], drafts.first_leaving[node + 1]):
            if drafts.hops[drafts.moves[drafts.leaving[i]]["head"], target] < days - day:
                options += 1
                chosen = wide(drafts.leaving[i]) if random_share(control) * options < 1 else chosen
        drafts.walks[SPARE, day], node = chosen, wide(drafts.moves[chosen]["head"])
    replace(drafts, own, first, end, wide(0), days)
    return True


@inner
def find(drafts: Drafts, own: int, node: int, first: int, last: int) -> int:
    """A random place from first to last at which the walk is at this node, or -1."""
    found, options = wide(-1), 0
    for at in range(first, last + 1):
        if node_at(drafts, own, at) == node:
            options += 1
            found = at if random_share(drafts.control[0]) * options < 1 else found
    return found


@inner
def copy_out(drafts: Drafts, own: int, first: int, end: int, to: int, backward: bool) -> bool:
    """Into the spare. False if a link cannot be taken backward."""
    for i in range(end - first):
        move = drafts.moves[drafts.walks[own, end - 1 - i]]["reverse"] if backward else drafts.walks[own, first + i]
        drafts.walks[SPARE, to + i] = move
        if move < 0:
            return False
    return True


@inner
def reverse_loop(drafts: Drafts) -> bool:
    zero = wide(0)
    end = find(drafts, zero, node_at(drafts, zero, zero), wide(2), drafts.lengths[0])
    if end < 0 or not copy_out(drafts, zero, zero, end, zero, end > 0):
        return False
    replace(drafts, zero, zero, end, zero, end)
    return True


@inner
def swap_stretches(drafts: Drafts, other: int) -> bool:
    """The first draft's opening days, for a later stretch of its own or one of the other's with the same ends."""
    control, zero = drafts.control[0], wide(0)
    length = wide(random_share(control) ** 2 * drafts.lengths[0])
    backward, ends = random_share(control) < 0.5, (node_at(drafts, zero, zero), node_at(drafts, zero, length))
    first = find(drafts, other, ends[wide(backward)], zero if other else length, drafts.lengths[other] - 1)
    if first < 0:
        return False
    end = find(drafts, other, ends[1 - backward], first + (length == 0), drafts.lengths[other] - (length == 0))
    if end < 0 or not copy_out(drafts, zero, zero, length, zero, backward):
        return False
    if not copy_out(drafts, other, first, end, length, backward):
        return False
    replace(drafts, other, first, end, zero, length)
    replace(drafts, zero, zero, length, length, end - first)
    return True


@inner
def fit(drafts: Drafts, own: int, days: int) -> bool:
    """Add or drop rests at random until the draft has so many days."""
    control, walk = drafts.control[0], drafts.walks[own]
    while drafts.lengths[own] != days:
        length = drafts.lengths[own]
        at = random_below(control, length)
        if length < days:
            drafts.walks[SPARE, 0] = node_at(drafts, own, at)
        else:
            for _ in range(length):
                if walk[at] >= len(drafts.hops):
                    at = at + 1 if at + 1 < length else 0
            if walk[at] >= len(drafts.hops):
                return False
        replace(drafts, own, at, at + (length > days), wide(0), wide(length < days))
    return True

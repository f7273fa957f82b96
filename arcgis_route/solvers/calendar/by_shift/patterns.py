"""The sets of days on which a task may be visited."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.calendar import Calendar

PATTERN = np.dtype([("first_day", "i4"), ("end_day", "i4"), ("late", "i4")], align=True)
_ALL_UP_TO = 150  # sets of one size


class Patterns(NamedTuple):
    """Each task's patterns are a slice of `table`, the least late first. The last has no days."""

    table: Array
    days: Array  # numbered among the working days
    first: Array  # for each task
    end: Array
    most_visits: Array


def find_patterns(calendar: Calendar) -> Patterns:
    periods, kind = np.unique(calendar.every, return_inverse=True)
    lists = [_patterns(calendar.horizon, calendar.working.tolist(), every) for every in periods.tolist()]
    flat = [pattern for own in lists for pattern in own]
    bounds, table = offsets([len(days) for _, days in flat]), np.zeros(len(flat), PATTERN)
    table["first_day"], table["end_day"], table["late"] = bounds[:-1], bounds[1:], [late for late, _ in flat]
    days = calendar.working.searchsorted([day for _, own in flat for day in own])
    firsts, most = offsets([len(own) for own in lists]), np.array([max(len(d) for _, d in own) for own in lists])
    return Patterns(table, days, firsts[kind], firsts[kind + 1], most[kind])


def _patterns(horizon: int, working: list[int], every: int) -> list[tuple[int, tuple[int, ...]]]:
    """For each number of visits, the least late sets. A visit more must save a day."""
    found = {_on_time(horizon, working, every, start) for start in working if start < working[0] + every}
    enough = min(map(len, found))
    for count in {enough - 2, enough - 1, 3 * enough // 4, *(enough >> n for n in range(12))} - {-1, 0}:
        if math.comb(len(working), count) <= _ALL_UP_TO:
            found |= set(combinations(working, count))
        else:
            found |= set(_evenly(horizon, working, count))
    kept: list[tuple[int, tuple[int, ...]]] = [(horizon, ())]
    least = {0: horizon}
    for count, late, days in sorted((len(days), _late(horizon, days, every), days) for days in found):
        if late < min(least.values()) or late == least.get(count):
            least[count] = late
            kept.append((late, days))
    return sorted(kept)


def _late(horizon: int, days: tuple[int, ...], every: int) -> int:
    return sum(max(after - day - every, 0) for day, after in pairwise([*days, days[0] + horizon]))


def _on_time(horizon: int, working: list[int], every: int, start: int) -> tuple[int, ...]:
    """Each visit as late as it may be, or else on the first working day."""
    twice, days = working + [day + horizon for day in working], [start]
    while days[-1] + every < start + horizon:
        days.append(twice[max(bisect_right(twice, days[-1] + every) - 1, bisect_right(twice, days[-1]))])
    return tuple(sorted({day % horizon for day in days}))


def _evenly(horizon: int, working: list[int], count: int) -> Iterator[tuple[int, ...]]:
    for start in range(-(-horizon // count)):
        due = ((start + visit * horizon // count) % horizon for visit in range(count))
        yield tuple(sorted({working[bisect_right(working, day) - 1] for day in due}))

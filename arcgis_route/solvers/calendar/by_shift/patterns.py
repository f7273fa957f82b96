"""Patterns: the sets of days on which a task may be visited."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.calendar import Calendar

PATTERN = np.dtype(
    [
        ("first_day", "i4"),  # its days are a slice of `Patterns.days`
        ("end_day", "i4"),
        ("late", "i4"),  # the days that a task with this pattern is late
    ],
    align=True,
)
_ALL_SETS_UP_TO = 150  # if there are more sets of one size, only the evenly spaced ones are tried
_MOST_HALVINGS = 12  # enough to bring the visits of the longest horizon down to one


class Patterns(NamedTuple):
    """Each task's patterns are a slice of `table`, with the least late first. The last of them has no days."""

    table: Array  # PATTERN
    days: Array  # numbered among the working days
    first: Array  # for each task, where its slice begins
    end: Array  # and where it ends
    most_visits: Array  # for each task, the days in its longest pattern


class _Pattern(NamedTuple):
    late: int
    days: tuple[int, ...]  # of the cycle


def find_patterns(calendar: Calendar) -> Patterns:
    """The patterns of every task. Tasks with the same period share theirs."""
    periods, period_of_task = np.unique(calendar.every, return_inverse=True)
    by_period = [_patterns(calendar.horizon, calendar.working.tolist(), every) for every in periods.tolist()]
    patterns = [pattern for own in by_period for pattern in own]

    day_bounds = offsets([len(pattern.days) for pattern in patterns])
    table = np.zeros(len(patterns), PATTERN)
    table["first_day"] = day_bounds[:-1]
    table["end_day"] = day_bounds[1:]
    table["late"] = [pattern.late for pattern in patterns]

    bounds = offsets([len(own) for own in by_period])
    most_visits = np.array([max(len(pattern.days) for pattern in own) for own in by_period])
    return Patterns(
        table=table,
        days=calendar.working.searchsorted([day for pattern in patterns for day in pattern.days]),
        first=bounds[period_of_task],
        end=bounds[period_of_task + 1],
        most_visits=most_visits[period_of_task],
    )


def _patterns(horizon: int, working: list[int], every: int) -> list[_Pattern]:
    """For each number of visits, the least late sets of days. A visit more must save a late day."""
    candidates = [_Pattern(_late(horizon, days, every), days) for days in _candidates(horizon, working, every)]
    kept = [_Pattern(late=horizon, days=())]
    for pattern in sorted(candidates, key=lambda pattern: (len(pattern.days), pattern.late)):
        latest = kept[-1]
        is_as_good = pattern.late == latest.late and len(pattern.days) == len(latest.days)
        if pattern.late < latest.late or is_as_good:
            kept.append(pattern)
    return sorted(kept)


def _candidates(horizon: int, working: list[int], every: int) -> set[tuple[int, ...]]:
    """Sets of days that are as punctual as can be, and smaller ones for crews that lack the time."""
    found = {_on_time(horizon, working, every, start) for start in working if start < working[0] + every}
    enough = min(map(len, found))
    halved = [enough // 2**times for times in range(_MOST_HALVINGS)]
    for count in {enough - 2, enough - 1, 3 * enough // 4, *halved}:
        if count < 1:
            continue
        if math.comb(len(working), count) <= _ALL_SETS_UP_TO:
            found.update(combinations(working, count))
        else:
            found.update(_evenly_spaced(horizon, working, count))
    return found


def _late(horizon: int, days: tuple[int, ...], every: int) -> int:
    round_the_cycle = [*days, days[0] + horizon]
    return sum(max(following - day - every, 0) for day, following in pairwise(round_the_cycle))


def _on_time(horizon: int, working: list[int], every: int, start: int) -> tuple[int, ...]:
    """From the day `start`, each visit on the last working day that is in time, or else on the first after that."""
    two_cycles = working + [day + horizon for day in working]
    days = [start]
    while days[-1] + every < start + horizon:
        last_in_time = bisect_right(two_cycles, days[-1] + every) - 1
        next_working = bisect_right(two_cycles, days[-1])
        days.append(two_cycles[max(last_in_time, next_working)])
    return tuple(sorted({day % horizon for day in days}))


def _evenly_spaced(horizon: int, working: list[int], count: int) -> Iterator[tuple[int, ...]]:
    """So many visits at equal gaps, from each first day. A visit on a day off moves to the working day before."""
    for start in range(math.ceil(horizon / count)):
        ideal = [(start + visit * horizon // count) % horizon for visit in range(count)]
        yield tuple(sorted({working[bisect_right(working, day) - 1] for day in ideal}))

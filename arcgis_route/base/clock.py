"""Times of day, and sets of them.

A time of day is in seconds since the midnight before the crews set out, so it passes 24 h in a night shift.
"""

import datetime
import math
import re
from collections.abc import Iterable

DAY_S = 24 * 3600

Span = tuple[float, float]  # from a time until another, which is not in it
Hours = tuple[Span, ...]  # in order, and with a gap between each two

ALWAYS: Hours = ((-math.inf, math.inf),)
NEVER: Hours = ()

_TIME = re.compile(
    r"""
    (?:\d{4}-\d\d-\d\d[ t])?                                     # a spreadsheet may put a date before it
    (?P<hour>\d{1,2}) (?:[:.h]? (?P<minute>[0-5]\d) (?::(?P<second>[0-5]\d)(?:\.\d+)?)? | h)?
    \ ? (?P<half>[ap]\.?m\.?)?
    """,
    re.VERBOSE,
)
_RANGE_MARK = re.compile(r"\s*(?:[-\u2013\u2014]|\bto\b)\s*")


def read_time(value: object) -> float:
    """Read 06:30, 6h30, 0630, 6:30 pm, a bare hour or a `datetime.time`. Anything else raises ValueError."""
    if isinstance(value, datetime.time):
        return value.hour * 3600 + value.minute * 60 + value.second
    found = _TIME.fullmatch(" ".join(str(value).lower().split()))
    if found:
        hour = int(found["hour"])
        seconds = int(found["minute"] or 0) * 60 + int(found["second"] or 0)
        if not found["half"] and hour * 3600 + seconds <= DAY_S:
            return hour * 3600 + seconds
        if found["half"] and 1 <= hour <= 12:
            afternoon_hours = 12 if found["half"].startswith("p") else 0
            return (hour % 12 + afternoon_hours) * 3600 + seconds
    raise ValueError("write a time of day such as 06:30 or 2:15 pm")


def read_span(value: object) -> Span:
    """Read 11:00-13:00, or a pair of times. The second may come before the first."""
    parts = _RANGE_MARK.split(value.strip().lower()) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise ValueError("write two times of day, as in 11:00-13:00")
    return read_time(parts[0]), read_time(parts[1])


def time_text(seconds: float) -> str:
    """As a clock shows it: 07:05."""
    return "{:02}:{:02}".format(*divmod(math.floor(seconds % DAY_S / 60), 60))


def hours_text(hours: Iterable[Span], separator: str = ", ") -> str:
    """As in 07:30-09:00, 22:00-24:00."""
    return separator.join(f"{time_text(start)}-{'24:00' if end == DAY_S else time_text(end)}" for start, end in hours)


def union(spans: Iterable[Span]) -> Hours:
    """The times in any of the spans."""
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif start < end:
            merged.append((start, end))
    return tuple(merged)


def complement(hours: Hours) -> Hours:
    """All other times."""
    edges = [-math.inf, *(edge for span in hours for edge in span), math.inf]
    return union(zip(edges[::2], edges[1::2], strict=True))


def intersection(one: Hours, other: Hours) -> Hours:
    return complement(union([*complement(one), *complement(other)]))


def without(hours: Hours, others: Hours) -> Hours:
    return intersection(hours, complement(others))


def overlaps(hours: Hours, span: Span) -> bool:
    return any(start < span[1] and span[0] < end for start, end in hours)


def covers(hours: Hours, span: Span) -> bool:
    return any(start <= span[0] and span[1] <= end for start, end in hours)

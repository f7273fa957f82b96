"""The period for which tags are read, and the times at which a condition in the `opening_hours` syntax holds."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from opening_hours import OpeningHours, ParserError, State  # type: ignore[attr-defined]  # its stubs omit the error

from arcgis_route.base.clock import DAY_S, Hours, union
from arcgis_route.network.outing import WORKING_HOURS, weekdays_from
from arcgis_route.request.travel import Travel

_ANY_DAY = date(2000, 1, 3)  # so early that no condition has expired
_LONGEST_TAG = 255  # characters, which is OpenStreetMap's own limit

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTH = f"(?:{'|'.join(_MONTHS)})"
_YEAR = re.compile(r"\b20[0-9][0-9]\b")
_DAY = rf"[0-9]{{4}} {_MONTH} [0-9]{{1,2}}"
_DAYS_WITH_TIMES = re.compile(rf"(?P<first>{_DAY}) [0-9]{{1,2}}:[0-9]{{2}}-(?P<last>{_DAY}) [0-9]{{1,2}}:[0-9]{{2}}")
_WHOLE_MONTHS = re.compile(rf"(?P<first>[0-9]{{4}} {_MONTH})-(?P<last>[0-9]{{4}} {_MONTH})(?! ?[0-9]+(?![0-9:]))")
_DATED = re.compile(rf"\b(?:{_MONTH}|week|easter|20[0-9][0-9])|\[", re.IGNORECASE)
_ISO_DATE = re.compile(r"\b(?P<year>[0-9]{4})-(?P<month>0[1-9]|1[0-2])-(?P<day>[0-9]{2})\b")
_DOTTED_HOURS = re.compile(r"\b([0-9]{1,2})[.h]([0-5][0-9])-([0-9]{1,2})[.h]([0-5][0-9])\b")
_DASH = re.compile(r" ?[-\u2013] ?")
_LONG_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)(?:day|sday|nesday|rsday|urday)?\b", re.IGNORECASE)


class Span(NamedTuple):
    """A stretch of local time, without its end."""

    start: datetime
    end: datetime

    def holds(self, moment: datetime) -> bool:
        return self.start <= moment < self.end


class Period(NamedTuple):
    """The times at which crews may be out: the same hours on each of some days."""

    days: tuple[date, ...]  # in order
    start: timedelta  # after midnight
    end: timedelta  # over 24 h for a shift that runs past midnight

    @classmethod
    def of(cls, days: tuple[date, ...], seconds: tuple[float, float]) -> "Period":
        """`seconds` has the start and the end, after midnight."""
        return cls(days, timedelta(seconds=seconds[0]), timedelta(seconds=seconds[1]))

    def shifts(self) -> list[Span]:
        return [Span(midnight + self.start, midnight + self.end) for midnight in self._midnights()]

    def whole_days(self) -> list[Span]:
        length = max(self.end, timedelta(days=1))
        return [Span(midnight, midnight + length) for midnight in self._midnights()]

    def _midnights(self) -> list[datetime]:
        return [datetime.combine(day, time()) for day in self.days]


def working_hours(travel: Travel) -> Period:
    """The period of a plan with no clock: working hours on the five weekdays from the date of the rules."""
    return _working_week(travel.rules_date or date.today())


@lru_cache(maxsize=8)
def _working_week(first: date) -> Period:
    return Period.of(weekdays_from(first), WORKING_HOURS)


def names_a_date(text: str) -> bool:
    """Whether a condition may hold in one week and not in another."""
    return _DATED.search(text) is not None


def has_expired(text: str, period: Period) -> bool:
    """Whether a condition is for earlier years alone."""
    years = [int(year) for year in _YEAR.findall(text)]
    is_open_ended = text.rstrip(") ").endswith(("+", "-"))
    return bool(years) and max(years) < period.days[0].year and not is_open_ended


@lru_cache(maxsize=4096)
def spans_of(condition: str, period: Period) -> tuple[Span, ...] | None:
    """When a condition holds on the days of the period; None if it cannot be read. No day is a holiday."""
    if len(condition) > _LONGEST_TAG or not condition.isprintable() or condition.startswith('"'):
        return None
    try:
        hours = OpeningHours(tidied(condition))
    except ParserError:
        return () if has_expired(condition, period) else None
    days = period.whole_days()
    intervals = hours.intervals(days[0].start, days[-1].end)
    return tuple(Span(start, end) for start, end, state, _ in intervals if state != State.CLOSED)


def hours_on(condition: str, day: date) -> Hours:
    """When a condition holds on a day and the next, from the first midnight. If it cannot be read, that is never."""
    midnight = datetime.combine(day, time())
    spans = spans_of(condition, Period.of((day,), (0, 2 * DAY_S))) or ()
    return union(((start - midnight).total_seconds(), (end - midnight).total_seconds()) for start, end in spans)


def is_readable(condition: str) -> bool:
    """Whether a condition is in the `opening_hours` syntax, once it is tidied."""
    return spans_of(condition, Period.of((_ANY_DAY,), WORKING_HOURS)) is not None


def tidied(condition: str) -> str:
    """Put right what mappers often type: 2024-05-01, Mon - Fri, 7.30-9.00, and ranges of dates in other forms."""
    text = _ISO_DATE.sub(lambda day: f"{day['year']} {_MONTHS[int(day['month']) - 1]} {day['day']}", condition)
    text = _LONG_WEEKDAY.sub(lambda weekday: weekday[1][:2].title(), text)
    text = _DASH.sub("-", text)
    text = _DOTTED_HOURS.sub(r"\1:\2-\3:\4", text)
    text = _DAYS_WITH_TIMES.sub(r"\g<first>-\g<last>", text)
    return _WHOLE_MONTHS.sub(r"\g<first> 01-\g<last> 31", text)

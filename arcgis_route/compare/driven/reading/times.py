"""Times as trackers write them: ISO 8601, a country's own order, seconds since 1970, or Excel's days."""

import re
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.compare.driven.reading.fixes import Locale

_DAY_S = 86_400
_EPOCH = pd.Timestamp("1970-01-01")
_PLAUSIBLE_S = (7e8, 4e9)  # 1992 to 2096; a receiver with no fix often says 1970 or 1980
_EXCEL_EPOCH_DAYS = 25_569
UNDATED = "2000-01-01"  # the date that times of day get if the file has none

_NUMBER = r"\d+(?:[.,]\d+)?(?:[eE]\+?\d+)?"
_DIGITS_ONLY = r"(?:19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-5]\d"
_TIME_OF_DAY = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?"
_DAY_AND_MONTH = r"^(\d{1,2})[./-](\d{1,2})[./-](\d{4}|\d\d)\b"
_OFFSET = (
    r"^(?P<clock>.*?\d:\d\d(?::\d\d)?(?:\.\d+)?(?: ?[AP]M)?) ?"
    r"(?:\(?(?P<name>Z|[A-Z]{2,3}T|UTC)\)?)? ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$"
)
_UNIVERSAL = ("Z", "UTC", "GMT")
_NORTH_AMERICAN_HOURS = {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}


class Times(NamedTuple):
    time_s: Array  # since 1970, or NaN where a cell cannot be read
    messages: list[str]  # what had to be guessed


def looks_like_times(texts: pd.Series) -> bool:
    """Whether most of these cells hold a time of day, or a count since 1970."""
    is_time = texts.str.contains(r"\d:\d\d") | texts.str.fullmatch(rf"1\d{{9}}(?:\d{{3}}|\.\d+)?|{_DIGITS_ONLY}")
    return bool(is_time.mean() > 0.5)


def looks_like_dates(texts: pd.Series) -> bool:
    return bool(texts.str.contains(r"\d{1,4}[./ -](?:\d{1,2}|[A-Za-z]{3})[./ -]\d{2,4}|[A-Za-z]{3} \d").mean() > 0.5)


def read_times(texts: pd.Series, locale: Locale, source: str, date_order: str | None = None) -> Times:
    """Read a column of times.

    Args:
        texts: The cells, without spaces around them.
        locale: Gives the zone of the times that name none, and the usual order of day and month.
        source: The file, for messages.
        date_order: "dmy" or "mdy", if the user has said.
    """
    codes, distinct = pd.factorize(texts)
    cells = pd.Series(distinct, dtype=object)
    is_number = cells.str.fullmatch(_NUMBER) & ~cells.str.fullmatch(_DIGITS_ONLY)
    if is_number.mean() > 0.5:
        times = _from_numbers(cells, locale, source)
    else:
        times = _from_texts(cells, locale, source, date_order)
    is_plausible = (_PLAUSIBLE_S[0] < times.time_s) & (times.time_s < _PLAUSIBLE_S[1])
    return times._replace(time_s=np.where(is_plausible, times.time_s, np.nan)[codes])


def _from_numbers(cells: pd.Series, locale: Locale, source: str) -> Times:
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce").to_numpy(float)
    typical = np.nanmedian(numbers)
    for per_second in (1e9, 1e6, 1e3, 1):
        if typical / per_second > _PLAUSIBLE_S[0]:
            return Times(numbers / per_second, [])
    clock_s = ((numbers - _EXCEL_EPOCH_DAYS) * _DAY_S).round()
    return Times(_in_zone(clock_s, locale), [_zone_message(locale, source)])


def _zone_message(locale: Locale, source: str) -> str:
    return f"The times in {source} are read as those of {locale.file_zone.key}. --time-zone changes that."


def _from_texts(cells: pd.Series, locale: Locale, source: str, date_order: str | None) -> Times:
    cells = cells.str.upper().str.replace(r"([AP])\.? ?M\b\.?", r"\1M", regex=True)
    cells = cells.str.replace(r"(?<=:\d\d),(?=\d)", ".", regex=True).str.replace(r"[\s,]+", " ", regex=True)
    parts = cells.str.extract(_OFFSET)
    clocks = parts["clock"].fillna(cells)
    clocks = clocks.mask(clocks.str.fullmatch(_TIME_OF_DAY), UNDATED + " " + clocks)
    clocks, messages = _with_iso_dates(clocks, locale, source, date_order)
    clock_s = _seconds(clocks)

    offset_s = 3600 * parts["hours"].astype(float) + 60 * parts["minutes"].astype(float).fillna(0)
    offset_s = offset_s.mask(parts["sign"] == "-", -offset_s)
    # Other abbreviations mean different things in different countries, and are taken for the local time.
    named_hours = dict.fromkeys(_UNIVERSAL, 0) | (_NORTH_AMERICAN_HOURS if locale.is_month_first else {})
    offset_s = offset_s.fillna(3600 * parts["name"].map(named_hours).astype(float)).to_numpy()
    if np.isnan(offset_s).mean() > 0.5:
        messages.append(_zone_message(locale, source))
    return Times(np.where(np.isnan(offset_s), _in_zone(clock_s, locale), clock_s - offset_s), messages)


def _with_iso_dates(
    clocks: pd.Series, locale: Locale, source: str, date_order: str | None
) -> tuple[pd.Series, list[str]]:
    """Rewrite dates such as 03/04/2025 with the year first, in one order for the whole file."""
    numbers = clocks.str.extract(_DAY_AND_MONTH).dropna().astype(int)
    if numbers.empty:
        return clocks, []
    messages = []
    example = clocks[numbers.index[0]].split()[0]
    is_first_a_day = (numbers[0] > 12).any()
    is_second_a_day = (numbers[1] > 12).any()
    if date_order:
        is_month_first = date_order == "mdy"
    elif is_first_a_day and is_second_a_day:
        raise InputError(f"{source} has dates with the day first, and others with the month first. Export it again.")
    elif is_first_a_day or is_second_a_day:
        is_month_first = is_second_a_day
    else:
        # An export covers days that follow each other, so the number that varies more is the day.
        months, days = numbers[0].nunique(), numbers[1].nunique()
        is_month_first = months < days if months != days else locale.is_month_first and "." not in example
        first, other = ("month", "dmy") if is_month_first else ("day", "mdy")
        messages.append(f"In {source}, {example} is read with the {first} first. --date-order {other} changes that.")

    def iso(found: re.Match[str]) -> str:
        month, day = found.group(1, 2) if is_month_first else found.group(2, 1)
        return f"{('20' + found[3])[-4:]}-{int(month):02}-{int(day):02}"

    return clocks.str.replace(_DAY_AND_MONTH, iso, regex=True), messages


def _seconds(clocks: pd.Series) -> Array:
    """What the clocks show, as if they were in UTC. Each slower way of reading gets what the ones before it left."""
    seconds = np.full(len(clocks), np.nan)
    is_left = clocks.str.contains(r"\d{4}|\d:\d\d").to_numpy(bool)
    with warnings.catch_warnings(action="ignore"):  # pandas warns of each guess
        for form in ("ISO8601", None, "mixed"):
            left = clocks[is_left]
            if len(left) and (form := form or guess_datetime_format(left.iloc[0])):
                read = pd.to_datetime(left, format=form, errors="coerce", utc=True).dt.tz_localize(None)
                seconds[is_left] = (read - _EPOCH).dt.total_seconds()
                is_left = is_left & np.isnan(seconds)
    return seconds


def _in_zone(clock_s: Array, locale: Locale) -> Array:
    """The instants at which the file's clock showed these times. Of an hour that repeats, the first is taken."""
    is_plausible = (clock_s > _PLAUSIBLE_S[0]) & (clock_s < _PLAUSIBLE_S[1])
    clocks = pd.to_datetime(np.where(is_plausible, clock_s, np.nan), unit="s")
    zoned = clocks.tz_localize(locale.file_zone, ambiguous=np.ones(len(clocks), bool), nonexistent="shift_forward")
    return (zoned.tz_convert(None) - _EPOCH).total_seconds().to_numpy()

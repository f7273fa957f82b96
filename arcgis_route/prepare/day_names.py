"""The names of service days and of rounds, as people spell them: which mean the same, and in what order they come."""

import re
from collections.abc import Iterable

from arcgis_route.inputs.column_words import column_words
from arcgis_route.inputs.fields import plain
from arcgis_route.prepare.drawn_columns import weekday

_MOST_ODD_NAMES = 0.5  # with a larger share that are not weekdays, M and F are the letters of cycles


def natural(name: str) -> list[str]:
    """A key for sorting, so that route 2 comes before route 10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def day_keys(names: Iterable[str]) -> dict[str, str]:
    """For each name, a key that it shares with other spellings of its day, such as MON and Mondays, or 01 and 1.

    The keys sort in the order of the week, or else naturally.
    """
    days = {name: [weekday(word) for word in column_words(name)] for name in names}
    weekdays = {name: own for name, own in days.items() if own and None not in own}
    if len(weekdays) < (1 - _MOST_ODD_NAMES) * len(days):
        weekdays = {name: own for name, own in weekdays.items() if len(name) > 2}
    keys = {name: "".join(natural(plain(re.sub(r"\.0+$", "", name)) or name)) for name in days}
    return keys | {name: " " + " ".join(map(str, own)) for name, own in weekdays.items()}

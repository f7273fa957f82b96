"""Hours as users write them in their own files: 07:00-10:00, or OpenStreetMap's `opening_hours` syntax."""

import re
from datetime import date

from arcgis_route.base.clock import Hours, hours_text, read_span
from arcgis_route.network.osm.hours import hours_on, is_readable, tidied

HOURS_EXAMPLES = "07:00-10:00, or Mo-Fr 07:30-09:00,14:30-16:00"

_TIME = r"\d{1,2}(?:[:.h]?\d\d|h)?(?: ?[ap]\.?m\.?)?"
_RANGE = rf"{_TIME} ?(?:[-\u2013\u2014]|to) ?{_TIME}"
_ONLY_RANGES = re.compile(rf"{_RANGE}(?: ?(?:[,;&]|and) ?{_RANGE})*", re.IGNORECASE)
_AFTER_WEEKDAY = re.compile(rf"(?P<days>.*\b(?:Mo|Tu|We|Th|Fr|Sa|Su)) (?P<times>(?i:{_ONLY_RANGES.pattern}))")


def standard_hours(text: str) -> str | None:
    """The same hours in the `opening_hours` syntax, or None if they cannot be read.

    In that syntax a rule after a semicolon replaces the one before it. Whoever writes only times means them all.
    """
    text = tidied(" ".join(text.split()))
    try:
        if _ONLY_RANGES.fullmatch(text):
            text = _standard_ranges(text)
        elif found := _AFTER_WEEKDAY.fullmatch(text):
            text = f"{found['days']} {_standard_ranges(found['times'])}"
    except ValueError:
        return None
    return text if is_readable(text) else None


def _standard_ranges(text: str) -> str:
    spans = [read_span(re.sub("(?i)to", "-", found)) for found in re.findall(_RANGE, text, re.IGNORECASE)]
    return hours_text(spans, ",")


def own_hours_on(text: str, day: date) -> Hours:
    """When hours from `standard_hours` hold on a day and the next. Where none are given, that is all the time."""
    return hours_on(text or "24/7", day)

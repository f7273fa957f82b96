"""The deprecated tags for the hours of a turn restriction: day_on, day_off, hour_on, hour_off and time."""

import re

from arcgis_route.base.clock import hours_text, read_span
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.hours import is_readable
from arcgis_route.network.osm.in_force import CONDITIONAL

_KEYS = ("day_on", "day_off", "hour_on", "hour_off", "time")
_LIST_MARK = re.compile("[;,]")


def with_conditions(tags: Tags) -> Tags:
    """The tags as they would be mapped today. A rule whose hours cannot be read is left to bind always."""
    if tags.keys().isdisjoint(_KEYS):
        return tags
    try:
        condition = f"{_days(tags)} {_times(tags)}".strip()
    except ValueError:
        return tags
    if not condition or not is_readable(condition):
        return tags
    modern = {}
    for key, value in tags.items():
        if key.startswith("restriction") and not key.endswith(CONDITIONAL) and key + CONDITIONAL not in tags:
            modern[key + CONDITIONAL] = f"{value} @ ({condition})"
        elif key not in _KEYS:
            modern[key] = value
    return modern


def _days(tags: Tags) -> str:
    if ("day_on" in tags) != ("day_off" in tags):
        raise ValueError("one end of the days is missing")
    return f"{tags['day_on']}-{tags['day_off']}" if "day_on" in tags else ""


def _times(tags: Tags) -> str:
    if "hour_on" in tags or "hour_off" in tags:
        pairs = zip(_LIST_MARK.split(tags.get("hour_on", "")), _LIST_MARK.split(tags.get("hour_off", "")), strict=True)
        spans = [read_span(pair) for pair in pairs]
    else:
        spans = [read_span(text) for text in _LIST_MARK.split(tags["time"])] if "time" in tags else []
    return hours_text(spans, ",")

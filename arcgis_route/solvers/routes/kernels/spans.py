"""The timing of a stretch of a route in four numbers, which can be joined to those of the next stretch.

This is Vidal, Crainic, Gendreau and Prins's concatenation (2013). model/timetable.py gives the same figures, call by
call.
"""

from typing import NamedTuple

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.model.fleet import UNLIMITED


class Span(NamedTuple):
    duration: int  # with the least waiting
    lateness: int  # the least
    earliest: int  # the stretch has those two figures if it begins from this time
    latest: int  # to this one


@inner
def joined(first: Span, drive: int, second: Span) -> Span:
    apart = first.duration - first.lateness + drive
    wait = max(second.earliest - apart - first.latest, 0)
    late = max(first.earliest + apart - second.latest, 0)
    return Span(
        first.duration + drive + wait + second.duration,
        first.lateness + late + second.lateness,
        max(second.earliest - apart, first.earliest) - wait,
        min(second.latest - apart, first.latest) + late,
    )


@inner
def earliest_end(span: Span) -> int:
    return span.earliest + span.duration - span.lateness


@inner
def span_of_visit(periods: Array, first: int, end: int, arrival: int, duration: int) -> Span:
    """A visit in the first of its periods that is not over when it arrives, or else in the last."""
    if first == end:
        return Span(duration, wide(0), wide(-UNLIMITED), wide(UNLIMITED))
    index = first
    while index + 1 < end and periods[index]["latest"] < arrival:
        index += 1
    return Span(duration, wide(0), periods[index]["earliest"], periods[index]["latest"])


@inner
def leaving_time(visit: Span, arrival: int) -> int:
    """When one visit is over. A late arrival sets the clock back."""
    return min(max(arrival, visit.earliest), visit.latest) + visit.duration


@inner
def load_span(stored: Record) -> Span:
    return Span(stored["duration"], stored["lateness"], stored["earliest"], stored["latest"])


@inner
def store_span(stored: Record, span: Span) -> None:
    stored["duration"] = span.duration
    stored["lateness"] = span.lateness
    stored["earliest"] = span.earliest
    stored["latest"] = span.latest

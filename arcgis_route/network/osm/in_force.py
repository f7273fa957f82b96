"""Which of an object's tags is in force, by the rules of the OpenStreetMap wiki's page "Conditional restrictions".

A narrower class of traveller overrules a wider one. Within a class, a tag for a lane or a direction overrules one
for the whole way, and then a condition that holds overrules the plain tag. Of several that hold, the last decides.
Access, limits, one-way tags and turn restrictions are all read so, on ways, nodes and relations alike.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from itertools import chain, pairwise
from typing import Generic, NamedTuple, TypeVar

from arcgis_route.network.osm.conditions import Situation, holds, timed_spans
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.hours import Period
from arcgis_route.network.osm.tag_values import conditionals
from arcgis_route.request.travel import Travel

CONDITIONAL = ":conditional"

Reading = TypeVar("Reading")


class Course(NamedTuple):
    """Where on a way the traveller is."""

    direction: str = ""  # "forward" or "backward"; "" where directions do not count
    lane: int | None = None  # from 0; None where lanes do not count


class Stated(NamedTuple):
    """A value that is, or may be, in force."""

    stem: str  # its key, without lanes, direction or condition
    value: str  # in lower case
    tag: str  # as it is mapped
    is_sure: bool = True  # False if its condition cannot be read


class Timeline(NamedTuple, Generic[Reading]):
    """What some tags come to over a period."""

    held: dict[Reading, timedelta]  # each reading within the period and how long it holds, the earliest first
    other: list[Reading]  # those at other hours of the same days, and on an occasion such as snow


def stated(tags: Tags, stems: Iterable[str], situation: Situation, course: Course) -> Iterator[Stated]:
    """The values that apply under these keys, each overruling those after it. `stems` has the most specific first."""
    for stem in stems:
        for key in _keys(stem, course):
            for found in _under_key(tags, stem, key, situation):
                value = _in_lane(found.value, course.lane) if ":lanes" in key else found.value
                if value:
                    yield found._replace(value=value)


def deciding(values: Iterable[Stated]) -> list[Stated]:
    """The first value that is surely in force, after any that might overrule it. The strictest of these is safe."""
    found = []
    for value in values:
        found.append(value)
        if value.is_sure:
            break
    return found


def lanes(tags: Tags, direction: str) -> list[int | None]:
    """The lanes that the tags tell apart in this direction, or the way as a whole."""
    counts = [
        text.count("|") + 1
        for key, text in tags.items()
        if key.removesuffix(CONDITIONAL).endswith((":lanes", f":lanes:{direction}"))
    ]
    return list(range(max(counts))) if counts else [None]


def timeline(tags: Tags, travel: Travel, period: Period, read: Callable[[Situation], Reading]) -> Timeline[Reading]:
    """Read the tags once for each state that their conditions are in on the days of the period."""
    shifts = period.shifts()
    first = Situation(travel, period, shifts[0].start)
    clauses = [clause for key, text in tags.items() if key.endswith(CONDITIONAL) for clause in conditionals(text)]
    if not clauses:
        return Timeline({read(first): (period.end - period.start) * len(shifts)}, [])

    days = period.whole_days()
    parts = [spans for clause in clauses for spans in timed_spans(clause.condition, period)]
    changes = sorted({moment for span in chain(days, shifts, *parts) for moment in span})
    by_state: dict[tuple[bool, ...], Reading] = {}

    def read_at(moment: datetime) -> Reading:
        state = tuple(any(span.holds(moment) for span in spans) for spans in parts)
        if state not in by_state:
            by_state[state] = read(first._replace(moment=moment))
        return by_state[state]

    found = Timeline[Reading]({}, [read(first._replace(is_occasion=True))])
    for start, end in pairwise(changes):
        if any(shift.holds(start) for shift in shifts):
            reading = read_at(start)
            found.held[reading] = found.held.get(reading, timedelta()) + (end - start)
        elif any(day.holds(start) for day in days):
            found.other.append(read_at(start))
    return found


def _keys(stem: str, course: Course) -> list[str]:
    keys = [stem] if course.lane is None else [f"{stem}:lanes", stem]
    if not course.direction:
        return keys
    return [variant for key in keys for variant in (f"{key}:{course.direction}", key)]


def _under_key(tags: Tags, stem: str, key: str, situation: Situation) -> Iterator[Stated]:
    if text := tags.get(key + CONDITIONAL):
        for value, condition in reversed(conditionals(text)):
            answer = holds(condition, situation)
            if answer is not False:
                yield Stated(stem, value, f"{key}{CONDITIONAL}={text}", is_sure=answer is True)
    if text := tags.get(key):
        yield Stated(stem, text.strip().lower(), f"{key}={text}")


def _in_lane(value: str, lane: int | None) -> str:
    values = value.split("|")
    return values[lane].strip() if lane is not None and lane < len(values) else ""

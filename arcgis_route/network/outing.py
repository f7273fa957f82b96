"""Who goes out and when, and the limits that bind only at some hours or only some trucks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from arcgis_route.base.clock import ALWAYS, DAY_S, Hours, Span, covers, union
from arcgis_route.request.travel import Travel

WORKING_HOURS: Span = (8 * 3600, 16 * 3600)  # of a plan with no clock
_SATURDAY = 5

# The reasons for the map's limits that are no closures of the street.
ONE_WAY_REASON = "one-way"
TURN_REASON = "turn restriction"


class Traveller(NamedTuple):
    name: str  # of a type of truck; "" if all are alike
    travel: Travel


class Stint(NamedTuple):
    """A part of one day in which no rule begins or ends."""

    day: date
    span: Span
    is_in_shift: bool


@dataclass(frozen=True)
class Outing:
    """What a network is read for.

    Attributes:
        days: The dates on which the routes must be legal.
        shift: When crews are expected to be out.
        has_clock: Whether each step will have a time of day, so that a route can wait for a street to open.
        travellers: The types of truck. There is at least one.
    """

    days: tuple[date, ...]
    shift: Span
    has_clock: bool
    travellers: tuple[Traveller, ...]

    @classmethod
    def usual(cls, travel: Travel) -> "Outing":
        """One size of truck, in working hours on any weekday."""
        return cls(weekdays_from(travel.rules_date or date.today()), WORKING_HOURS, False, (Traveller("", travel),))

    @property
    def horizon(self) -> Span:
        """The times for which the rules are read. With a clock a route may overrun its shift, and they still bind."""
        return (0, self.shift[0] + DAY_S) if self.has_clock else self.shift

    def stints(self, day: date, changes: Iterable[float]) -> Iterator[Stint]:
        """The horizon of one day, cut at these times and at the ends of the shift."""
        first, last = self.horizon
        times = sorted({first, last, *self.shift, *(time for time in changes if first < time < last)})
        for span in pairwise(times):
            yield Stint(day, span, covers((self.shift,), span))


def weekdays_from(first: date) -> tuple[date, ...]:
    """Monday to Friday, in the week that begins on this date."""
    week = [first + timedelta(days=later) for later in range(7)]
    return tuple(day for day in week if day.weekday() < _SATURDAY)


class LimitKind(StrEnum):
    CLOSED = "closed"  # the path may not be travelled
    NO_SERVICE = "no-service"  # the arc may be travelled, but not served
    SPEED = "speed"


class Limit(NamedTuple):
    """A rule that binds only at some hours, or only some types of truck. The network's other fields ignore it."""

    kind: LimitKind
    path: tuple[int, ...]  # one arc, or the two of a turn
    reason: str
    speed_kmh: float = 0
    hours: Hours = ALWAYS
    trucks: frozenset[str] = frozenset()  # the names of the types that it binds; none means all

    def binds(self, truck: str) -> bool:
        return not self.trucks or truck in self.trucks


class LimitLog:
    """Gathers what binds each truck in each stint into as few limits as can say it."""

    def __init__(self, outing: Outing) -> None:
        self._outing = outing
        self._spans: dict[Limit, dict[str, list[Span]]] = defaultdict(lambda: defaultdict(list))

    def add(self, rule: Limit, truck: str, hours: Hours) -> None:
        """`rule` says what is forbidden. Its own hours and trucks are not looked at."""
        self._spans[rule._replace(hours=ALWAYS, trucks=frozenset())][truck] += hours

    def limits(self) -> tuple[Limit, ...]:
        """What binds on one of the outing's days binds on all."""
        limits = []
        for rule, spans_of in self._spans.items():
            trucks_of = defaultdict(set)
            for truck, spans in spans_of.items():
                trucks_of[self._hours(spans)].add(truck)
            for hours, trucks in trucks_of.items():
                binds_all = len(trucks) == len(self._outing.travellers)
                if hours:
                    limits.append(rule._replace(hours=hours, trucks=frozenset(() if binds_all else trucks)))
        return tuple(limits)

    def _hours(self, spans: list[Span]) -> Hours:
        hours = union(spans)
        return ALWAYS if covers(hours, self._outing.horizon) else hours

"""When a route arrives, waits, rests and works.

A route is a series of *visits*: to tasks, to dumps, and last to its end. A *drive* leads to each. After a late visit
the clock is set back to the latest time allowed, so that one fault does not make every later visit late too. This is
the time warp of Nagata, Bräysy and Dullaert (2010).
"""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from arcgis_route.model.clock import Break, Clock, Periods
from arcgis_route.model.fleet import UNLIMITED

NO_BREAK = -1
_MOST_DRAFTS = 8  # with the break taken, and as many without


class Kind(Enum):
    TASK = "task"
    DUMP = "dump"
    END = "end"


TASK = Kind.TASK
DUMP = Kind.DUMP
END = Kind.END


class Visit(NamedTuple):
    """What it takes to drive somewhere and do the work there."""

    kind: Kind
    index: int  # type: ignore[assignment]  # the task's position in the route, or the dump's row
    cost: int  # of the drive, with any unloading
    drive: int
    duration: int
    periods: Periods


class Call(NamedTuple):
    """The times of one visit."""

    kind: Kind
    index: int  # type: ignore[assignment]  # as in `Visit`
    arrival: int  # after any break on the way
    wait: int
    begin: int
    leave: int
    late: int  # by how much the arrival misses the last window, or the break on the way misses its own


class Timetable(NamedTuple):
    start: int
    calls: list[Call]
    break_at: int | None
    waiting: int  # at the calls, and for the break to be due
    lateness: int
    slack: int  # how much later the route could start, and be no later than it is for any window

    @property
    def end(self) -> int:
        return self.calls[-1].arrival


Stage = Sequence[tuple[Visit, ...]]  # the ways to get to the next task or the end: directly, or by one dump or another


class _Draft(NamedTuple):
    """A beginning of a route. Drafts compare by their first three fields."""

    lateness: int
    cost: int
    now: int
    drives: int
    break_leg: int
    choices: tuple[int, ...]  # for each stage so far that had several ways


def timetable(visits: Sequence[Visit], break_leg: int, opens: int, clock: Clock) -> Timetable:
    """The times of a route that leaves when its depot opens, or later if the clock lets it and that spares waiting."""
    table = _walk(visits, break_leg, opens, clock.rest)
    delay = min(table.slack, table.waiting)
    if clock.may_start_late and delay:
        return _walk(visits, break_leg, opens + delay, clock.rest)
    return table


def _walk(visits: Sequence[Visit], break_leg: int, start: int, rest: Break | None) -> Timetable:
    calls = []
    now = start
    waiting = 0
    slack = UNLIMITED
    break_at = None
    for leg, (kind, index, _, drive, duration, periods) in enumerate(visits):
        arrival = now + drive
        late = 0
        if rest and leg == break_leg:
            break_at = max(now, rest.earliest)
            slack = min(slack, waiting + max(rest.latest - now, 0))
            waiting += max(rest.earliest - arrival, 0)
            arrival, late = _after_break(now, drive, rest)
        begin = arrival
        if periods:
            earliest, latest = _period_for(arrival, periods)
            slack = min(slack, waiting + max(latest - arrival, 0))
            begin = min(max(arrival, earliest), latest)
        wait = max(begin - arrival, 0)
        waiting += wait
        now = begin + duration
        calls.append(Call(kind, index, arrival, wait, begin, now, late + max(arrival - begin, 0)))
    if rest and break_leg == NO_BREAK:
        slack = min(slack, waiting + max(rest.latest - now, 0))
    return Timetable(start, calls, break_at, waiting, sum(call.late for call in calls), slack)


def _period_for(arrival: int, periods: Periods) -> tuple[int, int]:
    """The first period that is not over, or else the last."""
    for period in periods:
        if arrival <= period[1]:
            break
    return period


def _after_break(leave: int, drive: int, rest: Break) -> tuple[int, int]:
    """The arrival after a drive with the break on it, and how late that break is."""
    late = max(leave - rest.latest, 0)
    return max(leave - late + drive, rest.earliest) + rest.duration, late


def best_visits(stages: Sequence[Stage], opens: int, clock: Clock) -> tuple[list[Visit], int]:
    """Choose the dumps and the break's drive: first the least lateness, then the least cost, then the earliest end."""
    drafts = [_Draft(0, 0, opens, 0, NO_BREAK, ())]
    done = 0
    while done < len(stages):
        if plain := _plain_visits(stages, done, drafts, clock.rest):
            cost = sum(visit.cost for visit in plain)
            time = sum(visit.drive + visit.duration for visit in plain)
            drafts = [
                each._replace(cost=each.cost + cost, now=each.now + time, drives=each.drives + len(plain))
                for each in drafts
            ]
            done += len(plain)
            continue
        stage = stages[done]
        done += 1
        extended = []
        for number, way in enumerate(stage):
            own = drafts
            if len(stage) > 1:
                own = [draft._replace(choices=(*draft.choices, number)) for draft in drafts]
            for visit in way:
                own = _with_visit(own, visit, clock.rest)
            extended += own
        drafts = _undominated(extended) if len(extended) > 1 else extended

    best = min(drafts, key=lambda draft: (draft.lateness, draft.cost + clock.wait_cost * draft.now, draft.now))
    choices = iter(best.choices)
    visits = [visit for stage in stages for visit in stage[next(choices) if len(stage) > 1 else 0]]
    return visits, best.break_leg


def _plain_visits(stages: Sequence[Stage], first: int, drafts: list[_Draft], rest: Break | None) -> list[Visit]:
    """The next visits that only add up, as most do: they offer no choice, have no window, and come before any break."""
    unrested = [draft.now for draft in drafts if draft.break_leg == NO_BREAK]
    time_left = rest.earliest - max(unrested) if rest and unrested else UNLIMITED
    plain = []
    for number in range(first, len(stages)):
        way, *others = stages[number]
        time_left -= way[0].drive + way[0].duration
        if others or len(way) > 1 or way[0].periods or time_left < 0:
            break
        plain.append(way[0])
    return plain


def _with_visit(drafts: list[_Draft], visit: Visit, rest: Break | None) -> list[_Draft]:
    """Each draft one visit further. One that has not rested yet may do so on this drive, and must once it is due."""
    extended = []
    for draft in drafts:
        direct = _arriving(draft, visit, draft.now + visit.drive, 0, draft.break_leg)
        if rest is None or draft.break_leg != NO_BREAK:
            extended.append(direct)
            continue
        if direct.now <= rest.latest:
            extended.append(direct)
        if direct.now > rest.earliest:  # or else the next drive is as good a place
            arrival, late = _after_break(draft.now, visit.drive, rest)
            extended.append(_arriving(draft, visit, arrival, late, draft.drives))
    return extended


def _arriving(draft: _Draft, visit: Visit, arrival: int, late: int, break_leg: int) -> _Draft:
    begin = arrival
    if visit.periods:
        earliest, latest = _period_for(arrival, visit.periods)
        begin = min(max(arrival, earliest), latest)
        late += max(arrival - latest, 0)
    leave = begin + visit.duration
    return _Draft(draft.lateness + late, draft.cost + visit.cost, leave, draft.drives + 1, break_leg, draft.choices)


def _undominated(drafts: list[_Draft]) -> list[_Draft]:
    """A draft that is later or dearer than another is worth keeping only if its clock shows an earlier time."""
    rested: list[_Draft] = []
    unrested: list[_Draft] = []
    for draft in sorted(drafts):
        kept = unrested if draft.break_leg == NO_BREAK else rested
        if not kept or draft.now < kept[-1].now:
            del kept[_MOST_DRAFTS - 1 :]
            kept.append(draft)
    return unrested + rested

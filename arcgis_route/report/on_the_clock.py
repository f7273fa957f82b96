"""Follow a route with the real clock.

The search keeps off the streets that close for a while, and assumes each street's lowest speed. Here a drive may take
such a street while it is open, and goes at the speed of the hour. So a route runs no later than the search expects.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.clock import Break, Periods
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.solution import UNLOAD, Route, Solution
from arcgis_route.model.timetable import NO_BREAK, TASK
from arcgis_route.network.moves import NO_ARC, TICKS_PER_S
from arcgis_route.network.outing import LimitKind
from arcgis_route.prepare.open_hours import MARGIN_S
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.drive_times import Drive, Step, Timed, Timer
from arcgis_route.report.pauses import DEADHEAD, Pause, dump_pause

_NOTHING = -1
_HELD_UP = 600 * TICKS_PER_S
_LATER_BREAKS = 4  # drives that are tried for a break that would have to be waited for


class Journey(NamedTuple):
    """A route as it is driven. The first lists have an entry for each step."""

    steps: list[Step]
    times: list[int]  # with the turn
    pauses: list[Pause]
    end: int  # the tick at which it is home
    at_fault: int | None  # the first of its modes, by its place in the route, that breaks a window or a closure
    has_rested: bool
    held_up: int | None  # the first of its modes that a closure makes far later than the search expects


class _Call(NamedTuple):
    """A drive as the search has it, and what it leads to: a task, a dump, or else the end."""

    edges: list[int]
    source: int
    target: int
    position: int = _NOTHING  # of the task among the route's modes
    dump_row: int = _NOTHING


def follow(workload: Workload, tasks: Tasks, solution: Solution, route: Route, legs: list[Array]) -> Journey:
    """`legs` has the edges before each task, and after the last."""
    follower = _Follower(workload, tasks, solution, route, legs)
    journey = follower.journey(route.break_leg)
    rest = follower.rest
    if rest and not journey.has_rested and journey.end > rest.latest:
        return follower.journey(follower.last_drive_in_time)
    if any(pause.reason == "break" for pause in journey.pauses):  # it is ahead of the search's time
        for later in range(route.break_leg + 1, route.break_leg + 1 + _LATER_BREAKS):
            other = follower.journey(later)
            if other.has_rested and other.at_fault is None and other.end < journey.end:
                journey = other
    return journey


class _Follower:
    def __init__(self, workload: Workload, tasks: Tasks, solution: Solution, route: Route, legs: list[Array]) -> None:
        assert tasks.day and tasks.problem.clock
        self.rest = tasks.problem.clock.rest
        if self.rest and workload.spec.crews.given_break_from_s is None:
            self.rest = self.rest._replace(earliest=0)  # the search needs a window, but no crew need wait for it
        self.last_drive_in_time = 0  # for the break, on the latest journey
        self._workload = workload
        self._tasks = tasks
        self._day = tasks.day
        self._windows = tasks.problem.clock.periods
        self._route = route
        self._kind = tasks.day.kinds[route.vehicle]
        self._timer = Timer(workload, self._kind.access)
        self._calls = list(self._find_calls(legs))
        self._planned = [call.begin for call in solution.timetable(route).calls if call.kind is TASK]

    def journey(self, break_drive: int) -> Journey:
        steps: list[Step] = []
        times: list[int] = []
        now = self._kind.vehicle.opens
        has_depot_hours = any(base.start.hours for base in self._workload.spec.sites.bases)
        pauses = [Pause("wait", 0, now, reason="opening" if has_depot_hours else "closed")] if now else []
        faults = []
        held_up = []
        last_task = 0
        for number, call in enumerate(self._calls):
            if self.rest and now <= self.rest.latest:
                self.last_drive_in_time = number
            from_yard = number == 0 or self._calls[number - 1].position == _NOTHING
            rest = self.rest if number == break_drive != NO_BREAK else None
            drive, timed = self._best(number, steps[-1].arc if steps else NO_ARC, from_yard, now, rest)
            if not steps and timed.waiting and not rest:
                timed = self._timer.from_the_yard(drive, now, timed)
            if timed.is_stuck or self._is_late(call, timed):
                faults.append(last_task if timed.is_stuck or call.position == _NOTHING else call.position)
            if call.position != _NOTHING and timed.begin > self._planned[call.position] + _HELD_UP:
                held_up.append(call.position)
            pauses += [pause._replace(seq=len(steps) + pause.seq) for pause in timed.pauses]
            steps += drive.steps
            times += timed.times
            now = timed.finish
            last_task = max(last_task, call.position)
            if call.dump_row != _NOTHING:
                pauses.append(dump_pause(self._workload, len(steps), self._day.dump_of_row[call.dump_row]))
                now += pauses[-1].duration
        has_rested = any(pause.kind == "break" for pause in pauses)
        return Journey(steps, times, pauses, now, next(iter(faults), None), has_rested, next(iter(held_up), None))

    def _find_calls(self, legs: list[Array]) -> Iterator[_Call]:
        problem = self._tasks.problem
        heads = self._workload.moves.graph.heads
        planned_rows = iter([row for chain in self._route.dumps for row in chain])
        served = problem.modes[self._route.modes]
        base = problem.base(self._route.vehicle)
        sources = [base.start, *served["exit"].tolist()]
        targets = [*served["entry"].tolist(), base.end]
        for position, (leg, source, target) in enumerate(zip(legs, sources, targets, strict=True)):
            edges: list[int] = []
            for edge in leg.tolist():
                if edge != UNLOAD:
                    edges.append(edge)
                    continue
                assert problem.dumps
                place = int(heads[edges[-1]]) if edges else source
                row = next(planned_rows, 0)
                if problem.dumps.places[row] != place:  # a path that was kept through an edit may have another dump
                    row = problem.dumps.places.tolist().index(place)
                yield _Call(edges, source, place, dump_row=row)
                edges = []
                source = place
            yield _Call(edges, source, target, position if position < len(served) else _NOTHING)

    def _best(self, number: int, before: int, from_yard: bool, now: int, rest: Break | None) -> tuple[Drive, Timed]:
        """The way of making one drive that keeps the rules and ends soonest."""
        call = self._calls[number]

        def rank(option: tuple[Drive, Timed]) -> tuple[bool, bool, int]:
            return option[1].is_stuck, self._is_late(call, option[1]), option[1].finish

        def options(*paths: list[int]) -> list[tuple[Drive, Timed]]:
            return [each for edges in paths for each in self._timings(call, edges, before, from_yard, now, rest)]

        is_timed = self._kind.access.is_timed
        shortest = self._shortest_paths[number] if is_timed.any() else call.edges
        has_short_cut = shortest != call.edges and is_timed[shortest].any()
        best = min(options(call.edges, *([shortest] if has_short_cut else [])), key=rank)
        if best[1].is_stuck or (best[1].waiting and is_timed[call.edges].any()):
            best = min([best, *options(*self._ways_round(call))], key=rank)
        return best

    @cached_property
    def _shortest_paths(self) -> list[list[int]]:
        """For each drive, its cheapest path if no street closed at any hour."""
        if self._route.barred:  # a truck that was sent where it may not go has no path of its own
            return [call.edges for call in self._calls]
        drives = [(call.source, call.target) for call in self._calls]
        return [path.tolist() for path in self._kind.access.open_graph.paths(drives)]

    def _ways_round(self, call: _Call) -> list[list[int]]:
        """The search's own path, and the one that the windows allow for: out to the open streets, and in from them."""
        if self._route.barred or NONE in (call.source, call.target):
            return []
        graph = self._kind.access.graph
        way_out = self._kind.approaches.way_out(call.source)
        way_in = self._kind.approaches.way_in(call.target)
        outside = (
            int(graph.heads[way_out[-1]]) if way_out else call.source,
            int(graph.tails[way_in[0]]) if way_in else call.target,
        )
        is_joined = self._kind.approaches.is_core[list(outside)].all()
        (direct,) = graph.paths([(call.source, call.target)])
        (between,) = (self._kind.access.untimed_graph if is_joined else graph).paths([outside])
        return [direct.tolist(), [*way_out, *between.tolist(), *way_in]]

    def _timings(
        self, call: _Call, edges: list[int], before: int, from_yard: bool, now: int, rest: Break | None
    ) -> Iterator[tuple[Drive, Timed]]:
        """One for each likely place for the break, if that is on this drive; the best places come first."""
        drive = self._drive(call, edges, before, from_yard)
        timed = self._timer.timed(drive, now)
        for first, last in self._periods(call):
            drive = drive._replace(earliest=first)
            if timed.begin <= last:
                break
        if drive.earliest > timed.begin:
            timed = self._timer.timed(drive, now)
        is_home_in_time = rest and call is self._calls[-1] and timed.finish <= rest.latest
        if not rest or is_home_in_time:
            yield drive, timed
            return
        due = int(np.searchsorted(now + np.cumsum([0, *timed.times]), rest.earliest))
        is_timed = [bool(self._kind.access.on((step.arc,), LimitKind.CLOSED)) for step in drive.steps]
        outside = is_timed.index(False) if False in is_timed else 0
        waits = [pause.seq for pause in timed.pauses]
        for position in dict.fromkeys(
            min(max(each, 0), drive.goal) for each in (0, *waits, drive.goal, outside, due, due - 1)
        ):
            yield drive, self._timer.timed(drive, now, rest, position)

    def _drive(self, call: _Call, edges: list[int], before: int, from_yard: bool) -> Drive:
        moves = self._workload.moves
        steps = []
        turn = 0
        for arc, time in zip(moves.edge_arc[edges].tolist(), moves.graph.times[edges].tolist(), strict=True):
            if arc == NO_ARC:
                turn += time
            else:
                steps.append(Step(arc, DEADHEAD, turn, time))
                turn = 0
        goal = len(steps)
        if call.position == _NOTHING:
            return Drive(steps, goal, before, from_yard, True, 0, "opening", keeps_pace=False)
        first, *others = self._work[call.position]
        has_window = self._day.has_window[self._route.modes[call.position]]
        steps += [first._replace(turn=turn), *others]
        return Drive(steps, goal, before, from_yard, False, 0, "window" if has_window else "closed", has_window)

    @cached_property
    def _work(self) -> list[list[Step]]:
        """The steps of each task."""
        moves = self._workload.moves
        visits = [self._tasks.visits[mode] for mode in self._route.modes.tolist()]
        arcs = []
        firsts = []
        for call in self._calls:
            arcs += [arc for arc in moves.edge_arc[call.edges].tolist() if arc != NO_ARC]
            if call.position != _NOTHING:
                firsts.append(len(arcs))
                arcs += [visit.arc for visit in visits[call.position]]
        turns = moves.turn_times(np.array(arcs)).tolist()
        row_times = self._workload.work.time
        return [
            [Step(arc, row, turns[at], int(row_times[row])) for at, (row, arc) in enumerate(own, first)]
            for own, first in zip(visits, firsts, strict=True)
        ]

    def _periods(self, call: _Call) -> Periods:
        """When the work at the end of a drive may begin. A task keeps to the window that the search chose."""
        problem = self._tasks.problem
        if call.position != _NOTHING:
            mode = self._route.modes[call.position]
            windows = self._windows.get(int(problem.modes["task"][mode]), ())
            margin = 0 if self._day.has_window[mode] else MARGIN_S * TICKS_PER_S  # each step is held to its own hours
            planned = self._planned[call.position]
            return tuple((first - margin, last + margin) for first, last in windows if last >= planned)
        if call.dump_row == _NOTHING:
            return self._kind.home_hours
        assert problem.dumps and problem.dumps.hours is not None
        is_own = (problem.dumps.places == call.target) & np.equal(
            self._day.dump_of_row, self._day.dump_of_row[call.dump_row]
        )
        return tuple((first, last) for first, last in problem.dumps.hours[is_own].tolist())

    def _is_late(self, call: _Call, timed: Timed) -> bool:
        if self.rest and timed.rest_at is not None and timed.rest_at > self.rest.latest:
            return True
        if call.position != _NOTHING:
            return bool(timed.begin > self._day.latest[self._route.modes[call.position]])
        return timed.begin > self._periods(call)[-1][1]

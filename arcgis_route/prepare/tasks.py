"""From a `Workload` to a `Problem`: work on street sides becomes tasks, with integer costs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.dumps import Dumps
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.network.moves import ticks
from arcgis_route.prepare.blocks import Joining, Mode, Visit, allowed_directions, find_blocks
from arcgis_route.prepare.shaping import with_positions, with_pull
from arcgis_route.prepare.vehicles import find_kinds
from arcgis_route.prepare.verdicts import Judge, Verdict
from arcgis_route.prepare.working_day import WorkingDay, is_plain, with_working_day
from arcgis_route.prepare.workload import Workload

_ModeFinder = Callable[[list[Visit]], list[Mode]]


@dataclass(frozen=True)
class Tasks:
    """A `Problem`, with what is needed to put its answer back on the streets."""

    problem: Problem
    visits: list[list[Visit]]  # for each mode
    is_served: Array  # for each row of the work
    row_owners: Array | None  # as given to `make_tasks`
    notes: tuple[str, ...] = ()  # warnings for the plan
    day: WorkingDay | None = None  # None if the job asks for nothing but weights and shifts, from one depot

    @cached_property
    def rows(self) -> list[list[int]]:
        """For each task, its rows of the work."""
        return [[visit.row for visit in self.visits[mode]] for mode in self.problem.first_mode[:-1]]

    @cached_property
    def segments(self) -> list[list[int]]:
        """For each task, its segments."""
        return _segments(self.problem, self.visits)

    @cached_property
    def owners(self) -> Array:
        """For each task, the owner of its rows."""
        assert self.row_owners is not None
        return self.row_owners[[rows[0] for rows in self.rows]]


def make_tasks(workload: Workload, owners: Array | None = None, joining: Joining = Joining.FOR_SPEED) -> Tasks:
    """Make the tasks of a workload.

    Args:
        workload: The work, and the rules of the job.
        owners: A label for each row of the work. No task joins rows with different labels.
        joining: Whether the rows between two junctions become one task.
    """
    allowed = allowed_directions(workload)
    is_served = np.array([any(directions) for directions in allowed])
    judge = None if is_plain(workload) else Judge(workload, find_kinds(workload))
    labels = owners
    if judge:
        labels = pd.MultiIndex.from_arrays([judge.labels(), is_served if owners is None else owners]).factorize()[0]
    modes_of = _mode_finder(workload, allowed)
    task_modes = []
    for block in find_blocks(workload, joining, allowed, labels):
        modes = modes_of(block)
        task_modes += [modes] if modes else [modes_of([visit]) for visit in block]
    if judge:
        task_modes, verdicts, reasons = _judged(judge, task_modes, modes_of, is_served)

    row_loads = workload.work.load.tolist()
    table = []
    visits = []
    loads = []
    for task, modes in enumerate(task_modes):
        table += [(task, mode.entry, mode.exit, mode.cost, mode.time) for mode in modes]
        visits += [mode.visits for mode in modes]
        loads.append(sum(row_loads[visit.row] for visit in modes[0].visits))
    if not loads:
        raise NoPlanError("No kerb with work can be served from the driving side. Try --sides both or --u-turns avoid.")

    start, end = workload.moves.depot or (NONE, NONE)
    problem = Problem(
        graph=workload.moves.graph,
        modes=np.array(table, MODE),
        loads=np.array(loads, np.int64),
        fleet=_fleet(workload, len(loads)),
        start=start,
        end=end if workload.spec.sites.returns else NONE,
        dumps=_dumps(workload),
        junctions=workload.moves.junctions,
    )
    problem = _with_service_costs(problem, workload, visits)
    problem = with_positions(problem, workload, _segments(problem, visits))
    problem = with_pull(problem, workload)
    tasks = Tasks(problem, visits, is_served, owners)
    if not judge:
        return tasks
    problem, day = with_working_day(problem, workload, judge, tasks.rows, verdicts, reasons)
    return replace(tasks, problem=problem, day=day)


def _judged(
    judge: Judge, task_modes: list[list[Mode]], modes_of: _ModeFinder, is_served: Array
) -> tuple[list[list[Mode]], list[Verdict], Array]:
    """The tasks and modes that some truck can serve, their verdicts, and each row's reason. It amends `is_served`."""
    kept = []
    verdicts = []
    reasons = np.full(len(is_served), "", object)
    for modes in task_modes:  # which grows meanwhile
        verdict = judge.verdict(modes)
        rows = [visit.row for visit in modes[0].visits]
        reasons[rows] = verdict.reason
        if verdict.is_possible:
            usable = np.flatnonzero(verdict.allowed.any(axis=0)).tolist()
            kept.append([modes[mode] for mode in usable])
            latest = [verdict.latest[mode] for mode in usable]
            verdicts.append(verdict._replace(allowed=verdict.allowed[:, usable], latest=latest))
        elif len(rows) > 1:
            task_modes += [modes_of([visit]) for visit in modes[0].visits]
        else:
            is_served[rows] = False
    if task_modes and not kept:
        raise NoPlanError(f"None of the work can be served. On the first street, {reasons[reasons != ''][0]}.")
    return kept, verdicts, reasons


def _segments(problem: Problem, visits: list[list[Visit]]) -> list[list[int]]:
    return [[visit.arc // 2 for visit in visits[mode]] for mode in problem.first_mode[:-1]]


def _mode_finder(workload: Workload, allowed: list[list[bool]]) -> _ModeFinder:
    moves = workload.moves
    arc_costs = moves.arc_cost.tolist()
    row_times = workload.work.time.tolist()
    component_of = moves.graph.components.tolist()
    components = set(workload.components)

    def is_in_reach(entry: int, exit: int) -> bool:
        return component_of[entry] == component_of[exit] and component_of[entry] in components

    def modes_of(block: list[Visit]) -> list[Mode]:
        """Empty if a turn inside the block forbids a direction that its segments allow."""
        modes = []
        backward = [Visit(row, arc ^ 1) for row, arc in reversed(block)]
        for visits in (block, backward):
            if not allowed[visits[0].row][visits[0].arc % 2]:
                continue
            arcs = [visit.arc for visit in visits]
            passes = [each for each in moves.passes(arcs) if is_in_reach(each.entry, each.exit)]
            if not passes:
                return []
            cost = sum(arc_costs[arc] for arc in arcs)
            time = sum(row_times[visit.row] for visit in visits)
            modes += [
                Mode(visits, each.entry, each.exit, cost + each.turn_cost, time + each.turn_time) for each in passes
            ]
        return modes

    return modes_of


def _fleet(workload: Workload, task_count: int) -> Fleet:
    crews = workload.spec.crews
    most_routes = min(crews.count, task_count) if crews.count else None
    return Fleet(
        capacity=crews.capacity,
        shift=crews.shift,
        most_routes=most_routes,
        fewest=crews.is_even and not most_routes,
        even=crews.is_even,
        longest_over_mean=workload.spec.shape.longest_over_mean,
        mix=crews.pricing.mix,
    )


def _dumps(workload: Workload) -> Dumps | None:
    if not workload.dump_nodes:
        return None
    time = ticks(np.array(workload.spec.crews.unload_s_at(workload.spec.sites.dumps[0])))
    places = workload.moves.arrivals(workload.dump_nodes, workload.components[0])
    return Dumps(places, int(workload.moves.tariff.cost(time)), int(time))


def _with_service_costs(problem: Problem, workload: Workload, visits: list[list[Visit]]) -> Problem:
    """What serving takes over passing is a constant, unless it matters which truck serves, or how often."""
    work = workload.work
    extra_times = (work.time - workload.moves.arc_time[2 * work.segment]).tolist()
    costs = workload.moves.tariff.cost(np.array([sum(extra_times[visit.row] for visit in own) for own in visits]))
    total = int(costs[problem.first_mode[:-1]].sum())
    crews = workload.spec.crews
    if not crews.fleet and not crews.repeats:
        return replace(problem, base_cost=total)
    modes = problem.modes.copy()
    modes["cost"] += costs
    return replace(problem, modes=modes, service_cost=total)

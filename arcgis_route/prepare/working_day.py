"""What a real working day adds to a `Problem`: the clock, depots, further loads, and who may serve what."""

import math
from dataclasses import dataclass, replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.clock import WINDOW, Break, Clock
from arcgis_route.model.problem import Problem
from arcgis_route.network.moves import TICKS_PER_S, ticks
from arcgis_route.prepare.vehicles import Kind, dump_rows, site_notes
from arcgis_route.prepare.verdicts import Judge, Verdict
from arcgis_route.prepare.workload import Workload


@dataclass(frozen=True)
class WorkingDay:
    """What it takes, beyond the problem, to put its routes on the clock and to explain what they leave out.

    Attributes:
        kinds: For each type of vehicle.
        dump_of_row: For each row of the problem's dumps, its place among the job's.
        latest: For each mode, the last tick at which it can begin and be in time for its points.
        has_window: For each mode, whether any of its points has a window.
        row_reasons: For each row of the work, why it is not served, if it is not. It is "" for a row out of reach.
        notes: Warnings for the plan.
    """

    kinds: list[Kind]
    dump_of_row: list[int]
    latest: Array
    has_window: list[bool]
    row_reasons: Array
    notes: tuple[str, ...]


def is_plain(workload: Workload) -> bool:
    """Whether the job uses nothing of this module."""
    spec = workload.spec
    unloading = {spec.crews.unload_s_at(dump) for dump in spec.sites.dumps}
    has_rules = workload.network.limits or workload.point_rules or workload.cargo or spec.crews.fewest_stops
    return not (spec.day.has_clock or has_rules or len(set(workload.base_nodes)) > 1 or len(unloading) > 1)


def with_working_day(
    problem: Problem, workload: Workload, judge: Judge, rows: list[list[int]], verdicts: list[Verdict], reasons: Array
) -> tuple[Problem, WorkingDay]:
    """The problem with all that the job asks beyond weights and shifts.

    Args:
        problem: The tasks that can be served.
        workload: The job's work.
        judge: What gave the verdicts.
        rows: For each task, its rows of the work.
        verdicts: One for each task.
        reasons: For each row of the work, the reason of its verdict.
    """
    kinds = judge.kinds
    spec = workload.spec
    dumps = dump_rows(workload, kinds) if workload.dump_nodes else None
    allowed = np.hstack([verdict.allowed for verdict in verdicts])
    # The problem's own graph must have the edges of every truck.
    graph = next((kind.access.graph for kind in kinds if not kind.access.is_barred.any()), problem.graph)
    vehicles = tuple(
        kind.vehicle._replace(
            start=None if kind.vehicle.start == problem.start else kind.vehicle.start,
            end=None if kind.vehicle.end == problem.end else kind.vehicle.end,
            graph=None if kind.vehicle.graph is graph else kind.vehicle.graph,
        )
        for kind in kinds
    )

    def summed(row_values: Array) -> Array:
        return np.array([row_values[own].sum(axis=0) for own in rows])

    problem = replace(
        problem,
        graph=graph,
        fleet=replace(
            problem.fleet, mix=() if vehicles == problem.fleet.vehicles and not spec.crews.fleet else vehicles
        ),
        dumps=dumps.dumps if dumps else None,
        clock=_clock(workload, verdicts) if spec.day.has_clock else None,
        more_loads=None if judge.row_loads is None else summed(judge.row_loads),
        tallies=summed(workload.work.points[:, None]) if spec.crews.fewest_stops else None,
        allowed=None if allowed.all() else allowed,
    )
    latest = np.array([tick for verdict in verdicts for tick in verdict.latest])
    rules = workload.point_rules
    timed_rows = set(workload.work.row_of_point[rules.has_window].tolist()) if rules else set()
    has_window = [rows[task][0] in timed_rows for task in problem.modes["task"].tolist()]
    notes = tuple(site_notes(workload, dumps))
    return problem, WorkingDay(kinds, dumps.site_of_row if dumps else [], latest, has_window, reasons, notes)


def _clock(workload: Workload, verdicts: list[Verdict]) -> Clock:
    crews = workload.spec.crews
    windows = [(task, *window) for task, verdict in enumerate(verdicts) for window in verdict.windows]
    rest = None
    if crews.break_s:
        rest = Break(
            duration=int(ticks(np.array(crews.break_s))),
            earliest=math.ceil(crews.break_from_s * TICKS_PER_S),
            latest=math.floor(crews.break_after_s * TICKS_PER_S),
        )
    return Clock(np.array(windows, WINDOW), rest, wait_cost=workload.moves.tariff.per_tick)

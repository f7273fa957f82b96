"""A solution's routes put back on the streets, as one row for each traversal of a segment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.solution import UNLOAD, Route, Solution
from arcgis_route.network.moves import NO_ARC
from arcgis_route.prepare.blocks import Visit
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.on_the_clock import follow
from arcgis_route.report.pauses import DEADHEAD, Pause, dump_pause, with_break
from arcgis_route.solvers.running.solve import Outcome

__all__ = ["DEADHEAD", "NO_STEP", "Routed", "overlap", "step_of_points", "trace_steps"]

NO_STEP = -1


@dataclass(frozen=True)
class Routed:
    """The outcome of a search, with its routes named and traced."""

    tasks: Tasks
    outcome: Outcome
    traced: pd.DataFrame  # see `trace_steps`
    days: tuple[int, ...] = ()  # from 1, for each route of the solution

    @property
    def solution(self) -> Solution:
        return self.outcome.solution

    @property
    def served(self) -> pd.DataFrame:
        """The traced steps that serve."""
        return self.traced[self.traced["row"] != DEADHEAD]

    @property
    def is_served(self) -> Array:
        """Marks the rows of the work that have a route, or that a calendar leaves for later."""
        if not self.tasks.day:
            return self.tasks.is_served
        return np.isin(np.arange(len(self.tasks.is_served)), self.traced["row"])

    def row_reasons(self, workload: Workload) -> Array:
        """For each row of the work, why it is not served, if it is not."""
        day = self.tasks.day
        return np.where(day.row_reasons == "", workload.row_reasons, day.row_reasons) if day else workload.row_reasons


def trace_steps(
    workload: Workload, tasks: Tasks, solution: Solution, names: list[str] | None = None, prefix: str = "R"
) -> pd.DataFrame:
    """A row for each step of each route.

    Args:
        workload: The streets and the work.
        tasks: What the solution's modes stand for.
        solution: The routes.
        names: One for each route. With none, routes are sorted and numbered from north to south.
        prefix: What comes before such a number.

    Returns:
        The columns `route` (its name), `number` (its place in the solution), `arc`, `row` (of the work, or
        DEADHEAD), `time` and `penalty` (both with the turn onto the arc), `turn` (the time of that), `clock` (the
        ticks from the route's start to the step's), `unloads` (at the step's end), `pauses` (those after it, and for
        the first step also those before), `vehicle`, and the fields of `RouteTurns`.
    """
    routes = zip(solution.routes, solution.deadheads(), strict=True)
    tables = [
        _trace(workload, tasks, solution, route, legs).assign(number=number)
        for number, (route, legs) in enumerate(routes)
    ]
    if names is None:
        tables.sort(key=lambda table: -_latitude(workload, table))
        digits = len(str(len(tables)))
        names = [f"{prefix}{number + 1:0{digits}}" for number in range(len(tables))]
    named = [table.assign(route=name) for name, table in zip(names, tables, strict=True)]
    return pd.concat(named, ignore_index=True)


def _trace(workload: Workload, tasks: Tasks, solution: Solution, route: Route, legs: list[Array]) -> pd.DataFrame:
    """`legs` has the graph's edges before each task, and after the last."""
    moves = workload.moves
    if tasks.problem.clock:
        journey = follow(workload, tasks, solution, route, legs)
        arcs, rows, turns, _ = np.array(journey.steps).T
        times = np.array(journey.times)
        pauses = journey.pauses
    else:
        visits, unloads = _visits(workload, tasks, route, legs)
        rows, arcs = np.array(visits).T
        turns = moves.turn_times(arcs)
        times = np.where(rows == DEADHEAD, moves.arc_time[arcs], workload.work.time[rows]) + turns
        pauses = with_break(workload, times, rows != DEADHEAD, unloads)

    pauses_of: list[tuple[Pause, ...]] = [()] * len(arcs)
    for pause in pauses:
        pauses_of[max(pause.seq - 1, 0)] += (pause,)
    stopped = np.bincount([pause.seq for pause in pauses], [pause.duration for pause in pauses], len(arcs) + 1)
    first_place = None if moves.depot else int(tasks.problem.modes["entry"][route.modes[0]])
    return pd.DataFrame(
        {
            "arc": arcs,
            "row": rows,
            "time": times,
            "turn": turns,
            "clock": (offsets(times) + stopped.cumsum().astype(np.int64))[:-1],
            "penalty": moves.penalties(arcs, first_place),
            "unloads": np.isin(np.arange(len(arcs)), [pause.seq - 1 for pause in pauses if pause.kind == "dump"]),
            "pauses": pauses_of,
            "vehicle": route.vehicle,
            **moves.turns_along(arcs)._asdict(),
        }
    )


def _visits(workload: Workload, tasks: Tasks, route: Route, legs: list[Array]) -> tuple[list[Visit], list[Pause]]:
    """The steps of a route with no clock, and its visits to dumps."""
    moves = workload.moves
    services = [tasks.visits[mode] for mode in route.modes.tolist()]
    planned_dumps = iter([tasks.day.dump_of_row[row] for chain in route.dumps for row in chain] if tasks.day else [])
    visits: list[Visit] = []
    unloads = []
    for edges, service in zip(legs, [*services, []], strict=True):
        for edge, arc in zip(edges.tolist(), moves.edge_arc[edges].tolist(), strict=True):
            if edge == UNLOAD:
                node = workload.network.arc_head[visits[-1].arc]
                dump = next(planned_dumps, 0)  # two dumps may be on one spot
                dump = dump if workload.dump_nodes[dump] == node else workload.dump_nodes.index(node)
                unloads.append(dump_pause(workload, len(visits), dump))
            elif arc != NO_ARC:
                visits.append(Visit(DEADHEAD, arc))
        visits += service
    return visits, unloads


def _latitude(workload: Workload, steps: pd.DataFrame) -> float:
    served_arcs = steps["arc"].to_numpy()[steps["row"] != DEADHEAD]
    return workload.network.node_xy[workload.network.arc_tail[served_arcs], 1].mean()


def step_of_points(workload: Workload, traced: pd.DataFrame) -> Array:
    """For each point, the step that serves it, or NO_STEP."""
    step_of_row = np.full(len(workload.work) + 1, NO_STEP)  # the last entry takes the rows numbered -1
    step_of_row[traced["row"]] = traced.index
    step_of_row[-1] = NO_STEP
    return step_of_row[workload.work.row_of_point]


def overlap(workload: Workload, routed: Routed) -> float:
    """The share of the served length that lies within the convex hull of another route's work."""
    served = routed.served
    lines = workload.network.lines_m[served["arc"].to_numpy() // 2]
    owners = pd.factorize(served["route"])[0]
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    hulls = [shapely.convex_hull(shapely.multipoints(middles[owners == route])) for route in range(owners.max() + 1)]
    routes, steps = shapely.STRtree(middles).query(hulls, "contains_properly")
    inside_another = np.unique(steps[owners[steps] != routes])
    lengths = shapely.length(lines)
    return round(float(lengths[inside_another].sum() / lengths.sum()), 4)

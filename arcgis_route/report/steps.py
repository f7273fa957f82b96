"""A solution's routes put back on the streets, as one row for each traversal of a segment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.model.solution import UNLOAD, Route, Solution
from arcgis_route.network.moves import NO_ARC
from arcgis_route.prepare.blocks import Visit
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.solvers.running.solve import Outcome

DEADHEAD = -1  # in place of a row of the work: the step only passes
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
        DEADHEAD), `time` and `penalty` (both with the turn onto the arc), `unloads` (at the step's end),
        and the fields of `RouteTurns`.
    """
    routes = zip(solution.routes, solution.deadheads(), strict=True)
    tables = [_trace(workload, tasks, route, legs).assign(number=number) for number, (route, legs) in enumerate(routes)]
    if names is None:
        tables.sort(key=lambda table: -_latitude(workload, table))
        digits = len(str(len(tables)))
        names = [f"{prefix}{number + 1:0{digits}}" for number in range(len(tables))]
    named = [table.assign(route=name) for name, table in zip(names, tables, strict=True)]
    return pd.concat(named, ignore_index=True)


def _trace(workload: Workload, tasks: Tasks, route: Route, legs: list[Array]) -> pd.DataFrame:
    """`legs` has the graph's edges before each task, and after the last."""
    moves = workload.moves
    services = [tasks.visits[mode] for mode in route.modes.tolist()]
    visits: list[Visit] = []
    unloads_after = []
    for edges, service in zip(legs, [*services, []], strict=True):
        for edge, arc in zip(edges.tolist(), moves.edge_arc[edges].tolist(), strict=True):
            if edge == UNLOAD:
                unloads_after.append(len(visits) - 1)
            elif arc != NO_ARC:
                visits.append(Visit(DEADHEAD, arc))
        visits += service
    rows, arcs = np.array(visits).T
    times = np.where(rows == DEADHEAD, moves.arc_time[arcs], workload.work.time[rows]) + moves.turn_times(arcs)
    unloads = np.isin(np.arange(len(arcs)), unloads_after)
    first_place = None if moves.depot else int(tasks.problem.modes["entry"][route.modes[0]])
    penalties = moves.penalties(arcs, first_place)
    return pd.DataFrame(
        {
            "arc": arcs,
            "row": rows,
            "time": times,
            "penalty": penalties,
            "unloads": unloads,
            **moves.turns_along(arcs)._asdict(),
        }
    )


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

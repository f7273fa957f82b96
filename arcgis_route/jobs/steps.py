"""A solution's routes, as one row for each traversal of a segment."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.tasks import Tasks
from arcgis_route.model.solution import UNLOAD, Solution
from arcgis_route.network.moves import NO_ARC
from arcgis_route.solvers.running.solve import Outcome

DEADHEAD = -1


class Routed(NamedTuple):
    tasks: Tasks
    outcome: Outcome
    traced: pd.DataFrame
    days: tuple[int, ...] = ()  # from 1, for each route of the solution


def trace_steps(
    layout: Layout, tasks: Tasks, solution: Solution, names: list[str] | None = None, prefix: str = "R"
) -> pd.DataFrame:
    """Columns: `route` (by default numbered from north to south), `arc`, `row` of the work or DEADHEAD, `time`,
    `unloads` (at the step's end), and the route's `number` in the solution.
    """
    moves, tables = layout.moves, []
    for number, (route, legs) in enumerate(zip(solution.routes, solution.deadheads(), strict=True)):
        visits: list[tuple[int, int]] = []
        unloads = []
        for mode, edges in zip([*route.modes.tolist(), None], legs, strict=True):
            for edge, arc in zip(edges.tolist(), moves.edge_arc[edges].tolist(), strict=True):
                if edge == UNLOAD:
                    unloads.append(len(visits) - 1)
                elif arc != NO_ARC:
                    visits.append((DEADHEAD, arc))
            visits += [] if mode is None else tasks.visits[mode]
        rows, arcs = np.array(visits).T
        times = np.where(rows == DEADHEAD, moves.arc_time[arcs], layout.work.time[rows]) + moves.turn_times(arcs)
        latitude = moves.network.node_xy[moves.network.arc_tail[arcs[rows != DEADHEAD]], 1].mean()
        columns = {"arc": arcs, "row": rows, "time": times, "unloads": np.isin(np.arange(len(arcs)), unloads)}
        tables.append((-latitude, pd.DataFrame(columns).assign(number=number)))
    if names is None:
        tables.sort(key=lambda pair: pair[0])
        names = [f"{prefix}{number + 1:0{len(str(len(tables)))}}" for number in range(len(tables))]
    named = [table.assign(route=name) for name, (_, table) in zip(names, tables, strict=True)]
    return pd.concat(named, ignore_index=True)


def step_of_points(layout: Layout, traced: pd.DataFrame) -> Array:
    """For each point, the step that serves it, or -1."""
    step_of_row = np.full(len(layout.work) + 1, -1)  # the last entry takes the rows numbered -1
    step_of_row[traced["row"]] = traced.index
    step_of_row[-1] = -1
    return step_of_row[layout.work.row_of_point]


def overlap(layout: Layout, traced: pd.DataFrame) -> float:
    """The share of the served length that lies within the convex hull of another route's work."""
    served = traced[traced["row"] != DEADHEAD]
    lines = layout.moves.network.lines_m[served["arc"].to_numpy() // 2]
    owner, middles = pd.factorize(served["route"])[0], shapely.line_interpolate_point(lines, 0.5, normalized=True)
    hulls = [shapely.convex_hull(shapely.multipoints(middles[owner == route])) for route in range(owner.max() + 1)]
    route, step = shapely.STRtree(middles).query(hulls, "contains_properly")
    lengths = shapely.length(lines)
    return round(float(lengths[np.unique(step[owner[step] != route])].sum() / lengths.sum()), 4)

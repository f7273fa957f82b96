"""A solution's routes, as one row for each traversal of a segment."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from arcgis_route.arrays import Array
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.tasks import Tasks
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import NO_ARC
from arcgis_route.solvers.solve import Outcome

DEADHEAD = -1


class Routed(NamedTuple):
    tasks: Tasks
    outcome: Outcome
    traced: pd.DataFrame


def trace_steps(layout: Layout, tasks: Tasks, solution: Solution, names: list[str] | None = None) -> pd.DataFrame:
    """Columns: `route` (by default numbered from north to south), `arc`, `row` of the work or DEADHEAD, and `time`."""
    moves, tables = layout.moves, []
    for route, legs in zip(solution.routes, solution.deadheads(), strict=True):
        visits = []
        for way, edges in zip([*route.ways.tolist(), None], legs, strict=True):
            visits += [(DEADHEAD, arc) for arc in moves.edge_arc[edges].tolist() if arc != NO_ARC]
            visits += [] if way is None else tasks.visits[way]
        rows, arcs = np.array(visits).T
        times = np.where(rows == DEADHEAD, moves.arc_time[arcs], layout.work.time[rows]) + moves.turn_times(arcs)
        latitude = moves.network.node_xy[moves.network.arc_tail[arcs[rows != DEADHEAD]], 1].mean()
        tables.append((-latitude, pd.DataFrame({"arc": arcs, "row": rows, "time": times})))
    if names is None:
        tables.sort(key=lambda pair: pair[0])
        names = [f"R{number + 1:0{len(str(len(tables)))}}" for number in range(len(tables))]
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

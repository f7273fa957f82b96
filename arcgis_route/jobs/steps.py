"""A solution's routes, as one row for each traversal of a segment."""

import numpy as np
import pandas as pd

from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.tasks import Tasks
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import NO_ARC

DEADHEAD = -1


def trace_steps(layout: Layout, tasks: Tasks, solution: Solution) -> pd.DataFrame:
    """Columns: `route` (named from north to south), `arc`, `row` of the work or DEADHEAD, and `time`."""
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
    tables.sort(key=lambda pair: pair[0])
    digits = len(str(len(tables)))
    named = [table.assign(route=f"R{number:0{digits}}") for number, (_, table) in enumerate(tables, 1)]
    return pd.concat(named, ignore_index=True)

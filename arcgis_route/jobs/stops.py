"""Where and when a crew starts, unloads, rests and ends."""

from collections.abc import Iterator
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.steps import DEADHEAD
from arcgis_route.network.moves import TICKS_PER_S, ticks
from arcgis_route.plan.schema import layer

_EARLIEST_BREAK = 0.75  # of the time when it is due, for the sake of taking it at a dump


class _Stop(NamedTuple):
    kind: str
    seq: int  # the step that it follows
    time_s: float
    duration_s: float = 0
    load: float = 0
    name: str | None = None


def stop_layer(layout: Layout, job: Job, traced: pd.DataFrame, steps: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    rows, points, lines = [], [], steps.geometry.to_numpy()
    for route, own in traced.groupby("route", sort=False):
        for stop in _stops(layout, job, own, steps["load"].to_numpy()[own.index]):
            rows.append({"route": route, **stop._asdict()})
            points.append(shapely.get_point(lines[own.index[max(stop.seq - 1, 0)]], -1 if stop.seq else 0))
    return layer("stops", points, **pd.DataFrame(rows))


def _stops(layout: Layout, job: Job, own: pd.DataFrame, loads: Array) -> Iterator[_Stop]:
    unloads, unloading = own["unloads"].to_numpy(), int(ticks(np.array(job.unload_s)))
    done = np.cumsum(own["time"].to_numpy() + unloads * unloading)  # when each step is over, breaks apart
    rest_at = _break_step(job, done / TICKS_PER_S, unloads, own["row"].to_numpy() != DEADHEAD)
    nodes, first = layout.moves.network.arc_head[own["arc"].to_numpy()], 0

    def clock(time: int, step: int) -> float:
        return round(time / TICKS_PER_S + job.break_s * (0 <= rest_at < step), 3)

    yield _Stop("start", 0, 0)
    for step in np.flatnonzero(unloads | (np.arange(len(done)) == rest_at)).tolist():
        if unloads[step]:
            load, first = round(loads[first : step + 1].sum(), 2), step + 1
            name = f"Dump {layout.dump_nodes.index(nodes[step]) + 1}" if len(job.dumps) > 1 else "Dump"
            yield _Stop("dump", step + 1, clock(done[step] - unloading, step), unloading / TICKS_PER_S, load, name)
        if step == rest_at:
            yield _Stop("break", step + 1, clock(done[step], step), job.break_s)
    yield _Stop("end", len(done), clock(done[-1], len(done)))


def _break_step(job: Job, done_s: Array, unloads: Array, serves: Array) -> int:
    """The step that the break follows, or -1. A dump is the best place, and then a street that is being served."""
    due_s = job.break_after_s
    if not job.break_s or done_s[-1] <= due_s:
        return -1
    is_near = (done_s <= due_s) & (done_s >= _EARLIEST_BREAK * due_s)
    options = (np.flatnonzero(where) for where in (is_near & unloads, is_near & serves, done_s <= due_s))
    return next((int(steps[-1]) for steps in options if len(steps)), 0)

"""Where and when a crew starts, unloads, rests and ends."""

from collections.abc import Iterator
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.network.moves import TICKS_PER_S, ticks
from arcgis_route.plan.schema import layer
from arcgis_route.prepare.spec import Crews
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.steps import DEADHEAD

_EARLIEST_BREAK = 0.75  # of the time when it is due, for the sake of taking it at a dump


class _Stop(NamedTuple):
    kind: str
    seq: int  # the step that it follows, from 1
    time_s: float
    duration_s: float = 0
    load: float = 0
    name: str | None = None


def stop_layer(workload: Workload, traced: pd.DataFrame, steps: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    lines = steps.geometry.to_numpy()
    loads = steps["load"].to_numpy()
    rows = []
    points = []
    for route, own in traced.groupby("route", sort=False):
        for stop in _stops(workload, own, loads[own.index]):
            rows.append({"route": route, **stop._asdict()})
            if stop.seq:
                points.append(shapely.get_point(lines[own.index[stop.seq - 1]], -1))
            else:
                points.append(shapely.get_point(lines[own.index[0]], 0))
    return layer("stops", points, **pd.DataFrame(rows))


def _stops(workload: Workload, steps: pd.DataFrame, loads: Array) -> Iterator[_Stop]:
    """The stops of one route, in order."""
    crews = workload.spec.crews
    unloads = steps["unloads"].to_numpy()
    unload_time = int(ticks(np.array(crews.unload_s)))
    done = np.cumsum(steps["time"].to_numpy() + np.where(unloads, unload_time, 0))  # when each is over, breaks apart
    break_step = _break_step(crews, done / TICKS_PER_S, unloads, steps["row"].to_numpy() != DEADHEAD)
    nodes = workload.network.arc_head[steps["arc"].to_numpy()]

    def clock(time: int, step: int) -> float:
        is_after_break = break_step is not None and break_step < step
        return round(time / TICKS_PER_S + (crews.break_s if is_after_break else 0), 3)

    yield _Stop("start", 0, 0)
    trip_start = 0
    for step in np.flatnonzero(unloads | (np.arange(len(done)) == break_step)).tolist():
        if unloads[step]:
            load = round(loads[trip_start : step + 1].sum(), 2)
            arrival_s = clock(done[step] - unload_time, step)
            yield _Stop("dump", step + 1, arrival_s, unload_time / TICKS_PER_S, load, _dump_name(workload, nodes[step]))
            trip_start = step + 1
        if step == break_step:
            yield _Stop("break", step + 1, clock(done[step], step), crews.break_s)
    yield _Stop("end", len(done), clock(done[-1], len(done)))


def _dump_name(workload: Workload, node: int) -> str:
    if len(workload.dump_nodes) == 1:
        return "Dump"
    return f"Dump {workload.dump_nodes.index(node) + 1}"


def _break_step(crews: Crews, done_s: Array, unloads: Array, serves: Array) -> int | None:
    """The step that the break follows. A dump is the best place, and then a street that is being served."""
    due_s = crews.break_after_s
    if not crews.break_s or done_s[-1] <= due_s:
        return None
    is_in_time = done_s <= due_s
    is_near = is_in_time & (done_s >= _EARLIEST_BREAK * due_s)
    for is_suitable in (is_near & unloads, is_near & serves, is_in_time):
        if is_suitable.any():
            return int(np.flatnonzero(is_suitable)[-1])
    return 0

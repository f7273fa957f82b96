"""Where and when a crew starts, unloads, rests, waits and ends."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import offsets
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.schema import layer
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.pauses import Pause


class _Stop(NamedTuple):
    kind: str
    seq: int  # the step that it follows, from 1
    time_s: float
    duration_s: float = 0
    load: float = 0
    name: str | None = None
    reason: str | None = None
    streams: str | None = None


def stop_layer(workload: Workload, traced: pd.DataFrame, steps: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    lines = steps.geometry.to_numpy()
    rows = []
    points = []
    for route, own in traced.groupby("route", sort=False):
        for stop in _stops(workload, own, steps.iloc[own.index]):
            rows.append({"route": route, **stop._asdict()})
            if stop.seq:
                points.append(shapely.get_point(lines[own.index[stop.seq - 1]], -1))
            else:
                points.append(shapely.get_point(lines[own.index[0]], 0))
    table = pd.DataFrame(rows)
    start_s = workload.spec.day.start_s
    return layer("stops", points, **table, clock_s=None if start_s is None else (table["time_s"] + start_s).round(3))


def _stops(workload: Workload, traced: pd.DataFrame, steps: gpd.GeoDataFrame) -> Iterator[_Stop]:
    """The stops of one route, in order."""
    sites = workload.spec.sites
    base = sites.bases[traced["vehicle"].iloc[0]] if sites.bases else None
    moving = offsets(traced["time"].to_numpy())
    body = _Body(workload, steps)
    stopped = 0
    yield _Stop("start", 0, 0, name=base.start.name or None if base else None)
    for pause in (pause for pauses in traced["pauses"] for pause in pauses):
        time_s = (moving[pause.seq] + stopped) / TICKS_PER_S
        stop = _Stop(pause.kind, pause.seq, time_s, pause.duration / TICKS_PER_S, reason=pause.reason)
        yield body.unloaded(stop, pause) if pause.kind == "dump" else stop
        stopped += pause.duration
    yield _Stop("end", len(traced), (moving[-1] + stopped) / TICKS_PER_S, name=base.end.name or None if base else None)


class _Body:
    """What a truck has on board, from one dump to the next."""

    def __init__(self, workload: Workload, steps: gpd.GeoDataFrame) -> None:
        self._sites = workload.spec.sites
        self._loads = steps["load"].to_numpy()
        self._streams = steps["streams"].to_numpy()
        self._is_split = workload.spec.crews.bodies.is_split
        self._done = 0  # the steps that are counted so far
        self._on_board: dict[str, float] = {}

    def unloaded(self, stop: _Stop, pause: Pause) -> _Stop:
        dump = self._sites.dumps[pause.dump]
        since = slice(self._done, pause.seq)
        self._done = pause.seq
        stop = stop._replace(name=self._sites.name_of(dump))
        if not self._is_split:
            return stop._replace(load=round(self._loads[since].sum(), 2))
        for text in filter(None, self._streams[since]):
            for stream, amounts in json.loads(text).items():
                self._on_board[stream] = self._on_board.get(stream, 0) + amounts["load"]
        left = {stream: round(self._on_board.pop(stream), 2) for stream in dump.streams if stream in self._on_board}
        streams = json.dumps({stream: {"load": load} for stream, load in left.items()}, ensure_ascii=False)
        return stop._replace(load=round(float(np.sum(list(left.values()))), 2), streams=streams)

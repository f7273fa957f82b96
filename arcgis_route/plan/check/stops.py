"""Does each crew unload and rest where and when its stops say?

Below `stop_faults`, `steps` and `stops` are those of one route.
"""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.plan.check.path import SAME_PLACE_DEGREES
from arcgis_route.plan.check.stated import differs
from arcgis_route.plan.contents import Contents

_HALF_A_TICK_S = 0.05
_FLOAT_ERROR_S = 0.001


def stop_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    stops_of = dict(list(plan.stops.groupby("route")))
    for route, own in steps.groupby("route"):
        stops = stops_of[route]
        if not _is_in_order(stops, len(own)):
            yield f"{route}: its stops do not run in order from a start to an end"
            continue
        faults = [
            *_clock_faults(own, stops),
            *_dump_faults(plan, own, stops),
            *_break_faults(plan, stops),
        ]
        for fault in faults:
            yield f"{route}: {fault}"


def _is_in_order(stops: gpd.GeoDataFrame, step_count: int) -> bool:
    """There is a start before the first step, an end after the last, and only dumps and breaks between."""
    kinds = stops["kind"].tolist()
    seq = stops["seq"].to_numpy()
    return bool(
        (kinds[0], seq[0]) == ("start", 0)
        and (kinds[-1], seq[-1]) == ("end", step_count)
        and set(kinds[1:-1]) <= {"dump", "break"}
        and (np.diff(seq) >= 0).all()
        and (seq[1:] > 0).all()
    )


def _clock_faults(steps: pd.DataFrame, stops: gpd.GeoDataFrame) -> Iterator[str]:
    moving_s = np.append(0, steps["duration_s"].cumsum())[stops["seq"]]
    stopped_s = stops["duration_s"].cumsum() - stops["duration_s"]
    if not (np.abs(moving_s + stopped_s - stops["time_s"]) <= _HALF_A_TICK_S).all():
        yield "the times of its stops do not follow from its steps"

    between = stops.iloc[1:-1]
    step_ends = shapely.get_point(steps["geometry"].to_numpy()[between["seq"] - 1], -1)
    if not shapely.equals_exact(step_ends, between.geometry.to_numpy()).all():
        yield "a stop is not where its step ends"


def _dump_faults(plan: Contents, steps: pd.DataFrame, stops: gpd.GeoDataFrame) -> Iterator[str]:
    visits = stops[stops["kind"] == "dump"]
    dumps_xy = np.array(plan.summary["dumps"]).reshape(-1, 2)[:, ::-1]
    unload_s = plan.summary["settings"].get("unload_s") or 0
    unloads_before = np.searchsorted(visits["seq"], steps["seq"])

    last_trip = max(len(visits), 1)  # the run home belongs to it
    if (steps["trip"] != np.minimum(unloads_before + 1, last_trip)).any():
        yield "its trips do not change where it unloads"
    if len(dumps_xy) and steps["is_service"][unloads_before == len(visits)].any():
        yield "it does not unload before going home"

    loads = np.bincount(unloads_before, steps["load"], len(visits) + 1)
    for visit, load in zip(visits.itertuples(), loads, strict=False):
        apart = np.abs(dumps_xy - (visit.geometry.x, visit.geometry.y)).max(axis=1, initial=0)
        if not (apart <= SAME_PLACE_DEGREES).any():
            yield f"after step {visit.seq} it unloads where there is no dump"
        if differs(visit.load, load):
            yield f"after step {visit.seq} it unloads {visit.load} kg, but carries {load:.2f} kg"
        if visit.duration_s < unload_s - _FLOAT_ERROR_S:
            yield f"after step {visit.seq} it has too little time to unload"


def _break_faults(plan: Contents, stops: gpd.GeoDataFrame) -> Iterator[str]:
    due_s = plan.summary["settings"].get("break_after_s")
    break_s = plan.summary["settings"].get("break_s", 0)
    breaks = stops[stops["kind"] == "break"]
    work_s = stops["time_s"].iloc[-1] - breaks["duration_s"].sum()
    if due_s and work_s > due_s + _FLOAT_ERROR_S:
        # A step is never interrupted, so a break after the first one is as early as can be.
        is_in_time = (breaks["time_s"] <= due_s + _FLOAT_ERROR_S) | (breaks["seq"] == 1)
        if not (is_in_time & (breaks["duration_s"] >= break_s)).any():
            yield f"it has no break of {break_s / 60:g} min within {due_s / 3600:g} h"

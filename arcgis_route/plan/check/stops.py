"""Does each crew unload and rest where and when its stops say?

Below `stop_faults`, `steps` and `stops` are those of one route.
"""

from collections import Counter
from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.plan.check.bodies import read_streams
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
    """There is a start before the first step, an end after the last, and only dumps, breaks and waits between."""
    kinds = stops["kind"].tolist()
    seq = stops["seq"].to_numpy()
    return bool(
        (kinds[0], seq[0]) == ("start", 0)
        and (kinds[-1], seq[-1]) == ("end", step_count)
        and set(kinds[1:-1]) <= {"dump", "break", "wait"}
        and (np.diff(seq) >= 0).all()
        and (seq[stops["kind"] == "dump"] > 0).all()
    )


def _clock_faults(steps: pd.DataFrame, stops: gpd.GeoDataFrame) -> Iterator[str]:
    moving_s = np.append(0, steps["duration_s"].cumsum())[stops["seq"]]
    stopped_s = stops["duration_s"].cumsum() - stops["duration_s"]
    if not (np.abs(moving_s + stopped_s - stops["time_s"]) <= _HALF_A_TICK_S).all():
        yield "the times of its stops do not follow from its steps"

    between = stops.iloc[1:-1]
    spots = np.append(
        shapely.get_point(steps["geometry"].iloc[0], 0), shapely.get_point(steps["geometry"].to_numpy(), -1)
    )
    if not shapely.equals_exact(spots[between["seq"]], between.geometry.to_numpy()).all():
        yield "a stop is not where its step ends"


def _dump_faults(plan: Contents, steps: pd.DataFrame, stops: gpd.GeoDataFrame) -> Iterator[str]:
    visits = stops[stops["kind"] == "dump"]
    dumps_xy = np.array(plan.summary["dumps"]).reshape(-1, 2)[:, ::-1]
    sites = {site["name"]: site for site in plan.summary.get("sites", ()) if site["kind"] == "dump"}
    # Where one dump does not take every stream, a truck goes on to another. The trip ends at the first.
    served_before = np.append(0, steps["is_service"].cumsum())[visits["seq"]]
    trip_ends = visits["seq"][np.diff(served_before, prepend=-1) > 0]
    trips_before = np.searchsorted(trip_ends, steps["seq"])

    last_trip = max(len(trip_ends), 1)  # the run home belongs to it
    if (steps["trip"] != np.minimum(trips_before + 1, last_trip)).any():
        yield "its trips do not change where it unloads"
    if len(dumps_xy) and steps["is_service"][trips_before == len(trip_ends)].any():
        yield "it does not unload before going home"

    on_board: Counter[str] = Counter()
    done = 0
    for at, visit in enumerate(visits.itertuples()):
        site = sites.get(visit.name, {})
        is_there = np.abs(dumps_xy - (visit.geometry.x, visit.geometry.y)).max(axis=1, initial=0) <= SAME_PLACE_DEGREES
        if not is_there.any() or (sites and site.get("position") not in dumps_xy[is_there, ::-1].tolist()):
            yield f"after step {visit.seq} it unloads where there is no dump"
        on_board.update(_picked_up(steps.iloc[done : visit.seq]))
        done = visit.seq
        taken = [stream for stream in on_board if not stream or stream in (site.get("streams") or [stream])]
        load = sum(on_board.pop(stream) for stream in taken)
        if differs(visit.load, load):
            yield f"after step {visit.seq} it unloads {visit.load} kg, but carries {load:.2f} kg"
        goes_on_to_another = at + 1 < len(visits) and served_before[at + 1] == served_before[at]
        if any(on_board.values()) and not goes_on_to_another:
            yield f"after step {visit.seq} it keeps {', '.join(on_board)} on board, which {visit.name} does not take"
            on_board.clear()
        unload_s = max(plan.summary["settings"].get("unload_s") or 0, site.get("unload_s") or 0)
        if visit.duration_s < unload_s - _FLOAT_ERROR_S:
            yield f"after step {visit.seq} it has too little time to unload"


def _picked_up(steps: pd.DataFrame) -> Counter[str]:
    """The kilograms of each stream. Those of a truck with no compartments are under ""."""
    if steps["streams"].isna().all():
        return Counter({"": steps["load"].sum()})
    loads: Counter[str] = Counter()
    for text in steps["streams"]:
        loads.update({stream: amounts.get("load", 0) for stream, amounts in read_streams(text).items()})
    return loads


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

"""Does each crew unload and rest where and when its stops say?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely

from arcgis_route.plan.check.figures import differs
from arcgis_route.plan.contents import Contents


def stop_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    stops_of = dict(list(plan.stops.groupby("route")))
    for route, own in steps.groupby("route"):
        stops = stops_of[route]
        kinds, seq = stops["kind"].tolist(), stops["seq"].to_numpy()
        is_framed = (kinds[0], kinds[-1], seq[0], seq[-1]) == ("start", "end", 0, len(own))
        if not is_framed or set(kinds[1:-1]) - {"dump", "break"} or (np.diff(seq) < 0).any() or not seq[1:].all():
            yield f"{route}: its stops do not run in order from a start to an end"
            continue
        faults = (
            *_clock_faults(own, stops),
            *_dump_faults(plan, own, stops),
            *_break_faults(plan.summary["settings"], stops),
        )
        yield from (f"{route}: {fault}" for fault in faults)


def _clock_faults(steps: pd.DataFrame, stops: Any) -> Iterator[str]:
    moving = np.append(0, steps["duration_s"].cumsum())[stops["seq"]]
    if not (np.abs(moving + stops["duration_s"].cumsum() - stops["duration_s"] - stops["time_s"]) <= 0.05).all():
        yield "the times of its stops do not follow from its steps"
    ends = shapely.get_point(steps["geometry"].to_numpy()[stops["seq"][1:-1] - 1], -1)
    if not shapely.equals_exact(ends, stops.geometry.to_numpy()[1:-1]).all():
        yield "a stop is not where its step ends"


def _dump_faults(plan: Contents, steps: pd.DataFrame, stops: Any) -> Iterator[str]:
    visits, sites = stops[stops["kind"] == "dump"], np.array(plan.summary["dumps"]).reshape(-1, 2)[:, ::-1]
    before = np.searchsorted(visits["seq"], steps["seq"])  # how many unloads come before each step
    if (steps["trip"] != np.minimum(before + 1, max(len(visits), 1))).any():
        yield "its trips do not change where it unloads"
    loads = np.bincount(before, steps["load"], len(visits) + 1)
    if len(sites) and (steps["action"][before == len(visits)] == "service").any():
        yield "it does not unload before going home"
    for visit, load in zip(visits.itertuples(), loads, strict=False):
        if not (np.abs(sites - (visit.geometry.x, visit.geometry.y)).max(axis=1, initial=0) <= 2e-6).any():
            yield f"after step {visit.seq} it unloads where there is no dump"
        if differs(visit.load, load):
            yield f"after step {visit.seq} it unloads {visit.load} kg, but carries {load:.2f} kg"
        if visit.duration_s < (plan.summary["settings"].get("unload_s") or 0) - 0.001:
            yield f"after step {visit.seq} it has too little time to unload"


def _break_faults(settings: dict[str, Any], stops: Any) -> Iterator[str]:
    due_s, breaks = settings.get("break_after_s"), stops[stops["kind"] == "break"]
    if due_s and stops["time_s"].iloc[-1] - breaks["duration_s"].sum() > due_s + 0.001:
        # A step is never interrupted, so a break after the first one is as early as can be.
        is_in_time = (breaks["time_s"] <= due_s + 0.001) | (breaks["seq"] == 1)
        if not (is_in_time & (breaks["duration_s"] >= settings["break_s"])).any():
            yield f"it has no break of {settings['break_s'] / 60:g} min within {due_s / 3600:g} h"

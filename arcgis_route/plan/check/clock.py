"""Do the times of day follow from the steps, and do the routes keep to the windows and to the sites' hours?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from arcgis_route.base.clock import time_text
from arcgis_route.plan.check.hours import Hours
from arcgis_route.plan.check.stated import misstated
from arcgis_route.plan.check.steps import step_faults
from arcgis_route.plan.contents import Contents

_ROUNDING_S = 0.06
_FIRST_ROW = 2  # of points.csv, under its headings
_OPPOSITE = {"left": "right", "right": "left"}


def clock_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    yield from _wait_faults(plan)
    clock = plan.summary.get("clock")
    if not clock:
        if (
            steps["clock_s"].notna().any()
            or plan.stops["clock_s"].notna().any()
            or (plan.stops["kind"] == "wait").any()
        ):
            yield "the routes have times of day or waits, but plan.json has no clock"
        return
    if time_text(clock["start_s"]) != clock["start_time"]:
        yield "plan.json gives two different times for the start"
    yield from _time_faults(plan, steps, clock["start_s"])
    yield from _point_faults(plan, steps)
    yield from _site_faults(plan)
    if clock["break_window_s"]:
        first_s, last_s = clock["break_window_s"]
        breaks = plan.stops[plan.stops["kind"] == "break"]
        for route in breaks["route"][~breaks["clock_s"].between(first_s - _ROUNDING_S, last_s + _ROUNDING_S)]:
            yield f"{route}: its break does not begin between {time_text(first_s)} and {time_text(last_s)}"


def _wait_faults(plan: Contents) -> Iterator[str]:
    if "wait_s" not in plan.summary["totals"]:  # a plan of the first release has no waits
        return
    waits_s = plan.stops["duration_s"].where(plan.stops["kind"] == "wait", 0).groupby(plan.stops["route"]).sum()
    for row in plan.summary["routes"]:
        yield from misstated(f"{row['route']}'s", row, {"wait_s": waits_s[row["route"]]})
    yield from misstated("a total", plan.summary["totals"], {"wait_s": waits_s.sum()})


def _time_faults(plan: Contents, steps: pd.DataFrame, start_s: float) -> Iterator[str]:
    stops = plan.stops
    stopped = stops.assign(seq=stops["seq"] + 1).groupby(["route", "seq"], as_index=False)["duration_s"].sum()
    stopped_before_s = steps[["route", "seq"]].merge(stopped, how="left")["duration_s"].fillna(0)
    elapsed_s = (steps["duration_s"] + stopped_before_s).groupby(steps["route"]).cumsum() - steps["duration_s"]
    is_right = (start_s + elapsed_s - steps["clock_s"]).abs() <= _ROUNDING_S
    yield from step_faults(steps, ~is_right, "its clock_s does not follow from the steps and stops before it")
    for route in stops["route"][~((start_s + stops["time_s"] - stops["clock_s"]).abs() <= _ROUNDING_S)].unique():
        yield f"{route}: the clock_s of its stops are not their times after the start"


def _point_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """Each point is reached during the step that serves it, in its order, and within its window."""
    points = pd.DataFrame(plan.points).assign(row=np.arange(len(plan.points)) + _FIRST_ROW).dropna(subset="route")
    if points.empty:
        return
    if "clock_s" not in points or points["clock_s"].dtype != float:
        yield "points.csv does not give each point its clock_s"
        return
    service = steps[steps["is_service"]]
    drawn_side = service["side"].where(service["is_forward"], service["side"].replace(_OPPOSITE))
    times = service.assign(last_s=service["clock_s"] + service["duration_s"]).rename(columns={"clock_s": "first_s"})
    kerbs = pd.concat([times[drawn_side.isin((side, "both"))].assign(side=side) for side in _OPPOSITE])
    kerbs = kerbs.drop_duplicates(["segment", "side"])[["segment", "side", "first_s", "last_s"]]
    own = points[["segment", "side"]].merge(kerbs, how="left").set_index(points.index)
    at_s = points["clock_s"]
    in_order = points.sort_values(["route", "order"])
    faults = {
        "its clock_s is not during the step that serves it": ~at_s.between(
            own["first_s"] - _ROUNDING_S, own["last_s"] + _ROUNDING_S
        ),
        "its clock_s is before that of the point before it": in_order.groupby("route")["clock_s"].diff()
        < -2 * _ROUNDING_S,
        "it is reached before its window": at_s < points.get("earliest_s", np.nan) - 2 * _ROUNDING_S,
        "it is reached after its window": at_s > points.get("latest_s", np.nan) + 2 * _ROUNDING_S,
    }
    for fault, is_faulty in faults.items():
        for row in points["row"][is_faulty.reindex(points.index)]:
            yield f"points.csv, row {row}: {fault}"


def _site_faults(plan: Contents) -> Iterator[str]:
    """A crew leaves its depot, unloads and comes home while those are open."""
    for site in plan.summary.get("sites", ()):
        if not site["hours"]:
            continue
        hours = Hours(plan, site["hours"])
        for route, what, first_s, last_s in _uses(plan, site["name"], site["kind"] == "dump"):
            if not hours.cover(first_s, last_s):
                yield f"{route}: it {what} {site['name']} at {time_text(last_s)}, outside the hours {site['hours']}"


def _uses(plan: Contents, name: str, is_dump: bool) -> Iterator[tuple[str, str, float, float]]:
    """The route, what it does, and from when to when, for each use of a site."""
    stops = plan.stops
    if is_dump:
        for stop in stops[(stops["kind"] == "dump") & (stops["name"] == name)].itertuples():
            yield stop.route, "is unloading at", stop.clock_s, stop.clock_s + stop.duration_s
        return
    leaves_s = plan.steps.groupby("route")["clock_s"].min()
    ends_s = stops.groupby("route")["clock_s"].max()
    for row in plan.summary["routes"]:
        route = row["route"]
        if row.get("depot") == name:
            yield route, "leaves", leaves_s[route], leaves_s[route]
        if row.get("end") == name:
            yield route, "comes home to", ends_s[route], ends_s[route]

"""Does schedule.csv give each street's real days and lateness, and do the crews keep to the calendar?"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from arcgis_route.plan.check.stated import misstated
from arcgis_route.plan.check.steps import street_label
from arcgis_route.plan.contents import Contents


def schedule_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    summary = plan.summary
    if summary["job"] != "inspect":
        return
    working = set(range(1, summary["horizon_days"] + 1)) - set(summary["calendar"]["days_off"])
    strays = [route["route"] for route in summary["routes"] if route["day"] not in working]
    for name in strays:
        yield f"{name}: its day is not a working day"
    if strays:
        return
    yield from _crew_faults(plan)
    yield from _lateness_faults(plan, steps)
    if summary["settings"]["pace"] == "link":
        yield from _link_faults(plan, steps)


def _crew_faults(plan: Contents) -> Iterator[str]:
    routes = plan.summary["routes"]
    dates = dict(enumerate(plan.summary["calendar"]["dates"] or (), 1))
    for route in routes:
        if not 1 <= (route["crew"] or 0) <= plan.summary["settings"]["crews"]:
            yield f"{route['route']}: there is no crew {route['crew']}"
        if route["date"] != dates.get(route["day"]):
            yield f"{route['route']}: its date is not that of its day"
    for (day, crew), count in Counter((route["day"], route["crew"]) for route in routes).items():
        if count > 1:
            yield f"crew {crew} has {count} routes on day {day}"


def _lateness_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """A street is late by as much as each gap between its visits, round the cycle, exceeds its period."""
    horizon = plan.summary["horizon_days"]
    days_of: defaultdict[str, set[int]] = defaultdict(set)
    for segment, day in steps[steps["is_service"]][["segment", "day"]].fillna(0).to_numpy():
        days_of[segment].add(day)
    for segment in sorted(days_of.keys() - set(plan.schedule["segment"])):
        yield f"segment {segment} is inspected, but is not in schedule.csv"

    totals = {"late_days": 0, "late_segments": 0, "late_m": 0.0}
    for row in plan.schedule.itertuples():
        days = sorted(days_of[row.segment])
        if days:
            gaps = np.diff([*days, days[0] + horizon]).tolist()
            late = sum(max(gap - row.every_days, 0) for gap in gaps)
        else:
            gaps = []
            late = horizon
        street = street_label(row.name, row.segment)
        if (row.days or "") != " ".join(map(str, days)):
            yield f"{street}: schedule.csv gives the days {row.days}, but it is inspected on {days or 'none'}"
        if row.late_days != late:
            yield f"{street}: schedule.csv gives {row.late_days} late days, but its gaps of {gaps} days make {late}"
        if late:
            totals["late_days"] += late
            totals["late_segments"] += 1
            totals["late_m"] += row.length_m
    yield from misstated("a total", plan.summary["totals"], totals)


def _link_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """A day passes no junction, and the next begins where it ended, round the cycle."""
    by_route = steps.groupby("route")
    with_work = plan.streets[plan.streets["work"].notna()]
    branches = Counter(with_work[["from_node", "to_node"]].to_numpy().ravel())
    for route, heads in by_route["head"]:
        if any(branches[node] != 2 for node in heads.iloc[:-1]):
            yield f"{route}: covers more than one link"

    starts = by_route["tail"].first()
    ends = by_route["head"].last()
    routes_of_crew = defaultdict(list)
    for route in sorted(plan.summary["routes"], key=lambda route: route["day"]):
        routes_of_crew[route["crew"]].append(route["route"])
    for names in routes_of_crew.values():
        for at, name in enumerate(names):
            before = names[at - 1]
            if ends[before] != starts[name]:
                yield f"{name}: does not begin where {before} ends"

"""Does schedule.csv give each street's real days and lateness, and do the crews keep to the calendar?"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from arcgis_route.plan.check.figures import differs
from arcgis_route.plan.contents import Contents


def schedule_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    summary, schedule = plan.summary, plan.schedule
    if summary["job"] != "inspect":
        return
    horizon, calendar, routes = summary["horizon_days"], summary["calendar"], summary["routes"]
    working = set(range(1, horizon + 1)) - set(calendar["days_off"])
    if strays := [route["route"] for route in routes if route["day"] not in working]:
        yield from (f"{name}: its day is not a working day" for name in strays)
        return
    for route in routes:
        if not 1 <= (route["crew"] or 0) <= summary["settings"]["crews"]:
            yield f"{route['route']}: there is no crew {route['crew']}"
        if route["date"] != (calendar["dates"] and calendar["dates"][route["day"] - 1]):
            yield f"{route['route']}: its date is not that of its day"
    for (day, crew), count in Counter((route["day"], route["crew"]) for route in routes).items():
        if count > 1:
            yield f"crew {crew} has {count} routes on day {day}"

    seen = defaultdict(set)
    for segment, day in steps[steps["action"] == "service"][["segment", "day"]].fillna(0).to_numpy():
        seen[segment].add(day)
    for segment in sorted(seen.keys() - set(schedule["segment"])):
        yield f"segment {segment} is inspected, but is not in schedule.csv"
    total = 0
    for row in schedule.itertuples():
        name, days = f"{row.name or 'street'} ({row.segment})", sorted(seen[row.segment])
        gaps = np.diff([*days, days[0] + horizon]).tolist() if days else []
        total += (late := sum(max(gap - row.every_days, 0) for gap in gaps) if days else horizon)
        if (row.days or "") != " ".join(map(str, days)):
            yield f"{name}: schedule.csv gives the days {row.days}, but it is inspected on {days or 'none'}"
        if row.late_days != late:
            yield f"{name}: schedule.csv gives {row.late_days} late days, but its gaps of {gaps} days make {late}"
    if differs(stated := summary["totals"].get("late_days"), total):
        yield f"plan.json gives a total late_days of {stated}, but it is {total}"
    if summary["settings"]["pace"] == "link":
        yield from _link_faults(plan, steps)


def _link_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """A day passes no junction, and the next begins where it ended, round the cycle."""
    is_forward = steps["direction"] == "forward"
    tails = steps["street_from_node"].where(is_forward, steps["street_to_node"]).groupby(steps["route"])
    heads = steps["street_to_node"].where(is_forward, steps["street_from_node"]).groupby(steps["route"])
    branches = Counter(plan.streets[plan.streets["work"].notna()][["from_node", "to_node"]].to_numpy().ravel())
    for route, nodes in heads:
        if any(branches[node] != 2 for node in nodes.iloc[:-1]):
            yield f"{route}: covers more than one link"
    starts, ends, by_crew = tails.first(), heads.last(), defaultdict(list)
    for route in sorted(plan.summary["routes"], key=lambda route: route["day"]):
        by_crew[route["crew"]].append(route["route"])
    for names in by_crew.values():
        for before, after in zip(names[-1:] + names, names, strict=False):
            if ends[before] != starts[after]:
                yield f"{after}: does not begin where {before} ends"

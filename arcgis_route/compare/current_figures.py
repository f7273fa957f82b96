"""The figures of today's rounds or of the new routes, and the limits that they break."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from arcgis_route.base.wording import clock, counted, hours, kilograms, listing
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.spec import Crews

Figures = dict[str, Any]


def compared_figures(plan: Plan, crews: Crews) -> Figures:
    """The `before` or the `after` of a plan's `comparison`."""
    summary = plan.summary
    summed = ["length_m", "duration_s"]
    if crews.capacity_kg:
        summed += ["load", "trips", "turn_arounds"]
    if crews.fleet:
        summed.append("cost")
    capacities = {truck.name: truck.capacity for truck in crews.fleet.trucks} if crews.fleet else {}
    fullest = plan.steps.groupby(["route", "trip"])["load"].sum().groupby("route").max()
    rows = []
    for route in summary["routes"]:
        row = {name: route[name] for name in ["route", *summed]}
        if crews.capacity_kg:
            capacity = capacities.get(route["vehicle"], crews.capacity_kg)
            row["vehicle"] = route["vehicle"]
            row["overload"] = round(max(float(fullest[route["route"]]) - capacity, 0), 2)
        if crews.shift_s:
            row["overtime_s"] = round(max(route["duration_s"] - crews.shift_s, 0), 2)
        rows.append(row)
    return {
        "routes": rows,
        "crews": len(rows),
        **{name: round(sum(row[name] for row in rows), 2) for name in summed},
        "longest_s": max(row["duration_s"] for row in rows),
        "overlap": summary["totals"]["overlap"],
    }


def broken_limit_notes(figures: Figures, crews: Crews, days: tuple[int, ...]) -> Iterator[str]:
    """`days` has that of each route, if they are known."""
    rows = figures["routes"]
    too_long = [f"{row['route']} ({clock(row['duration_s'])})" for row in rows if row.get("overtime_s")]
    if too_long and crews.shift_s:
        yield f"Over the shift of {hours(crews.shift_s)} today: {listing(too_long)}."
    if overloaded := [f"{row['route']} (by {kilograms(row['overload'])})" for row in rows if row.get("overload")]:
        yield (
            f"Overloaded today: {listing(overloaded)}. They are costed as one trip. "
            "If those trucks unload on the way, give --dump."
        )
    if crews.fleet:
        out = Counter(zip((row["vehicle"] for row in rows), days or [0] * len(rows), strict=True))
        for truck in crews.fleet.trucks:
            wanted = max((count for (name, _), count in out.items() if name == truck.name), default=0)
            if truck.available and wanted > truck.available:
                yield (
                    f"Today's rounds are costed with {counted(wanted, 'truck')} of the type {truck.name}, and --fleet "
                    f"has {truck.available}, so they cannot all go out on one day."
                )


def is_better(after: Figures, before: Figures) -> bool:
    is_overloaded = any(row.get("overload") for row in before["routes"])
    measures = [name for name in ("crews", "duration_s", "longest_s", "cost") if name in after]
    return is_overloaded or any(after[name] < before[name] for name in measures)

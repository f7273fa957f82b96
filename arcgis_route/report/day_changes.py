"""Which points a plan gives another service day than they have today."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.base.wording import clock, counted, listing
from arcgis_route.plan.day_changes import changed_points, with_own_columns
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.today_days import Days
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.steps import Routed
from arcgis_route.solvers.territories.days.choose import SHORTEST_DAY
from arcgis_route.solvers.territories.days.week import Week

_SAFETY = 1.1  # the next search may move a few more points than this one's estimate


def with_day_changes(plan: Plan, workload: Workload, routed: Routed, days: Days) -> Plan:
    """Add each point's days before and after, the list of those that change, and the summary's `day_changes`."""
    day_of_route = {route["route"]: days.names[route["day"] - 1] for route in plan.summary["routes"]}
    before = np.where(days.spelt == "", np.array(None), days.spelt)
    points = with_own_columns(plan.points, day_before=before, day_after=plan.points["route"].map(day_of_route))
    changes = changed_points(points)
    served = points[points["route"].notna()]
    needed = routed.solution.needed if isinstance(routed.solution, Week) else None
    moves = changes.groupby(["day_before", "day_after"]).size().sort_values(ascending=False, kind="stable")
    figures = {
        "points": int(served["day_before"].notna().sum()),
        "points_new": int(served["day_before"].isna().sum()),
        "moved": len(changes),
        "limit": days.limit,
        "limit_needed": None if needed is None else _safe_limit(days, needed),
        "days": list(_day_rows(plan, routed, days, served)),
        "moves": [{"before": old, "after": new, "points": int(count)} for (old, new), count in moves.items()],
    }
    plan.summary["day_changes"] = figures
    plan.summary["notes"] += _notes(plan, workload, days, needed)
    return replace(plan, points=points, day_changes=changes)


def refuse_too_many(workload: Workload, routed: Routed, days: Days) -> None:
    served = routed.served
    households = days.on_rows(workload)[served["row"]]
    new_days = np.array(routed.days)[served["number"]] - 1
    moved = int(households.sum() - households[np.arange(len(served)), new_days].sum())
    if days.limit is not None and moved > days.limit:
        raise NoPlanError(
            f"These sectors give {counted(moved, 'point')} another day, and --max-day-changes allows {days.limit:,}. "
            "Raise it."
        )


def limit_that_would_do(days: Days, needed: int) -> str:
    """As --max-day-changes takes it, and as a number."""
    limit = _safe_limit(days, needed)
    return f"{math.ceil(100 * limit / days.is_counted.sum())}% ({counted(limit, 'point')})"


def commonest_days(workload: Workload, routed: Routed, days: Days) -> tuple[int, ...]:
    """For each route, the day from 1 that most of its points have today."""
    return tuple((_households(workload, routed, days).argmax(axis=1) + 1).tolist())


def days_of_fewest_changes(workload: Workload, routed: Routed, days: Days) -> tuple[int, ...]:
    """For each route, a day from 1. The days get equal numbers of routes, as near as can be."""
    households = _households(workload, routed, days)
    each = len(households) // days.count
    # Each day has `each` places that must be filled, and one more that may be.
    places = np.tile(np.arange(days.count), each + 1)
    must_be_filled = np.arange(len(places)) < each * days.count
    _, taken = linear_sum_assignment(households[:, places] + households.sum() * must_be_filled, maximize=True)
    return tuple((places[taken] + 1).tolist())


def _households(workload: Workload, routed: Routed, days: Days) -> Array:
    """[route, day of the new plan]: how many of the route's points have that day today."""
    households = np.zeros((len(routed.solution.routes), days.count), np.int64)
    served = routed.served
    np.add.at(households, served["number"].to_numpy(), days.on_rows(workload)[served["row"], : days.count])
    return households


def _safe_limit(days: Days, needed: int) -> int:
    return min(math.ceil(_SAFETY * needed), int(days.is_counted.sum()))


def _day_rows(plan: Plan, routed: Routed, days: Days, served: pd.DataFrame) -> Iterator[dict[str, Any]]:
    parts = _part_counts(routed, len(days.names))
    for number, name in enumerate(days.names):
        routes = [route for route in plan.summary["routes"] if route["day"] == number + 1]
        points_before = int((served["day_before"] == name).sum())
        if routes or points_before:
            yield {
                "day": name,
                "points_before": points_before,
                "points_after": int((served["day_after"] == name).sum()),
                "routes": len(routes),
                "duration_s": round(sum(route["duration_s"] for route in routes), 2),
                "parts": int(parts[number]),
            }


def _part_counts(routed: Routed, day_count: int) -> Array:
    """For each day, how many parts its work has that are not joined along streets."""
    solution = routed.solution
    assert solution.problem.borders is not None
    is_served = solution.owners >= 0
    days = np.array(routed.days)[solution.owners] - 1
    pairs = solution.problem.borders.tocoo()
    is_inner = (days[pairs.row] == days[pairs.col]) & is_served[pairs.row] & is_served[pairs.col]
    links = sparse.coo_array((pairs.data[is_inner], (pairs.row[is_inner], pairs.col[is_inner])), pairs.shape)
    parts = sparse.csgraph.connected_components(links, directed=False)[1]
    return np.bincount(days[is_served][np.unique(parts[is_served], return_index=True)[1]], minlength=day_count)


def _notes(plan: Plan, workload: Workload, days: Days, needed: int | None) -> Iterator[str]:
    figures = plan.summary["day_changes"]
    rows = [row for row in figures["days"] if row["routes"]]
    means = {row["day"]: row["duration_s"] / row["routes"] for row in rows}
    totals = plan.summary["totals"]
    is_uneven = (
        totals["longest_over_mean"] > (workload.spec.shape.longest_over_mean or math.inf)
        or min(means.values()) < SHORTEST_DAY * totals["duration_s"] / totals["routes"]
    )
    if days.limit is not None and figures["moved"] > days.limit:
        yield f"As edited by hand, {figures['moved']:,} points change day, which is over the limit of {days.limit:,}."
    if needed is not None and is_uneven:
        longest = max(means, key=means.__getitem__)
        shortest = min(means, key=means.__getitem__)
        yield (
            f"The limit of {counted(figures['limit'], 'day change')} is too tight to balance the days. The longest "
            f"route is {totals['longest_over_mean'] - 1:.1%} above the mean, and routes take {clock(means[longest])} "
            f"on {longest} against {clock(means[shortest])} on {shortest}. "
            f"A --max-day-changes of about {limit_that_would_do(days, needed)} would do."
        )
    if parted := [f"{row['day']} ({row['parts']})" for row in rows if row["parts"] > 1]:
        yield (
            f"Some days are in several parts, as they are today: {listing(parted)}. "
            "A part is joined to the day around it only if it is small, and any --max-day-changes allows."
        )
    if dropped := [row["day"] for row in figures["days"] if not row["routes"]]:
        yield f"The plan has no sector on {listing(dropped)}, so every point with that day changes."
    if figures["points_new"]:
        yield (
            f"{counted(figures['points_new'], 'point')} with no day today: not counted as changes, nor listed in "
            "day_changes.csv. day_after in points.csv has the day of each."
        )

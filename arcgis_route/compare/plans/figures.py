"""The figures of one plan that a comparison shows. A figure that the plan does not have is None."""

from collections import Counter
from typing import Any

from arcgis_route.plan.contents import Contents
from arcgis_route.request.compare import CompareOptions

_COPIED_TOTALS = (
    "duration_s",
    "length_m",
    "service_m",
    "deadhead_m",
    "unserved_m",
    "longest_over_mean",
    "overlap",
    "points_served",
    "points_unserved",
    "late_m",
)


def plan_figures(plan: Contents, name: str, options: CompareOptions) -> dict[str, Any]:
    summary = plan.summary
    totals = summary["totals"]
    routes = summary["routes"]
    durations = [route["duration_s"] for route in routes]
    drives = summary["travel"] == "drive"
    return {
        "name": name,
        "job": summary["job"],
        "source": summary["source"],
        "travel": summary["travel"],
        "routes": len(routes),
        "crews": max(Counter(route["day"] for route in routes).values()),  # the most that are out on one day
        "days": len({route["day"] for route in routes}),
        **{key: totals.get(key) for key in _COPIED_TOTALS},
        "longest_s": max(durations),
        "shortest_s": min(durations),
        "cost": _money(plan, options),
        "load": totals["load"] or None,
        "trips": sum(route["trips"] for route in routes) if summary["dumps"] else None,
        "turn_arounds": totals.get("turn_arounds") if drives else None,
        "u_turns": totals["u_turns"] if drives else None,
    }


def day_names(plan: Contents) -> dict[str, str]:
    """The name of each route's service day. It is empty if the plan has no such days."""
    names = plan.summary.get("days")
    if not names:
        return {}
    return {route["route"]: names[route["day"] - 1] for route in plan.summary["routes"]}


def _money(plan: Contents, options: CompareOptions) -> float | None:
    totals = plan.summary["totals"]
    if not options.has_prices:
        return totals["cost"] if plan.summary["fleet"] else None
    for_routes = (options.cost_per_route or 0) * totals["routes"]
    for_time = (options.cost_per_hour or 0) * totals["duration_s"] / 3600
    for_distance = (options.cost_per_km or 0) * totals["length_m"] / 1000
    return round(for_routes + for_time + for_distance, 2)

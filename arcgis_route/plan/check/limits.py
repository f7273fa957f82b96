"""Do the routes keep to the crews, the shift and the trucks?"""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from arcgis_route.plan.check.figures import route_durations_s
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.hand_work import hand_work_of

_FLOAT_ERROR = 0.001  # in a sum of seconds or kilograms
_CENT = 0.01
_RUNNING_COST_ERROR = 1e-4  # as a share, since the route's length and time are rounded


def limit_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    crews = plan.summary["settings"]["crews"]
    shift_s = plan.summary["settings"]["shift_s"]
    durations = route_durations_s(plan, steps)
    if crews and plan.summary["job"] != "inspect" and len(durations) > crews:
        yield f"{len(durations)} routes for {crews} crews"
    if shift_s:
        durations = durations.drop(hand_work_of(plan).over_shift, errors="ignore")  # those are flagged, and meant
        for route, seconds in durations[durations > shift_s + _FLOAT_ERROR].items():
            yield f"{route}: takes {seconds / 3600:.2f} h, and the shift is {shift_s / 3600:.2f} h"
    if not _is_as_today(plan):
        yield from _load_faults(plan, steps)


def _is_as_today(plan: Contents) -> bool:
    """Today's rounds are shown as they are. comparison.py verifies that their overloads are stated."""
    return bool(plan.summary["settings"].get("keep_current"))


def _load_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    usual_capacity = plan.summary["settings"].get("capacity")
    capacities = {truck["name"]: truck["capacity"] for truck in plan.summary["fleet"] or ()}
    vehicles = {row["route"]: row["vehicle"] for row in plan.summary["routes"]}
    for (route, _), load in steps.groupby(["route", "trip"])["load"].sum().items():
        capacity = capacities.get(vehicles[route], usual_capacity)
        if capacity and load > capacity + _FLOAT_ERROR:
            yield f"{route}: carries {load:,.0f} kg, and the truck holds {capacity:,.0f} kg"


def fleet_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """Each route has one day and one truck, at that truck's cost, and there are trucks enough on each day."""
    days = steps["day"].fillna(0).groupby(steps["route"]).unique()
    vehicles = plan.routes.set_index("route")["vehicle"]
    for row in plan.summary["routes"]:
        route = row["route"]
        if list(days[route]) != [row["day"] or 0]:
            yield f"{route}: its steps are not all on the day that plan.json gives"
        if vehicles[route] != row["vehicle"]:
            yield f"{route}: routes.geojson and plan.json name different vehicles"
    if plan.summary["fleet"]:
        yield from _truck_faults(plan)


def _truck_faults(plan: Contents) -> Iterator[str]:
    rows = plan.summary["routes"]
    trucks = {truck["name"]: truck for truck in plan.summary["fleet"]}
    for row in rows:
        truck = trucks.get(row["vehicle"])
        if not truck:
            yield f"{row['route']}: its vehicle {row['vehicle']} is not in the fleet"
            continue
        running = truck["cost_per_km"] * row["length_m"] / 1000 + truck["cost_per_hour"] * row["duration_s"] / 3600
        cost = truck["fixed_cost"] + running
        if not abs((row["cost"] or 0) - cost) <= _CENT + _RUNNING_COST_ERROR * running:
            yield f"{row['route']}: its cost is {cost:.2f}, not {row['cost']}"

    out_at_once = Counter((row["vehicle"], row["day"]) for row in rows)
    for (name, _), count in out_at_once.items():
        available = trucks[name]["available"] if name in trucks else None
        if available and count > available and not _is_as_today(plan):
            yield f"{count} of {name} are out at once, and the fleet has {available}"

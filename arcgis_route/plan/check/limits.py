"""Do the routes keep to the shift and to the trucks, and is the fleet's cost right?"""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from arcgis_route.plan.check.figures import differs
from arcgis_route.plan.contents import Contents


def limit_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    settings = plan.summary["settings"]
    durations = steps.groupby("route")["duration_s"].sum() + plan.stops.groupby("route")["duration_s"].sum()
    if settings["crews"] and plan.summary["job"] != "inspect" and len(durations) > settings["crews"]:
        yield f"{len(durations)} routes for {settings['crews']} crews"
    if shift := settings["shift_s"]:
        for route, seconds in durations[durations > shift + 0.001].items():
            yield f"{route}: takes {seconds / 3600:.2f} h, and the shift is {shift / 3600:.2f} h"
    holds = {truck["name"]: truck["capacity"] for truck in plan.summary["fleet"] or ()}
    capacities = {row["route"]: holds.get(row["vehicle"], settings.get("capacity")) for row in plan.summary["routes"]}
    for route, load in steps.groupby(["route", "trip"])["load"].sum().droplevel("trip").items():
        if (capacity := capacities[route]) and load > capacity + 0.001:
            yield f"{route}: carries {load:,.0f} kg, and the truck holds {capacity:,.0f} kg"


def fleet_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    rows, days = plan.summary["routes"], steps["day"].fillna(0).groupby(steps["route"]).unique()
    listed = plan.routes.set_index("route")
    for row in rows:
        if list(days[row["route"]]) != [row["day"] or 0]:
            yield f"{row['route']}: its steps are not all on the day that plan.json gives"
        if listed["vehicle"][row["route"]] != row["vehicle"]:
            yield f"{row['route']}: routes.geojson and plan.json name different vehicles"
    if not plan.summary["fleet"]:
        return
    trucks = {truck["name"]: truck for truck in plan.summary["fleet"]}
    for row in rows:
        if not (truck := trucks.get(row["vehicle"])):
            yield f"{row['route']}: its vehicle {row['vehicle']} is not in the fleet"
            continue
        running = truck["cost_per_km"] * row["length_m"] / 1000 + truck["cost_per_hour"] * row["duration_s"] / 3600
        if abs((row["cost"] or 0) - truck["fixed_cost"] - running) > 0.01 + 1e-4 * running:
            yield f"{row['route']}: its cost is {truck['fixed_cost'] + running:.2f}, not {row['cost']}"
    for (name, _), count in Counter((row["vehicle"], row["day"]) for row in rows).items():
        if name in trucks and count > (trucks[name]["available"] or count):
            yield f"{count} of {name} are out at once, and the fleet has {trucks[name]['available']}"
    if differs(stated := plan.summary["totals"].get("cost"), total := sum(row["cost"] or 0 for row in rows)):
        yield f"plan.json gives a total cost of {stated}, but it is {total:.2f}"

"""Verify a plan from its own layers. Nothing here is shared with the code that makes routes."""

from collections.abc import Iterator

import pandas as pd

from arcgis_route.plan.check.cover import cover_faults, point_faults
from arcgis_route.plan.check.figures import figure_faults
from arcgis_route.plan.check.limits import fleet_faults, limit_faults
from arcgis_route.plan.check.path import path_faults
from arcgis_route.plan.check.schedule import schedule_faults
from arcgis_route.plan.check.sectors import sector_faults
from arcgis_route.plan.check.stops import stop_faults
from arcgis_route.plan.contents import Contents


def find_faults(plan: Contents) -> list[str]:
    if faults := list(_structure_faults(plan)):
        return faults
    steps = pd.DataFrame(plan.steps).sort_values(["route", "seq"], ignore_index=True)
    # Each step beside its street, whose columns take the prefix `street_`.
    steps = steps.join(pd.DataFrame(plan.streets).set_index("segment").add_prefix("street_"), on="segment")
    checks = (
        path_faults,
        cover_faults,
        point_faults,
        figure_faults,
        stop_faults,
        limit_faults,
        fleet_faults,
        sector_faults,
        schedule_faults,
    )
    return [fault for check in checks for fault in check(plan, steps)]


def _structure_faults(plan: Contents) -> Iterator[str]:
    steps = plan.steps
    if steps.empty:
        yield "the plan has no steps"
    if not plan.streets["segment"].is_unique:
        yield "streets.geojson repeats a segment"
    for segment in steps["segment"][~steps["segment"].isin(plan.streets["segment"])].unique():
        yield f"segment {segment} is travelled, but is not among the streets"
    for column, values in (("direction", ("forward", "backward")), ("action", ("service", "deadhead"))):
        if not steps[column].isin(values).all():
            yield f"a step's {column} is neither {' nor '.join(values)}"
    names = sorted(map(str, steps["route"].unique()))
    listings = {
        "routes.geojson": plan.routes["route"],
        "stops.geojson": plan.stops["route"].unique(),
        "plan.json": [r.get("route") for r in plan.summary["routes"]],
    }
    for file, listed in listings.items():
        if sorted(map(str, listed)) != names:
            yield f"{file} and steps.geojson do not have the same routes"
    for route, numbers in steps.groupby("route")["seq"]:
        if sorted(numbers) != list(range(1, len(numbers) + 1)):
            yield f"{route}: steps are missing or repeated; they are not numbered 1 to {len(numbers)}"

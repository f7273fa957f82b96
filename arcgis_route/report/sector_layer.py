"""A plan's sectors layer, with their balance and compactness."""

import math
from dataclasses import replace

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import listing
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import layer, records
from arcgis_route.prepare.drawn import DEGREE_GRID, as_multipolygon
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.outlines import outlines
from arcgis_route.report.steps import Routed


def route_outlines(workload: Workload, routed: Routed, names: list[str]) -> Array:
    """A polygon in WGS84 around the work of each of these routes."""
    network = workload.network
    served = routed.served
    owners = served["route"].map({name: place for place, name in enumerate(names)}).to_numpy()
    lines = network.lines_m[served["arc"].to_numpy() // 2]
    return network.plane.to_degrees(outlines(lines, owners, len(names)))


def with_sectors(plan: Plan, workload: Workload, routed: Routed, shapes: Array, day_names: tuple[str, ...]) -> Plan:
    """Add the sectors layer. `shapes` has a polygon for each of the plan's routes."""
    routes = plan.routes
    shapes = shapely.set_precision(shapes, DEGREE_GRID)
    shapes = np.array([as_multipolygon(shapely.orient_polygons(shape)) for shape in shapes])
    in_metres = workload.network.plane.to_metres(shapes)
    areas = shapely.area(in_metres)
    perimeters = np.maximum(shapely.length(in_metres), 1)
    sectors = layer(
        "sectors",
        shapes,
        sector=routes["route"],
        day_name=[day_names[day - 1] for day in routes["day"]] if day_names else None,
        **routes[["day", "duration_s", "length_m", "load", "points"]],
        area_m2=areas.round(),
        compactness=(4 * math.pi * areas / perimeters**2).round(3),
        connected=_part_counts(routed) == 1,
    )
    summary = plan.summary
    summary["days"] = list(day_names)
    summary["horizon_days"] = len(day_names) or None
    summary["sectors"] = records(sectors)
    summary["totals"]["compactness"] = round(float(sectors["compactness"].mean()), 3)
    if not sectors["connected"].all():
        summary["notes"].append(f"Not connected along streets: {listing(sectors['sector'][~sectors['connected']])}.")
    return replace(plan, sectors=sectors)


def _part_counts(routed: Routed) -> Array:
    """How many connected parts each route's work has, in the order of the traced routes."""
    solution = routed.solution
    routes_and_parts = np.unique(np.column_stack([solution.owners, solution.parts()])[solution.owners >= 0], axis=0)
    return np.bincount(routes_and_parts[:, 0])[routed.served.groupby("route", sort=False)["number"].first()]

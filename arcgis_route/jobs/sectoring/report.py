"""A plan's sectors layer, with their balance and compactness."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from arcgis_route.base.wording import hours
from arcgis_route.inputs.fields import listing
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.sectoring.drawn import DEGREE_GRID
from arcgis_route.jobs.sectoring.outlines import as_multipolygon, outlines
from arcgis_route.jobs.steps import DEADHEAD, Routed
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import layer, records


def with_sectors(plan: Plan, layout: Layout, job: Job, routed: Routed) -> Plan:
    network, routes, solution = layout.moves.network, plan.routes, routed.outcome.solution
    names, served = routes["route"].tolist(), routed.traced[routed.traced["row"] != DEADHEAD]
    if job.drawn:
        shapes = job.drawn.apart[[job.drawn.names.index(name) for name in names]]
    else:
        owners = served["route"].map({name: place for place, name in enumerate(names)}).to_numpy()
        shapes = network.plane.to_degrees(outlines(network.lines_m[served["arc"].to_numpy() // 2], owners, len(names)))
    shapes = np.array(
        [as_multipolygon(shapely.orient_polygons(each)) for each in shapely.set_precision(shapes, DEGREE_GRID)]
    )
    in_metres = network.plane.to_metres(shapes)
    parts = np.bincount(np.unique(np.column_stack([solution.owners, solution.parts()]), axis=0)[:, 0])
    day_names = (job.days or (job.drawn.day_names if job.drawn else ()))[: max(routed.days, default=0)]
    sectors = layer(
        "sectors",
        shapes,
        sector=names,
        day_name=[day_names[day - 1] for day in routes["day"]] if day_names else None,
        **routes[["day", "duration_s", "length_m", "load", "points"]],
        area_m2=shapely.area(in_metres).round(),
        compactness=(4 * math.pi * shapely.area(in_metres) / np.maximum(shapely.length(in_metres), 1) ** 2).round(3),
        connected=parts[served.groupby("route", sort=False)["number"].first()] == 1,
    )
    summary: dict[str, Any] = plan.summary | {
        "days": list(day_names),
        "horizon_days": len(day_names) or None,
        "sectors": records(sectors),
    }
    summary["settings"] |= {"job": job.name, "polygons": job.drawn and job.drawn.source}
    summary["totals"]["compactness"] = round(float(sectors["compactness"].mean()), 3)
    if len(apart := sectors["sector"][~sectors["connected"]]):
        summary["notes"].append(f"Not connected along streets: {listing(apart)}.")
    if job.drawn and job.shift_s and len(long := sectors["sector"][sectors["duration_s"] > job.shift_s]):
        summary["notes"].append(f"Over the shift of {hours(job.shift_s)}: {listing(long)}. Make them smaller.")
    if len(day_names) < len(job.days):
        summary["notes"].append(f"There are too few sectors for {listing(job.days[len(day_names) :])}. Give --count.")
    return replace(plan, summary=summary, sectors=sectors)

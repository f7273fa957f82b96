"""Is there one polygon for each route, do they keep apart, and are their figures right?"""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from arcgis_route.plan.check.plane import in_metres
from arcgis_route.plan.check.stated import Range, copy_faults, differs, misstated
from arcgis_route.plan.contents import Contents

_SLIVER = 1e-9  # square degrees, about 10 square metres
_AREA_ROUNDING_M2 = 1
_AREA_SCALE_ERROR = 0.0025  # as a share, on a plane whose middle is 300 km away
_COMPACTNESS_TOLERANCE = 0.001
_FIGURES_OF_THE_ROUTE = ("day", "duration_s", "length_m", "load", "points")


def sector_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    if plan.summary["job"] != "sectors":
        return
    names = plan.sectors["sector"].to_numpy()
    shapes = plan.sectors.geometry.to_numpy()
    durations = {row["route"]: row["duration_s"] for row in plan.summary["routes"]}
    if sorted(map(str, names)) != sorted(durations):
        yield "sectors.geojson does not have one sector for each route"
        return
    for name, duration_s in zip(names, plan.sectors["duration_s"], strict=True):
        if differs(duration_s, durations[name]):
            yield f"{name}: sectors.geojson gives duration_s {duration_s}, but its route takes {durations[name]}"

    invalid = names[~shapely.is_valid(shapes)].tolist()
    if invalid:
        yield f"{', '.join(invalid)}: the polygon is not valid"
        return
    for first, second in shapely.STRtree(shapes).query(shapes, "intersects").T:
        if first < second and shapely.intersection(shapes[first], shapes[second]).area > _SLIVER:
            yield f"the polygons of {names[first]} and {names[second]} overlap"


def sector_figure_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    if plan.summary["job"] != "sectors":
        return
    rows = plan.summary["sectors"]
    if sorted(row["sector"] for row in rows) != sorted(plan.sectors["sector"]):
        yield "plan.json and sectors.geojson do not have the same sectors"
        return
    yield from copy_faults("sectors.geojson", plan.sectors, rows, "sector")
    yield from _route_faults(plan)
    yield from _shape_faults(plan)


def _route_faults(plan: Contents) -> Iterator[str]:
    """Each sector has its route's figures, and the name of its day."""
    routes = {row["route"]: row for row in plan.summary["routes"]}
    day_names = dict(enumerate(plan.summary["days"], 1))
    for row in plan.summary["sectors"]:
        sector = row["sector"]
        for name in _FIGURES_OF_THE_ROUTE:
            if row[name] != routes[sector][name]:
                yield f"{sector}: plan.json gives the sector {name} {row[name]}, and its route {routes[sector][name]}"
        if row["day_name"] != day_names.get(row["day"]):
            yield f"{sector}: its day_name is not that of its day"


def _shape_faults(plan: Contents) -> Iterator[str]:
    """Compactness is Polsby and Popper's: the area over that of a circle with the same perimeter."""
    rows = {row["sector"]: row for row in plan.summary["sectors"]}
    shapes = in_metres(plan.sectors.geometry.to_numpy())
    areas_m2 = shapely.area(shapes)
    compactness = 4 * math.pi * areas_m2 / np.maximum(shapely.length(shapes), 1) ** 2
    for at, sector in enumerate(plan.sectors["sector"]):
        actual = {
            "area_m2": Range.around(areas_m2[at], _AREA_ROUNDING_M2 + _AREA_SCALE_ERROR * areas_m2[at]),
            "compactness": Range.around(compactness[at], _COMPACTNESS_TOLERANCE),
        }
        yield from misstated(f"{sector}'s", rows[sector], actual)
    mean = Range.around(plan.sectors["compactness"].mean(), _COMPACTNESS_TOLERANCE)
    yield from misstated("a mean", plan.summary["totals"], {"compactness": mean})

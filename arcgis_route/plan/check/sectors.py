"""Is there one polygon for each route, and do they keep apart?"""

from collections.abc import Iterator

import pandas as pd
import shapely

from arcgis_route.plan.check.figures import differs
from arcgis_route.plan.contents import Contents

_SLIVER = 1e-9  # square degrees, about 10 square metres


def sector_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    if plan.summary["job"] != "sectors":
        return
    names, shapes = plan.sectors["sector"].to_numpy(), plan.sectors.geometry.to_numpy()
    durations = {row["route"]: row["duration_s"] for row in plan.summary["routes"]}
    if sorted(map(str, names)) != sorted(durations):
        yield "sectors.geojson does not have one sector for each route"
        return
    for name, duration_s in zip(names, plan.sectors["duration_s"], strict=True):
        if differs(duration_s, durations[name]):
            yield f"{name}: sectors.geojson gives duration_s {duration_s}, but its route takes {durations[name]}"
    if invalid := names[~shapely.is_valid(shapes)].tolist():
        yield f"{', '.join(invalid)}: the polygon is not valid"
        return
    for first, second in shapely.STRtree(shapes).query(shapes, "intersects").T:
        if first < second and shapely.intersection(shapes[first], shapes[second]).area > _SLIVER:
            yield f"the polygons of {names[first]} and {names[second]} overlap"

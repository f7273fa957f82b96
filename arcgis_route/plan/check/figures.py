"""Do the figures add up?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.check.path import step_faults
from arcgis_route.plan.contents import Contents

_EARTH_RADIUS_M = 6_371_009
_SPHERE_ERROR = 0.007  # the most by which a sphere differs from the ellipsoid
_SUMMED = ("length_m", "service_m", "deadhead_m", "duration_s", "load")


def _lengths_m(lines: Array) -> Array:
    xy, line = shapely.get_coordinates(lines, return_index=True)
    longitude, latitude = np.radians(xy).T
    across = np.cos(latitude[1:]) * np.cos(latitude[:-1]) * np.sin(np.diff(longitude) / 2) ** 2
    arcs = 2 * _EARTH_RADIUS_M * np.arcsin(np.sqrt(np.sin(np.diff(latitude) / 2) ** 2 + across))
    return np.bincount(line[1:], arcs * (line[1:] == line[:-1]))


def differs(stated: Any, actual: float) -> bool:
    return not (isinstance(stated, int | float) and abs(stated - actual) <= 0.05)


def figure_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    measured = _lengths_m(steps["geometry"].to_numpy())
    is_true = np.abs(steps["length_m"] - measured) <= _SPHERE_ERROR * measured + 0.02
    yield from step_faults(steps, ~is_true, "its length is not that of its line")
    is_possible = steps["duration_s"] >= steps["length_m"] / steps["street_speed_kmh"] * 3.6 - 0.01
    yield from step_faults(steps, ~is_possible, "is faster than the street allows")

    service_m = steps["length_m"] * (steps["action"] == "service")
    sums = (
        steps.assign(service_m=service_m, deadhead_m=steps["length_m"] - service_m)
        .groupby("route")[list(_SUMMED)]
        .sum()
    )
    sums["duration_s"] += plan.stops.groupby("route")["duration_s"].sum()
    actual = sums.to_dict("index")
    for file, rows in (
        ("plan.json", plan.summary["routes"]),
        ("routes.geojson", plan.routes.to_dict("records")),
    ):
        for row in rows:
            for name, value in actual[row["route"]].items():
                if differs(row.get(name), value):
                    yield f"{row['route']}: {file} gives {name} {row.get(name)}, but its steps add up to {value:.2f}"
    if (bound := plan.summary["totals"].get("lower_bound")) and not bound <= plan.summary["totals"]["cost"]:
        yield f"plan.json gives a lower bound of {bound}, above its cost"
    served = int(plan.points["route"].notna().sum())
    counts = {"routes": len(sums), "points_served": served, "points_unserved": len(plan.points) - served}
    for name, value in {**sums.sum(), **counts, "unserved_m": plan.unserved["length_m"].sum()}.items():
        if differs(stated := plan.summary["totals"].get(name), value):
            yield f"plan.json gives a total {name} of {stated}, but it is {round(value, 2)}"

"""Do the figures of the steps, the routes and the totals add up?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.check.overlap import overlap_range
from arcgis_route.plan.check.stated import Range, copy_faults, differs, misstated
from arcgis_route.plan.check.steps import step_faults
from arcgis_route.plan.check.turn_arounds import turn_around_faults
from arcgis_route.plan.check.turns import count_u_turns
from arcgis_route.plan.contents import Contents

_EARTH_RADIUS_M = 6_371_009
_SPHERE_ERROR = 0.007  # the most by which a sphere differs from the ellipsoid
_LENGTH_ROUNDING_M = 0.02
_TIME_ROUNDING_S = 0.01
_RATIO_ROUNDING = 1e-4


def sum_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """Each step's length and time are possible, and the routes and the totals are their sums."""
    yield from _step_figure_faults(steps)

    sums = _route_sums(plan, steps)
    sums_of = sums.to_dict("index")
    listings = {
        "plan.json": plan.summary["routes"],
        "routes.geojson": plan.routes.to_dict("records"),
    }
    for file, rows in listings.items():
        for row in rows:
            for name, value in sums_of[row["route"]].items():
                if differs(row.get(name), value):
                    yield f"{row['route']}: {file} gives {name} {row.get(name)}, but its steps add up to {value:.2f}"

    points_served = int(plan.points["route"].notna().sum())
    totals = {
        **sums.sum(),
        "routes": len(sums),
        "points_served": points_served,
        "points_unserved": len(plan.points) - points_served,
        "unserved_m": plan.unserved["length_m"].sum(),
    }
    yield from misstated("a total", plan.summary["totals"], totals)


def route_figure_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """Each route's counts are right, and routes.geojson says the same as plan.json."""
    points = steps.groupby("route")["points"].sum()
    trips = steps.groupby("route")["trip"].max()
    u_turns = count_u_turns(plan, steps)
    for row in plan.summary["routes"]:
        route = row["route"]
        counts = {"points": points[route], "trips": trips[route], "u_turns": u_turns[route]}
        yield from misstated(f"{route}'s", row, counts)
    yield from misstated("a total", plan.summary["totals"], {"u_turns": u_turns.sum()})
    yield from turn_around_faults(plan, steps)
    yield from copy_faults("routes.geojson", plan.routes, plan.summary["routes"], "route")


def total_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """The totals that are not sums over the routes."""
    totals = plan.summary["totals"]
    durations = plan.routes["duration_s"]
    work_m = plan.streets["length_m"][plan.streets["work"].notna()].sum()
    actual: dict[str, float | Range] = {
        "longest_over_mean": Range.around(durations.max() / durations.mean(), _RATIO_ROUNDING),
        "without_work_m": totals["read_m"] - work_m,
    }
    if plan.summary["job"] != "inspect":
        actual["overlap"] = overlap_range(steps[steps["is_service"]])
    yield from misstated("a total", totals, actual)

    # The folder keeps all the streets with work, but of the others only those near the plan.
    kept_m = plan.streets["length_m"].sum()
    if totals["read_m"] < kept_m and differs(totals["read_m"], kept_m):
        yield f"plan.json gives a total read_m of {totals['read_m']}, but streets.geojson alone has {kept_m:.2f}"


def route_durations_s(plan: Contents, steps: pd.DataFrame) -> "pd.Series[float]":
    """The time of each route's steps and stops."""
    return steps.groupby("route")["duration_s"].sum() + plan.stops.groupby("route")["duration_s"].sum()


def _step_figure_faults(steps: pd.DataFrame) -> Iterator[str]:
    measured_m = _lengths_m(steps["geometry"].to_numpy())
    is_true = np.abs(steps["length_m"] - measured_m) <= _SPHERE_ERROR * measured_m + _LENGTH_ROUNDING_M
    yield from step_faults(steps, ~is_true, "its length is not that of its line")

    least_s = steps["length_m"] / steps["street_speed_kmh"] * 3.6
    is_possible = steps["duration_s"] >= least_s - _TIME_ROUNDING_S
    yield from step_faults(steps, ~is_possible, "is faster than the street allows")


def _route_sums(plan: Contents, steps: pd.DataFrame) -> pd.DataFrame:
    def by_route(values: pd.Series) -> pd.Series:
        return values.groupby(steps["route"]).sum()

    return pd.DataFrame(
        {
            "length_m": by_route(steps["length_m"]),
            "service_m": by_route(steps["length_m"].where(steps["is_service"], 0)),
            "deadhead_m": by_route(steps["length_m"].where(~steps["is_service"], 0)),
            "duration_s": route_durations_s(plan, steps),
            "load": by_route(steps["load"]),
        }
    )


def _lengths_m(lines: Array) -> Array:
    """By the haversine formula."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    longitude, latitude = np.radians(xy).T
    north = np.sin(np.diff(latitude) / 2) ** 2
    east = np.cos(latitude[1:]) * np.cos(latitude[:-1]) * np.sin(np.diff(longitude) / 2) ** 2
    to_next_vertex_m = 2 * _EARTH_RADIUS_M * np.arcsin(np.sqrt(north + east))
    is_same_line = line[1:] == line[:-1]
    return np.bincount(line[1:], np.where(is_same_line, to_next_vertex_m, 0))

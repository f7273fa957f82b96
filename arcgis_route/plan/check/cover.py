"""Is all the work served once, or listed with a reason?"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from arcgis_route.plan.check.path import step_faults
from arcgis_route.plan.contents import Contents

_KERBS = {"both": ("left", "right"), "each": ("left", "right"), "left": ("left",), "right": ("right",)}
_OPPOSITE = {"left": "right", "right": "left"}


def _kerbs_served(service: pd.DataFrame) -> Iterator[tuple[tuple[str, str], str]]:
    """((segment, kerb as the street is drawn), route)."""
    for segment, side, direction, route in service[["segment", "side", "direction", "route"]].to_numpy():
        for kerb in _KERBS.get(side, ()):
            yield (segment, kerb if direction == "forward" else _OPPOSITE[kerb]), route


def cover_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    service, streets, unserved = steps[steps["action"] == "service"], plan.streets, plan.unserved
    names = dict(zip(streets["segment"], streets["name"], strict=True))
    due = {
        (s, kerb) for s, work in zip(streets["segment"], streets["work"], strict=True) for kerb in _KERBS.get(work, ())
    }
    listed = {(row.segment, kerb) for row in unserved.itertuples() if row.reason for kerb in _KERBS.get(row.side, ())}
    served, repeats = Counter(kerb for kerb, _ in _kerbs_served(service)), plan.summary["job"] == "inspect"
    for kerbs, fault in (
        (due - served.keys() - listed, "has work, but is neither served nor listed as unserved"),
        ({kerb for kerb, count in served.items() if count > 1 and not repeats}, "is served more than once"),
        (served.keys() - due, "is served, but has no work"),
        (served.keys() & listed, "is served, yet listed as unserved"),
    ):
        for segment in sorted({segment for segment, _ in kerbs}):
            yield f"{names[segment] or 'street'} ({segment}) {fault}"
    is_single = service["side"] != "both"
    yield from step_faults(service, ~is_single & (service["street_work"] == "each"), "each kerb needs its own pass")
    if plan.summary["travel"] == "drive":
        is_across = is_single & (service["side"] != plan.summary["settings"]["driving_side"])
        is_two_way = service["street_forward"] & service["street_backward"]
        yield from step_faults(service, is_across & is_two_way, "serves the kerb across oncoming traffic")

    picked = steps.groupby("segment")[["load", "points"]].sum().reindex(streets["segment"], fill_value=0)
    is_whole = ~streets["segment"].isin(unserved["segment"]).to_numpy()
    differs = ~(np.abs(picked.to_numpy() - streets[["load", "points"]].to_numpy()) <= 0.005).all(axis=1)
    for segment in streets["segment"][is_whole & differs]:
        yield f"{names[segment] or 'street'} ({segment}): the steps do not pick up its load and points"


def point_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    points = plan.points
    route_of = dict(_kerbs_served(steps[steps["action"] == "service"]))
    for row, (route, segment, side, reason) in enumerate(points[["route", "segment", "side", "reason"]].to_numpy(), 2):
        if (route is None) == (reason is None):
            yield f"points.csv, row {row}: needs either a route or a reason"
        elif route != route_of.get((segment, side)):
            yield f"points.csv, row {row}: its route is not the one that serves its street"
    counts = steps.groupby("route")["points"].sum()
    orders = {route: sorted(order.dropna()) for route, order in points.groupby("route")["order"]}
    for route, count in counts.items():
        if orders.get(route, []) != list(range(1, count + 1)):
            yield f"{route}: points.csv does not number its points from 1 to {count}"

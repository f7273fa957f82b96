"""Is all the work served once, or listed with a reason?"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.plan.check.pull_outs import pull_out_faults
from arcgis_route.plan.check.steps import step_faults, street_label
from arcgis_route.plan.contents import Contents

# The sides that a step's `side` or a street's `work` stands for.
_SIDES = {
    "both": ("left", "right"),
    "each": ("left", "right"),
    "left": ("left",),
    "right": ("right",),
}
_OPPOSITE = {"left": "right", "right": "left"}
_HALF_A_UNIT_KG = 0.005  # loads are whole hundredths
_FIRST_ROW = 2  # of points.csv, under its headings


class _Kerb(NamedTuple):
    segment: str
    side: str  # of the street as it is drawn


def cover_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    names = dict(zip(plan.streets["segment"], plan.streets["name"], strict=True))
    service = steps[steps["is_service"]]
    for fault, kerbs in _faulty_kerbs(plan, service).items():
        for segment in sorted({kerb.segment for kerb in kerbs}):
            yield f"{street_label(names[segment], segment)} {fault}"
    yield from _side_faults(plan, service)
    yield from pull_out_faults(plan, steps)
    for segment in _wrongly_loaded(plan, steps):
        yield f"{street_label(names[segment], segment)}: the steps do not pick up its load and points"


def point_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    """Each point is on the route that serves its kerb, and has a place in that route's order."""
    route_of = dict(_served_kerbs(steps[steps["is_service"]]))
    rows = plan.points[["route", "segment", "side", "reason"]].to_numpy()
    for row, (route, segment, side, reason) in enumerate(rows, _FIRST_ROW):
        if (route is None) == (reason is None):
            yield f"points.csv, row {row}: needs either a route or a reason"
        elif route != route_of.get(_Kerb(segment, side)):
            yield f"points.csv, row {row}: its route is not the one that serves its street"

    orders = {route: sorted(order.dropna()) for route, order in plan.points.groupby("route")["order"]}
    for route, count in steps.groupby("route")["points"].sum().items():
        order = orders.get(route, [])
        if len(order) != count or order != list(range(1, count + 1)):
            yield f"{route}: points.csv does not number its points from 1 to {count}"


def _served_kerbs(service: pd.DataFrame) -> Iterator[tuple[_Kerb, str]]:
    """Each kerb with the route that serves it, as often as it is served."""
    for segment, sides, is_forward, route in service[["segment", "side", "is_forward", "route"]].to_numpy():
        for side in _SIDES.get(sides, ()):
            yield _Kerb(segment, side if is_forward else _OPPOSITE[side]), route


def _kerbs(table: pd.DataFrame, column: str) -> set[_Kerb]:
    """The kerbs that a column of sides names."""
    rows = zip(table["segment"], table[column], strict=True)
    return {_Kerb(segment, side) for segment, sides in rows for side in _SIDES.get(sides, ())}


def _faulty_kerbs(plan: Contents, service: pd.DataFrame) -> dict[str, set[_Kerb]]:
    due = _kerbs(plan.streets, "work")
    listed = _kerbs(plan.unserved[plan.unserved["reason"].astype(bool)], "side")
    visits = Counter(kerb for kerb, _ in _served_kerbs(service))
    served = set(visits)
    repeated = {kerb for kerb, count in visits.items() if count > 1}
    return {
        "has work, but is neither served nor listed as unserved": due - served - listed,
        "is served more than once": set() if plan.summary["job"] == "inspect" else repeated,
        "is served, but has no work": served - due,
        "is served, yet listed as unserved": served & listed,
    }


def _side_faults(plan: Contents, service: pd.DataFrame) -> Iterator[str]:
    serves_both = service["side"] == "both"
    yield from step_faults(service, serves_both & (service["street_work"] == "each"), "each kerb needs its own pass")
    if plan.summary["travel"] == "drive":
        is_across = ~serves_both & (service["side"] != plan.summary["settings"]["driving_side"])
        is_two_way = service["street_forward"] & service["street_backward"]
        yield from step_faults(service, is_across & is_two_way, "serves the kerb across oncoming traffic")
        if plan.summary["settings"].get("one_arm"):
            is_beyond_arm = serves_both | (is_across & ~is_two_way)
            yield from step_faults(service, is_beyond_arm, "serves a kerb that the truck's one arm cannot reach")


def _wrongly_loaded(plan: Contents, steps: pd.DataFrame) -> list[str]:
    """The wholly served segments whose load or points are not those of their steps."""
    amounts = ["load", "points"]
    segments = plan.streets["segment"]
    picked_up = steps.groupby("segment")[amounts].sum().reindex(segments, fill_value=0)
    agrees = (np.abs(picked_up.to_numpy() - plan.streets[amounts].to_numpy()) <= _HALF_A_UNIT_KG).all(axis=1)
    is_wholly_served = ~segments.isin(plan.unserved["segment"]).to_numpy()
    return segments[is_wholly_served & ~agrees].tolist()

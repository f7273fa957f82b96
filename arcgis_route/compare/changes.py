"""What a new plan changes in the one that it went on from."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from arcgis_route.compare.overlay import Overlay
from arcgis_route.plan.plan import Plan
from arcgis_route.report.layers import relayered
from arcgis_route.report.steps import Routed

_SAME_LINE_DEGREES = 1e-5
_SAMPLES = 200


def with_changes(plan: Plan, routed: Routed, overlay: Overlay) -> Plan:
    """Add the layer `moved`, and the summary's `changes`."""
    workload = overlay.workload
    routes = pd.DataFrame({"before": _routes_of_rows(overlay.visits), "after": _routes_of_rows(routed.served)})
    rows = routes[routes["before"].fillna("") != routes["after"].fillna("")]
    altered = workload.network.segments.iloc[workload.work.segment[rows.index]].assign(
        before=rows["before"].to_numpy(), after=rows["after"].to_numpy()
    )
    dropped = overlay.dropped_steps()
    moved = relayered("moved", pd.concat([altered, dropped.assign(before=dropped["route"], after=None)]))

    old = _lines(overlay.plan)
    new = _lines(plan)
    touched = {name for name in (*moved["before"], *moved["after"]) if name and ", " not in name}
    same = [name for name in new if name in old and name not in touched and _is_same_line(old[name], new[name])]
    was_served = moved["before"].notna()
    is_served = moved["after"].notna()
    plan.summary["changes"] = {
        "routes_same": same,
        "routes_changed": [name for name in new if name in old and name not in same],
        "routes_new": [name for name in new if name not in old],
        "routes_gone": [name for name in old if name not in new],
        "moved_m": round(float(moved["length_m"][was_served & is_served].sum()), 2),
        "added_m": round(float(moved["length_m"][~was_served].sum()), 2),
        "dropped_m": round(float(moved["length_m"][~is_served].sum()), 2),
        "points_moved": int(workload.work.points[rows.dropna().index].sum()),
        "points_before": overlay.plan.summary["totals"]["points_served"],
        "cost_before": overlay.plan.summary["totals"]["cost"],
    }
    return replace(plan, moved=moved)


def _routes_of_rows(visits: pd.DataFrame) -> pd.Series:
    """For each row of the work, the names of the routes that serve it, with commas between them."""
    return visits.sort_values("route").groupby("row")["route"].agg(", ".join)


def _lines(plan: Plan) -> dict[str, shapely.LineString]:
    return dict(zip(plan.routes["route"], plan.routes.geometry, strict=True))


def _is_same_line(one: shapely.LineString, other: shapely.LineString) -> bool:
    """Vertices where a street was cut may differ."""
    if abs(one.length - other.length) >= _SAME_LINE_DEGREES:
        return False
    shares = np.linspace(0, 1, _SAMPLES)
    spots = [shapely.line_interpolate_point(line, shares, normalized=True) for line in (one, other)]
    return bool(shapely.dwithin(*spots, _SAME_LINE_DEGREES).all())

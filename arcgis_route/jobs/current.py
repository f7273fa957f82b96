"""Today's routes, each in the best order that we find, and how a new plan compares with them."""

import re
from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener
from arcgis_route.base.wording import counted, hours
from arcgis_route.demand.owners import work_owners
from arcgis_route.inputs.fields import listing
from arcgis_route.jobs.feasibility import MOST_ROUTES
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layers import step_layer
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.naming import inherited_names
from arcgis_route.jobs.steps import Routed, overlap, step_of_points, trace_steps
from arcgis_route.jobs.tasks import make_tasks
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.schema import layer
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.routes.sequence import NEW, keep_routes
from arcgis_route.solvers.running.method import Method
from arcgis_route.solvers.running.solve import solve


def _natural(name: str) -> list[str]:
    """So that route 2 comes before route 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _current(layout: Layout) -> Array:
    assert layout.demand.current is not None
    return layout.demand.current


def sequence_current(layout: Layout, job: Job, effort: Effort, listener: Listener) -> Routed:
    """New meters join the route where they cost least, so that before and after do the same work."""
    row_owners = work_owners(layout.work, _current(layout))
    tasks = make_tasks(layout, job, row_owners)
    owners = [row_owners[rows[0]] for rows in tasks.rows]
    names = sorted(set(owners) - {""}, key=lambda name: (_natural(name), name))
    if not 0 < len(names) <= MOST_ROUTES:
        raise InputError(
            f"--current: the column names {counted(len(names), 'route')} for the points that can be served, and a "
            f"plan has 1 to {MOST_ROUTES:,}. Name the column that holds each meter's present route."
        )
    numbers = {name: number for number, name in enumerate(names)}
    method = Method(partial(keep_routes, owners=np.array([numbers.get(owner, NEW) for owner in owners])))
    outcome = solve(tasks.problem, effort, listener, TICKS_PER_S, method)
    return Routed(tasks, outcome, trace_steps(layout, tasks, outcome.solution, names))


def _routes_of_points(layout: Layout, routed: Routed) -> Array:
    return np.append(routed.traced["route"].to_numpy(object), "")[step_of_points(layout, routed.traced)]


def named_like_current(layout: Layout, after: Routed, before: Routed) -> Routed:
    """Give new routes today's names, so that as many meters as possible keep theirs."""
    new, old = _routes_of_points(layout, after), _current(layout)
    is_on_both = (new != "") & (old != "")
    names = inherited_names(after.traced["route"].unique(), new[is_on_both], old[is_on_both], set(old))
    traced = after.traced.assign(route=after.traced["route"].map(names))
    places = {name: place for place, name in enumerate(sorted(names.values(), key=_natural))}
    traced = traced.sort_values("route", key=lambda column: column.map(places), kind="stable", ignore_index=True)
    seconds, interrupted = before.outcome.seconds + after.outcome.seconds, before.outcome.interrupted
    outcome = after.outcome._replace(seconds=seconds, interrupted=interrupted or after.outcome.interrupted)
    return Routed(after.tasks, outcome, traced)


def current_layer(layout: Layout, before: Routed) -> gpd.GeoDataFrame:
    steps = step_layer(layout, before)
    served = steps[steps["action"] == "service"].reset_index(drop=True)
    return layer("current", served.geometry.to_numpy(), **served.drop(columns="geometry"))


def compare(layout: Layout, before: Routed, after: Routed) -> dict[str, Any]:
    def figures(traced: pd.DataFrame) -> dict[str, Any]:
        days = traced.groupby("route")["time"].sum() / TICKS_PER_S
        lengths = pd.Series(layout.moves.network.column("length_m")[traced["arc"] // 2]).groupby(traced["route"]).sum()
        return {
            "routes": [
                {"route": name, "length_m": round(float(lengths[name]), 2), "duration_s": float(days[name])}
                for name in traced["route"].unique()
            ],
            "crews": len(days),
            "length_m": round(float(lengths.sum()), 2),
            "duration_s": round(float(days.sum()), 2),
            "longest_s": float(days.max()),
            "overlap": overlap(layout, traced),
        }

    new, old = _routes_of_points(layout, after), _current(layout)
    return {
        "before": figures(before.traced),
        "after": figures(after.traced),
        "points_moved": int(((new != "") & (old != "") & (new != old)).sum()),
        "points_new": int(((new != "") & (old == "")).sum()),
    }


def comparison_notes(job: Job, comparison: dict[str, Any], routes: gpd.GeoDataFrame) -> list[str]:
    if not job.keep_current:
        before, after = comparison["before"], comparison["after"]
        if any(after[key] < before[key] for key in ("crews", "duration_s", "longest_s")):
            return []
        return ["The new routes save no crew and no time over today's in their best order: --keep-current plans those."]
    notes = []
    if moved := comparison["points_moved"]:
        notes.append(f"{counted(moved, 'meter')} changed route: too many routes meet on one short street to part them.")
    if job.shift_s and len(long := routes["route"][routes["duration_s"] > job.shift_s]):
        notes.append(
            f"Over the shift of {hours(job.shift_s)}: {listing(long)}. Leave out --keep-current to even the days."
        )
    return notes

"""Today's routes, each in the best order that we find, and how a new plan compares with them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TypedDict

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener
from arcgis_route.base.wording import counted, hours, listing
from arcgis_route.compare.naming import inherited_names
from arcgis_route.demand.owners import work_owners
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.tasks import make_tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.layers import relayered, step_layer
from arcgis_route.report.steps import Routed, overlap, step_of_points, trace_steps
from arcgis_route.request.common import MOST_ROUTES
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.registry import assigned_method
from arcgis_route.solvers.routes.sequence import NEW
from arcgis_route.solvers.running.solve import solve


class _Figures(TypedDict):
    routes: list[dict[str, object]]
    crews: int
    length_m: float
    duration_s: float
    longest_s: float
    overlap: float


class Today:
    """The routes that the points' own column names, sequenced."""

    def __init__(self, workload: Workload, effort: Effort, listener: Listener) -> None:
        """New meters join the route where they cost least, so that before and after do the same work."""
        assert workload.demand.current is not None
        self._workload = workload
        self._point_routes = workload.demand.current
        tasks = make_tasks(workload, work_owners(workload.work, self._point_routes))
        names = sorted(set(tasks.owners.tolist()) - {""}, key=lambda name: (_natural(name), name))
        if not 0 < len(names) <= MOST_ROUTES:
            raise InputError(
                f"--current: the column names {counted(len(names), 'route')} for the points that can be served, and a "
                f"plan has 1 to {MOST_ROUTES:,}. Name the column that holds each meter's present route."
            )
        numbers = {name: number for number, name in enumerate(names)}
        method = assigned_method(np.array([numbers.get(owner, NEW) for owner in tasks.owners]))
        outcome = solve(tasks.problem, effort, listener, workload.spec.crews.pricing.cost_unit, method)
        self.routed = Routed(tasks, outcome, trace_steps(workload, tasks, outcome.solution, names))

    def renamed(self, after: Routed) -> Routed:
        """Give new routes today's names, so that as many meters as possible keep theirs."""
        new = self._routes_of_points(after)
        old = self._point_routes
        is_on_both = (new != "") & (old != "")
        names = inherited_names(after.traced["route"].unique(), new[is_on_both], old[is_on_both], set(old))
        places = {name: place for place, name in enumerate(sorted(names.values(), key=_natural))}
        traced = after.traced.assign(route=after.traced["route"].map(names))
        traced = traced.sort_values("route", key=lambda column: column.map(places), kind="stable", ignore_index=True)
        both_searches = after.outcome._replace(
            seconds=self.routed.outcome.seconds + after.outcome.seconds,
            interrupted=self.routed.outcome.interrupted or after.outcome.interrupted,
        )
        return replace(after, outcome=both_searches, traced=traced)

    def compared(self, plan: Plan, after: Routed) -> Plan:
        """The plan, with today's routes as a layer, and the figures of both."""
        new = self._routes_of_points(after)
        old = self._point_routes
        moved = int(((new != "") & (old != "") & (new != old)).sum())
        before_figures = self._figures(self.routed)
        after_figures = self._figures(after)
        plan.summary["comparison"] = {
            "before": before_figures,
            "after": after_figures,
            "points_moved": moved,
            "points_new": int(((new != "") & (old == "")).sum()),
        }
        if self._workload.spec.crews.is_assigned:
            plan.summary["notes"] += self._notes_on_kept(plan, moved)
        elif not _is_better(after_figures, before_figures):
            plan.summary["notes"].append(
                "The new routes save no crew and no time over today's in their best order: --keep-current plans those."
            )
        steps = step_layer(self._workload, self.routed)
        return replace(plan, current=relayered("current", steps[steps["action"] == "service"]))

    def _routes_of_points(self, routed: Routed) -> Array:
        """The name of each point's route, or "" if it is not served."""
        names = np.append(routed.traced["route"].to_numpy(object), "")
        return names[step_of_points(self._workload, routed.traced)]

    def _figures(self, routed: Routed) -> _Figures:
        traced = routed.traced
        durations = traced.groupby("route")["time"].sum() / TICKS_PER_S
        step_lengths = pd.Series(self._workload.network.column("length_m")[traced["arc"] // 2])
        lengths = step_lengths.groupby(traced["route"]).sum()
        return _Figures(
            routes=[
                {"route": name, "length_m": round(float(lengths[name]), 2), "duration_s": float(durations[name])}
                for name in traced["route"].unique()
            ],
            crews=len(durations),
            length_m=round(float(lengths.sum()), 2),
            duration_s=round(float(durations.sum()), 2),
            longest_s=float(durations.max()),
            overlap=overlap(self._workload, routed),
        )

    def _notes_on_kept(self, plan: Plan, moved: int) -> Iterator[str]:
        if moved:
            yield f"{counted(moved, 'meter')} changed route: too many routes meet on one short street to part them."
        shift_s = self._workload.spec.crews.shift_s
        if shift_s and (plan.routes["duration_s"] > shift_s).any():
            too_long = plan.routes["route"][plan.routes["duration_s"] > shift_s]
            yield f"Over the shift of {hours(shift_s)}: {listing(too_long)}. Leave out --keep-current to even the days."


def _is_better(after: _Figures, before: _Figures) -> bool:
    return (
        after["crews"] < before["crews"]
        or after["duration_s"] < before["duration_s"]
        or after["longest_s"] < before["longest_s"]
    )


def _natural(name: str) -> list[str]:
    """So that route 2 comes before route 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]

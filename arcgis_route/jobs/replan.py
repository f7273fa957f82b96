"""An earlier plan laid over today's streets and work, and what a new plan changes in it.

Streets are matched by their lines, since ids change when a street is cut or a layer is edited.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.demand.attach import BOTH, LEFT
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.naming import inherited_names
from arcgis_route.jobs.steps import DEADHEAD, Routed
from arcgis_route.jobs.tasks import Tasks
from arcgis_route.model.solution import Route, Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import layer
from arcgis_route.solvers.resume import Former, resume, route_through
from arcgis_route.solvers.running.method import Method

_SAME_LINE_M = 0.3
_SAME_TIME_S, _SAME_TIME_SHARE = 2, 0.0005  # each piece of a street is rounded up to a tick


class Earlier:
    def __init__(self, layout: Layout, job: Job, plan: Plan) -> None:
        self._layout, self._job, self._plan = layout, job, plan
        steps = plan.steps[plan.steps["action"] == "service"].reset_index(drop=True)
        self._steps = steps.assign(stretch=((steps["seq"].diff() != 1) | (steps["trip"].diff() != 0)).cumsum())
        self._visits = visits = self._match()
        if visits.empty:
            raise InputError("--from: that plan serves none of these streets. Give a plan of the same area.")
        self.stretches = np.zeros(len(layout.work), np.int64)  # no task joins rows that were not served in one go
        self.stretches[visits["row"]] = visits["stretch"]

    def _match(self) -> pd.DataFrame:
        """Each earlier visit to a row of the work, in order, with the `arc` that it took."""
        network, work, steps = self._layout.moves.network, self._layout.work, self._steps
        lines, old = network.lines_m[work.segment], network.plane.to_metres(steps.geometry.to_numpy())
        before, middle, after = (shapely.line_interpolate_point(lines, at, normalized=True) for at in (0.49, 0.5, 0.51))
        row, step = shapely.STRtree(old).query(middle, "dwithin", _SAME_LINE_M)
        first, last = (shapely.line_locate_point(old[step], points[row]) for points in (before, after))
        side, is_against = steps["side"].to_numpy()[step], last < first
        is_same = np.abs(last - first) > 0.45 * shapely.distance(before, after)[row]  # not a street that crosses it
        is_same &= (
            (side == "both") | (work.side[row] == BOTH) | ((side == "left") ^ is_against == (work.side[row] == LEFT))
        )
        visits = steps.iloc[step][["route", "trip", "stretch"]].assign(
            row=row,
            step=step,
            along=first,
            arc=2 * work.segment[row] + is_against,
            apart=shapely.distance(middle[row], old[step]),
        )
        visits = visits[is_same].sort_values("apart", kind="stable")
        return visits.drop_duplicates(["row", "route"] if self._job.inspection else "row").sort_values(
            ["step", "along"]
        )

    def _task_visits(self, tasks: Tasks) -> pd.DataFrame:
        task_of_row = np.full(len(self._layout.work), -1)
        for task, rows in enumerate(tasks.rows):
            task_of_row[rows] = task
        visits = self._visits.assign(task=task_of_row[self._visits["row"]])
        return visits[visits["task"] >= 0].drop_duplicates(["task", "route"] if self._job.inspection else "task")

    def method(self, tasks: Tasks, listener: Listener) -> Method:
        problem, figures = tasks.problem, {route["route"]: route for route in self._plan.summary["routes"]}
        problem.graph.prepare()
        breaks = self._plan.stops[self._plan.stops["kind"] == "break"].groupby("route")["duration_s"].sum()
        trucks = [truck.name for truck in self._job.fleet.trucks] if self._job.fleet else []
        formers = []
        for name, own in self._task_visits(tasks).groupby("route", sort=False):
            options = []
            for task, row, arc in own[["task", "row", "arc"]].to_numpy().tolist():
                modes = range(*problem.first_mode[task : task + 2])
                options.append([mode for mode in modes if (row, arc) in tasks.visits[mode]] or list(modes))
            old = figures[name]
            unloads = tuple((np.flatnonzero(np.diff(own["trip"])) + 1).tolist()) if problem.dumps else ()
            route = route_through(
                problem, options, unloads, trucks.index(old["vehicle"]) if old["vehicle"] in trucks else 0
            )
            is_same = _is_same(route, old["duration_s"] - breaks.get(name, 0), old["load"])
            formers.append(Former(route, is_same, (old["day"] or 1) - 1, (old["crew"] or 1) - 1))
        has_changed = not all(former.is_same for former in formers) or len(formers) < len(figures)
        has_changed |= (
            len({*problem.modes["task"][np.concatenate([former.route.modes for former in formers])]}) < problem.size
        )
        doing = (
            "The streets or the work have changed: altering few routes"
            if has_changed
            else "Nothing has changed: searching on"
        )
        listener(Progress(doing))
        return replace(self._job.method, find=partial(resume, formers=formers, has_changed=has_changed))

    def names(self, tasks: Tasks, solution: Solution) -> list[str]:
        """As much of the work as can be keeps its route's name."""
        visits = self._task_visits(tasks)
        new, old = solution.owners[visits["task"]], visits["route"].to_numpy()
        return list(inherited_names(range(len(solution.routes)), new, old, set(self._plan.routes["route"])).values())

    def with_days(self, routed: Routed) -> Routed:
        """Sectors keep their service days, if those and the sectors are the same as before."""
        days = {route["route"]: route["day"] for route in self._plan.summary["routes"]}
        names = routed.traced.groupby("number")["route"].first()
        if not self._job.days or list(self._job.days) != self._plan.summary.get("days") or set(names) != days.keys():
            return routed
        return routed._replace(days=tuple(days[name] for name in names))

    def compared(self, plan: Plan, routed: Routed) -> Plan:
        network, work = self._layout.moves.network, self._layout.work
        served = routed.traced[routed.traced["row"] != DEADHEAD]
        routes = pd.DataFrame(
            {
                key: own.sort_values("route").groupby("row")["route"].agg(", ".join)
                for key, own in (("before", self._visits), ("after", served))
            }
        )
        rows = routes[routes["before"].fillna("") != routes["after"].fillna("")]
        segments = work.segment[rows.index]
        altered = network.segments.iloc[segments].assign(
            before=rows["before"].to_numpy(), after=rows["after"].to_numpy()
        )
        lost = self._steps[~self._steps.index.isin(self._visits["step"])].drop_duplicates(["segment", "side"])
        lost = lost[
            ~shapely.dwithin(shapely.multilinestrings(network.lines_m[work.segment]), self._middles(lost), _SAME_LINE_M)
        ]
        table = pd.concat([altered, lost.assign(before=lost["route"], after=None)], ignore_index=True)
        moved = layer("moved", table.geometry.to_numpy(), **table.drop(columns="geometry"))

        old, new = (dict(zip(each.routes["route"], each.routes.geometry, strict=True)) for each in (self._plan, plan))
        touched = {name for name in (*moved["before"], *moved["after"]) if name and ", " not in name}
        same = [name for name in new if name in old and name not in touched and _is_same_line(old[name], new[name])]
        has_before, has_after = moved["before"].notna(), moved["after"].notna()
        lengths = {"moved_m": has_before & has_after, "added_m": ~has_before, "dropped_m": ~has_after}
        plan.summary["changes"] = {
            "routes_same": same,
            "routes_changed": [name for name in new if name in old and name not in same],
            "routes_new": [name for name in new if name not in old],
            "routes_gone": [name for name in old if name not in new],
            **{key: round(float(moved["length_m"][which].sum()), 2) for key, which in lengths.items()},
            "points_moved": int(work.points[rows.dropna().index].sum()),
            "points_before": self._plan.summary["totals"]["points_served"],
            "cost_before": self._plan.summary["totals"]["cost"],
        }
        return replace(plan, moved=moved)

    def _middles(self, steps: pd.DataFrame) -> Array:
        lines = self._layout.moves.network.plane.to_metres(steps["geometry"].to_numpy())
        return shapely.line_interpolate_point(lines, 0.5, normalized=True)


def _is_same(route: Route, duration_s: float, load: float) -> bool:
    is_as_long = abs(route.time / TICKS_PER_S - duration_s) <= _SAME_TIME_S + _SAME_TIME_SHARE * duration_s
    return is_as_long and abs(route.load / UNITS_PER_KG - load) < 0.5


def _is_same_line(one: shapely.LineString, other: shapely.LineString) -> bool:
    """Vertices where a street was cut may differ."""
    shares = np.linspace(0, 1, 200)
    spots = [shapely.line_interpolate_point(line, shares, normalized=True) for line in (one, other)]
    return abs(one.length - other.length) < 1e-5 and bool(shapely.dwithin(*spots, 1e-5).all())

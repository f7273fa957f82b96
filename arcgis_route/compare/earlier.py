"""Going on from an earlier plan (--from): its routes as a start for the search, and its names for the new routes."""

import os
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.compare.naming import inherited_names
from arcgis_route.compare.overlay import Overlay
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import MISSED, Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.check.faults import find_faults
from arcgis_route.plan.plan import Plan, load_plan
from arcgis_route.prepare.tasks import Tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.on_the_clock import follow
from arcgis_route.report.steps import Routed
from arcgis_route.solvers.registry import resumed_method
from arcgis_route.solvers.resume import Former, route_through
from arcgis_route.solvers.running.method import Method

# Each piece of a street is rounded up to a tick, so the same route on streets that are cut otherwise differs a little.
_SAME_TIME_S = 2
_SAME_TIME_SHARE = 0.0005
_SAME_LOAD_KG = 0.5
_SAME_LINE_M = 0.3
_NO_TASK = -1


def read_earlier(source: object, is_calendar: bool) -> Plan:
    """The plan that --from names. `is_calendar` says whether the new plan is one."""
    if isinstance(source, str | os.PathLike):
        source = load_plan(source)
    if not isinstance(source, Plan):
        raise InputError(f"--from takes a plan or its folder, not a {type(source).__name__}.")
    faults = find_faults(source)
    if faults:
        raise InputError(f"--from: that plan fails its check ({faults[0]}). Restore it from a copy.")
    if ("calendar" in source.summary) != is_calendar:
        raise InputError(
            f"--from: that plan is from `{source.summary['job']}`. A calendar goes on only from a calendar."
        )
    return source


def stretches(overlay: Overlay) -> Array:
    """A label for each row of the work, so that no task joins rows that were not served in one go."""
    labels = np.zeros(len(overlay.workload.work), np.int64)
    labels[overlay.visits["row"]] = overlay.visits["stretch"]
    return labels


def vehicle_of(workload: Workload, problem: Problem, figures: dict[str, Any]) -> int:
    """The type of vehicle of a route in plan.json: the truck of that name, or with no fleet its depot, or the first."""
    spec = workload.spec
    if spec.crews.fleet:
        names = [truck.name for truck in spec.crews.fleet.trucks]
        name = figures["vehicle"]
    else:
        names = [spec.sites.name_of(base.start) for base in spec.sites.bases[: len(problem.fleet.vehicles)]]
        name = figures.get("depot")
    return names.index(name) if name in names else 0


def missed_as_before(workload: Workload, tasks: Tasks, unserved: gpd.GeoDataFrame) -> Array:
    """Mark the tasks for which an earlier plan found no time, and that are under the same rules now."""
    if not tasks.day or unserved.empty:
        return np.zeros(tasks.problem.size, bool)
    rows = [own[0] for own in tasks.rows]
    lines = workload.network.lines_m[workload.work.segment[rows]]
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    listed = shapely.STRtree(workload.network.plane.to_metres(unserved.geometry.to_numpy()))
    task, street = listed.query(middles, "dwithin", _SAME_LINE_M)
    has_same_reason = tasks.day.row_reasons[rows][task] == unserved["reason"].to_numpy()[street]
    return np.isin(np.arange(tasks.problem.size), task[has_same_reason])


class Earlier:
    """The earlier plan's routes, in terms of today's tasks."""

    def __init__(self, overlay: Overlay, tasks: Tasks) -> None:
        self.overlay = overlay
        self._tasks = tasks
        self._plan = overlay.plan
        self._figures = {route["route"]: route for route in overlay.plan.summary["routes"]}

    @cached_property
    def _visits(self) -> pd.DataFrame:
        """As the overlay's, but one for each `task`."""
        task_of_row = np.full(len(self.overlay.workload.work), _NO_TASK)
        for task, rows in enumerate(self._tasks.rows):
            task_of_row[rows] = task
        visits = self.overlay.visits.assign(task=task_of_row[self.overlay.visits["row"]])
        return self.overlay.once_each(visits[visits["task"] != _NO_TASK], "task")

    def method(self, usual: Method, listener: Listener) -> Method:
        """The search that starts from these routes. `usual` is the job's own."""
        problem = self._tasks.problem
        problem.graph.prepare()
        stops = self._plan.stops
        breaks_s = stops[stops["kind"] == "break"].groupby("route")["duration_s"].sum()
        formers = [
            self._former(name, visits, breaks_s.get(name, 0))
            for name, visits in self._visits.groupby("route", sort=False)
        ]
        is_new = ~missed_as_before(self.overlay.workload, self._tasks, self._plan.unserved)
        is_new[self._visits["task"]] = False
        has_changed = (
            not all(former.is_same for former in formers) or len(formers) < len(self._figures) or bool(is_new.any())
        )
        if has_changed:
            listener(Progress("The streets or the work have changed: altering few routes"))
        else:
            listener(Progress("Nothing has changed: searching on"))
        return resumed_method(usual, formers, has_changed)

    def _former(self, name: str, visits: pd.DataFrame, break_s: float) -> Former:
        workload = self.overlay.workload
        problem = self._tasks.problem
        figures = self._figures[name]
        choices = []
        for task, row, arc in visits[["task", "row", "arc"]].to_numpy().tolist():
            modes = range(problem.first_mode[task], problem.first_mode[task + 1])
            as_before = [mode for mode in modes if (row, arc) in self._tasks.visits[mode]]
            choices.append(as_before or list(modes))
        unloads = tuple((np.flatnonzero(np.diff(visits["trip"])) + 1).tolist()) if problem.dumps else ()
        route = route_through(problem, choices, unloads, vehicle_of(workload, problem, figures))
        time: float = route.time
        if problem.clock:  # the search's own reckoning is cautious, and the plan has the real times
            alone = Solution(problem, [route])
            time = follow(workload, self._tasks, alone, route, alone.deadheads()[0]).end - break_s * TICKS_PER_S
        is_same = _is_same(time, route.load, figures["duration_s"] - break_s, figures["load"])
        return Former(route, is_same, day=(figures["day"] or 1) - 1, crew=(figures["crew"] or 1) - 1)

    def names(self, solution: Solution) -> list[str]:
        """Name the routes so that as much of the work as can be keeps its route's name."""
        owners = solution.owners[self._visits["task"]]
        new = owners[owners != MISSED]
        old = self._visits["route"].to_numpy()[owners != MISSED]
        return list(inherited_names(range(len(solution.routes)), new, old, set(self._figures)).values())

    def days(self, routed: Routed, day_names: tuple[str, ...]) -> tuple[int, ...]:
        """The routes' earlier service days, if the days and the routes' names are the same as before; else none."""
        names = routed.traced.groupby("number")["route"].first()
        if list(day_names) != self._plan.summary.get("days") or set(names) != self._figures.keys():
            return ()
        return tuple(self._figures[name]["day"] for name in names)


def _is_same(time: float, load: int, duration_s: float, load_kg: float) -> bool:
    is_as_long = abs(time / TICKS_PER_S - duration_s) <= _SAME_TIME_S + _SAME_TIME_SHARE * duration_s
    return is_as_long and abs(load / UNITS_PER_KG - load_kg) < _SAME_LOAD_KG

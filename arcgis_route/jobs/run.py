"""The one way through: streets and a job in, a checked plan out."""

from typing import Any

import geopandas as gpd

from arcgis_route.errors import InputError
from arcgis_route.jobs import layers
from arcgis_route.jobs.current import compare, comparison_notes, named_like_current, sequence_current
from arcgis_route.jobs.feasibility import check_solution, check_tasks
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout, lay_out
from arcgis_route.jobs.steps import Routed, overlap, trace_steps
from arcgis_route.jobs.tasks import Tasks, make_tasks
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.street_network import StreetNetwork
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import FORMAT_VERSION, records
from arcgis_route.progress import Listener, Progress, silent
from arcgis_route.solvers.effort import Effort
from arcgis_route.solvers.solve import Outcome, solve
from arcgis_route.wording import counted, distance, hours

_LONG_DAY_S = 12 * 3600
_CURRENT_SHARE = 0.25  # of the time limit: ordering a given route is far easier than also choosing its streets


def run_job(network: StreetNetwork, job: Job, effort: Effort, progress: Listener | None) -> Plan:
    if not isinstance(network, StreetNetwork):
        raise InputError(f"{job.name}() takes the result of load_network(), not a {type(network).__name__}.")
    listener = progress or silent
    layout = lay_out(network, job, listener)
    if layout.demand.current is None:
        plan = _make_plan(layout, _search(layout, job, effort, listener), job, effort)
    else:
        listener(Progress("Sequencing today's routes"))
        before = after = sequence_current(
            layout, job, effort.share(1 if job.keep_current else _CURRENT_SHARE), listener
        )
        if not job.keep_current:
            listener(Progress("Planning new routes"))
            rest = effort.model_copy(update={"iterations": 1}) if before.outcome.interrupted else effort
            after = named_like_current(layout, _search(layout, job, rest.share(1 - _CURRENT_SHARE), listener), before)
        plan = _make_plan(layout, after, job, effort)
        plan.summary["comparison"] = comparison = compare(layout, before, after)
        plan.summary["notes"] += comparison_notes(job, comparison, plan.routes)
    listener(Progress("Checking the plan"))
    plan.check()
    return plan


def _search(layout: Layout, job: Job, effort: Effort, listener: Listener) -> Routed:
    tasks = make_tasks(layout, job)
    job.method.compile(listener)
    check_tasks(job, tasks.problem, _names(layout, tasks))
    outcome = solve(tasks.problem, effort, listener, TICKS_PER_S, job.method)
    check_solution(job, outcome.solution, outcome.interrupted)
    return Routed(tasks, outcome, trace_steps(layout, tasks, outcome.solution))


def _names(layout: Layout, tasks: Tasks) -> list[str]:
    network = layout.moves.network
    names, ids = network.column("name"), network.column("segment")
    segments = (tasks.visits[way][0][1] // 2 for way in tasks.problem.first_way[:-1])
    return [names[segment] or f"street {ids[segment]}" for segment in segments]


def _make_plan(layout: Layout, routed: Routed, job: Job, effort: Effort) -> Plan:
    network, (tasks, outcome, traced) = layout.moves.network, routed
    steps = layers.step_layer(layout, traced)
    routes = layers.route_layer(layout, traced, steps)
    unserved = layers.unserved_layer(layout, tasks.is_served)
    points = layers.point_layer(layout, traced, job.request.snap_distance)
    streets, banned = layers.street_layer(layout, traced)
    totals = _totals(layout, routes, unserved, points) | {
        "cost": outcome.solution.cost / TICKS_PER_S,
        "lower_bound": outcome.solution.lower_bound and outcome.solution.lower_bound / TICKS_PER_S,
        "overlap": overlap(layout, traced),
    }
    summary = {
        "format_version": FORMAT_VERSION,
        "job": job.name,
        "travel": network.travel.travel,
        "horizon_days": None,
        "source": network.source,
        "credit": network.credit,
        "settings": {
            **network.travel.model_dump(mode="json"),
            **job.request.model_dump(mode="json", exclude={"shift"}),
            **effort.model_dump(mode="json"),
            "points": job.points and job.points.table.source,
            "shift_s": None if job.keep_current else job.shift_s,
            "demand": layout.demand.kind,
            "workers": effort.worker_count,
        },
        "start": [float(value) for value in layout.start.xy[::-1]] if layout.start else None,
        "search": {"seconds": round(outcome.seconds, 2), "interrupted": outcome.interrupted},
        "totals": totals,
        "routes": records(routes),
        "notes": [*network.notes, *layout.notes, *_notes(job, routes, totals, outcome)],
    }
    return Plan(summary, routes, steps, layers.stop_layer(routes), points, unserved, streets, banned)


def _totals(
    layout: Layout, routes: gpd.GeoDataFrame, unserved: gpd.GeoDataFrame, points: gpd.GeoDataFrame
) -> dict[str, Any]:
    lengths = layout.moves.network.column("length_m")
    sums = {name: routes[name].sum() for name in ("length_m", "service_m", "deadhead_m", "duration_s", "load")}
    sums["read_m"], sums["unserved_m"] = lengths.sum(), unserved["length_m"].sum()
    sums["without_work_m"] = sums["read_m"] - lengths[sorted(set(layout.work.segment))].sum()
    return {
        "routes": len(routes),
        **{name: round(float(value), 2) for name, value in sums.items()},
        "points_served": int(points["route"].notna().sum()),
        "points_unserved": int(points["route"].isna().sum()),
        "u_turns": int(routes["u_turns"].sum()),
        "longest_over_mean": round(float(routes["duration_s"].max() / routes["duration_s"].mean()), 4),
    }


def _notes(job: Job, routes: gpd.GeoDataFrame, totals: dict[str, Any], outcome: Outcome) -> list[str]:
    notes, crews, longest_s = [], job.request.crews, routes["duration_s"].max()
    if outcome.interrupted:
        notes.append("The search was interrupted: this is the best plan so far.")
    if totals["unserved_m"]:
        notes.append(f"{distance(totals['unserved_m'])} of street cannot be served: unserved.geojson says why.")
    if totals["points_unserved"]:
        notes.append(f"{counted(totals['points_unserved'], 'point')} cannot be served: points.csv says why.")
    if crews and len(routes) < crews:
        notes.append(
            f"Only {len(routes)} of the {crews} crews have a route: there is too little work to share further."
        )
    if job.keep_current:
        return notes
    if job.longest_over_mean and totals["longest_over_mean"] > job.longest_over_mean:
        notes.append(
            f"The longest day is {totals['longest_over_mean'] - 1:.0%} above the mean. "
            "A longer search or fewer crews may even it out."
        )
    if job.shift_s is None and longest_s > _LONG_DAY_S:
        notes.append(f"The longest route takes {hours(longest_s)}. Give --shift in place of --crews to fit a day.")
    return notes

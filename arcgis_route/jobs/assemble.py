"""Traced routes -> a Plan, with its summary."""

from typing import Any

import geopandas as gpd

from arcgis_route.base.wording import counted, distance, hours, kilograms
from arcgis_route.inputs.fleet_file import Truck
from arcgis_route.jobs import layers
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.steps import Routed, overlap
from arcgis_route.jobs.stops import stop_layer
from arcgis_route.model.solution import Solution
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import FORMAT_VERSION, empty_layer, records
from arcgis_route.request.effort import Effort
from arcgis_route.request.travel import Travel
from arcgis_route.solvers.running.solve import Outcome

_LONG_DAY_S = 12 * 3600
_HEAVIEST_LOAD_KG = 100_000  # more is a way of saying that there is no limit
_FULL = 0.98  # of a shift or a truck: as much as a search can be expected to use
_RENAMED = {"shift", "unload_time", "break_time", "break_after"}  # in the settings they end in their unit


def make_plan(layout: Layout, routed: Routed, job: Job, effort: Effort) -> Plan:
    network, (tasks, outcome, traced, _) = layout.moves.network, routed
    steps = layers.step_layer(layout, routed)
    stops = stop_layer(layout, job, traced, steps)
    routes = layers.route_layer(layout, job, routed, steps, stops)
    unserved = layers.unserved_layer(layout, tasks.is_served)
    points = layers.point_layer(layout, traced, job.request.snap_distance)
    streets, banned = layers.street_layer(layout, traced)
    totals = _totals(layout, routes, unserved, points) | {
        "cost": round(float(routes["cost"].sum()), 2) if job.fleet else outcome.solution.cost / TICKS_PER_S,
        "lower_bound": outcome.solution.lower_bound and outcome.solution.lower_bound / TICKS_PER_S,
        "overlap": overlap(layout, traced),
    }
    summary = {
        "format_version": FORMAT_VERSION,
        "job": "sectors" if job.in_sectors else job.name,
        "travel": network.travel.travel,
        "horizon_days": None,
        "source": network.source,
        "credit": network.credit,
        "settings": {
            **network.travel.model_dump(mode="json"),
            **job.request.model_dump(mode="json", exclude=_RENAMED),
            **effort.model_dump(mode="json", exclude={"scheduler"}),
            "points": job.points and job.points.table.source,
            "shift_s": None if job.is_assigned else job.shift_s,
            **(_truck_settings(job) if job.name == "collect" else {}),
            "demand": layout.demand.kind,
            "workers": effort.worker_count,
        },
        "start": [float(value) for value in layout.start.xy[::-1]] if layout.start else None,
        "end": [float(value) for value in layout.end.xy[::-1]] if layout.end else None,
        "dumps": network.node_xy[layout.dump_nodes, ::-1].tolist(),
        "fleet": [_use_of(truck, routes) for truck in job.fleet.trucks] if job.fleet else None,
        "search": {"seconds": round(outcome.seconds, 2), "interrupted": outcome.interrupted},
        "totals": totals,
        "routes": records(routes),
        "notes": [
            *network.notes,
            *layout.notes,
            *_truck_notes(job, network.travel),
            *_notes(job, routes, totals, outcome),
        ],
    }
    extras = {name: empty_layer(name) for name in ("sectors", "schedule", "current", "moved")}
    return Plan(
        summary, routes, steps, stops, points, unserved, streets, banned, **extras, job=_job_file(layout, job, effort)
    )


def _job_file(layout: Layout, job: Job, effort: Effort) -> dict[str, Any]:
    """Defaults that depend on the machine, or on whether Python or the command line was used, are spelt out."""
    network = layout.moves.network
    options = {"command": "sectors" if job.in_sectors else job.name} | network.options | job.options
    options |= network.travel.model_dump() | {"seed": effort.seed, "workers": effort.worker_count}
    if "within" in job.options and "within" not in network.options and "bbox" not in network.options:
        options["crop"] = False
    return {key: value for key, value in options.items() if key not in ("scheduler", "refresh")}


def _truck_settings(job: Job) -> dict[str, Any]:
    return {
        "fleet": job.fleet and job.fleet.source,
        "unload_s": job.unload_s if job.dumps else None,
        "break_s": job.break_s,
        "break_after_s": job.break_after_s if job.break_s else None,
    }


def _use_of(truck: Truck, routes: gpd.GeoDataFrame) -> dict[str, Any]:
    costs = routes["cost"][routes["vehicle"] == truck.name]
    return truck._asdict() | {"routes": len(costs), "cost": round(float(costs.sum()), 2)}


def _truck_notes(job: Job, travel: Travel) -> list[str]:
    notes = list(job.fleet.notes) if job.fleet else []
    if travel.drives and job.capacity_kg and 1000 * travel.truck_tonnes <= job.capacity_kg <= _HEAVIEST_LOAD_KG:
        notes.append(
            f"A truck carries {kilograms(job.capacity_kg)}, but weight limits were held against "
            f"{travel.truck_tonnes:g} t. Give its laden weight by --truck-tonnes."
        )
    return notes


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
        notes.append("The search was interrupted: this is the best plan so far. --from goes on from it.")
    if totals["unserved_m"]:
        notes.append(f"{distance(totals['unserved_m'])} of street cannot be served: unserved.geojson says why.")
    if totals["points_unserved"]:
        notes.append(f"{counted(totals['points_unserved'], 'point')} cannot be served: points.csv says why.")
    if crews and len(routes) < crews and not job.inspection and (job.in_sectors or not job.fleet):
        notes.append(
            f"Only {len(routes)} of the {crews} crews have a route: there is too little work to share further."
        )
    if job.is_assigned or job.name in ("cover", "inspect"):
        return notes
    if job.longest_over_mean and totals["longest_over_mean"] > job.longest_over_mean:
        notes.append(
            f"The longest day is {totals['longest_over_mean'] - 1:.0%} above the mean. "
            "A longer search or fewer crews may even it out."
        )
    if _may_save_a_crew(outcome.solution):
        notes.append(
            f"In total the work would fit {counted(len(routes) - 1, 'crew')}. "
            "A longer search may find a way to share it so."
        )
    if job.shift_s is None and longest_s > _LONG_DAY_S:
        notes.append(
            f"The longest route takes {hours(longest_s)}. Give --shift in place of {job.crews_option} to fit a day."
        )
    return notes


def _may_save_a_crew(solution: Solution) -> bool:
    fleet, routes = solution.problem.fleet, solution.routes
    load = 0 if solution.problem.dumps else int(solution.problem.loads.sum())
    shares = sum(route.time for route in routes) / fleet.shift, load / fleet.capacity
    return fleet.fewest and len(routes) > 1 and max(shares) <= _FULL * (len(routes) - 1)

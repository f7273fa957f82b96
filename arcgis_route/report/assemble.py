"""From traced routes to a `Plan`, with its summary."""

from dataclasses import dataclass

import geopandas as gpd

from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.reach import Start
from arcgis_route.network.source_ids import source_crs_text, source_ids
from arcgis_route.plan.plan import Plan
from arcgis_route.plan.schema import records
from arcgis_route.prepare.workload import Workload
from arcgis_route.report import layers
from arcgis_route.report.advice import plan_notes
from arcgis_route.report.crew_count import what_set_the_count
from arcgis_route.report.hazards import hazard_notes
from arcgis_route.report.steps import Routed, overlap
from arcgis_route.report.stops import stop_layer
from arcgis_route.report.working_day import (
    clock_record,
    day_notes,
    format_version,
    limit_layer,
    site_records,
    truck_records,
)


@dataclass(frozen=True)
class Provenance:
    """How a plan was asked for, as its folder records it."""

    command: str
    settings: dict[str, object]  # for plan.json: every option's value
    job_file: dict[str, object]  # for job.toml: the options that were given


def make_plan(workload: Workload, routed: Routed, provenance: Provenance) -> Plan:
    """The plan as every job has it. A job may then add layers, figures and notes of its own."""
    network = workload.network
    reasons = routed.row_reasons(workload)
    steps = layers.step_layer(workload, routed)
    stops = stop_layer(workload, routed.traced, steps)
    routes = layers.route_layer(workload, routed, steps, stops)
    unserved = layers.unserved_layer(workload, routed.is_served, reasons)
    obstacles = layers.obstacle_layer(workload, routed.is_served)
    points = layers.point_layer(workload, routed.traced, reasons)
    turn_arounds = layers.turn_around_layer(routed.traced, steps)
    is_nearby = layers.nearby_segments(workload, routed.traced)
    limits = limit_layer(workload, is_nearby)
    has_one_base = len(set(workload.base_nodes)) <= 1
    totals = _totals(workload, routed, routes, unserved, points)
    pull_outs = layers.pull_out_layer(workload, routed, steps)
    if workload.pull_outs is not None:
        totals["pull_out_m"] = _rounded(pull_outs["length_m"].sum())
    summary = {
        "format_version": format_version(workload, stops),
        "job": provenance.command,
        "travel": network.travel.travel,
        "horizon_days": None,
        "source": network.source,
        "source_crs": source_crs_text(network),
        "source_id_field": source_ids(network).field,
        "credit": network.credit,
        "settings": dict(provenance.settings),
        "start": _position(workload.start) if has_one_base else None,
        "end": _position(workload.end) if has_one_base else None,
        "dumps": network.node_xy[workload.dump_nodes, ::-1].tolist(),
        "sites": site_records(workload),
        "clock": clock_record(workload),
        "limits": len(limits),
        "fleet": _fleet_use(workload, routes),
        "search": {"seconds": round(routed.outcome.seconds, 2), "interrupted": routed.outcome.interrupted},
        "totals": totals,
        "turn_arounds": {kind: int(count) for kind, count in turn_arounds["kind"].value_counts().items()},
        "routes": records(routes),
        "route_count_reason": what_set_the_count(workload.spec, routed.solution),
        "notes": [
            *plan_notes(workload, routed, unserved, obstacles, points),
            *day_notes(workload, stops),
            *hazard_notes(workload, routed, turn_arounds),
        ],
    }
    return Plan(
        summary=summary,
        routes=routes,
        steps=steps,
        stops=stops,
        points=points,
        unserved=unserved,
        streets=layers.street_layer(workload, is_nearby),
        banned_turns=layers.banned_turns(workload, is_nearby),
        turn_arounds=turn_arounds,
        pull_outs=pull_outs,
        obstacles=obstacles,
        limits=limits,
        job=dict(provenance.job_file),
    )


def _position(site: Start | None) -> list[float] | None:
    if site is None:
        return None
    longitude, latitude = site.xy
    return [float(latitude), float(longitude)]


def _fleet_use(workload: Workload, routes: gpd.GeoDataFrame) -> list[dict[str, object]] | None:
    fleet = workload.spec.crews.fleet
    if not fleet:
        return None
    uses = []
    for truck in truck_records(workload):
        costs = routes["cost"][routes["vehicle"] == truck["name"]]
        uses.append(truck | {"routes": len(costs), "cost": _rounded(costs.sum())})
    return uses


def _rounded(figure: float) -> float:
    return round(float(figure), 2)


def _cost(routed: Routed) -> int:
    """The search's own cost of a working day has the charges that keep it off timed streets, so the steps decide."""
    if not routed.tasks.day:
        return routed.solution.cost
    traced = routed.traced
    unloading = sum(pause.duration for pauses in traced["pauses"] for pause in pauses if pause.kind == "dump")
    return int(traced["time"].sum() + traced["penalty"].sum()) + unloading


def _totals(
    workload: Workload, routed: Routed, routes: gpd.GeoDataFrame, unserved: gpd.GeoDataFrame, points: gpd.GeoDataFrame
) -> dict[str, float | None]:
    lengths = workload.network.column("length_m")
    solution = routed.solution
    is_in_money = workload.spec.crews.fleet is not None
    return {
        "routes": len(routes),
        "length_m": _rounded(routes["length_m"].sum()),
        "service_m": _rounded(routes["service_m"].sum()),
        "deadhead_m": _rounded(routes["deadhead_m"].sum()),
        "duration_s": _rounded(routes["duration_s"].sum()),
        "load": _rounded(routes["load"].sum()),
        "read_m": _rounded(lengths.sum()),
        "unserved_m": _rounded(unserved["length_m"].sum()),
        "without_work_m": _rounded(lengths.sum() - lengths[sorted(set(workload.work.segment))].sum()),
        "points_served": int(points["route"].notna().sum()),
        "points_unserved": int(points["route"].isna().sum()),
        "wait_s": _rounded(routes["wait_s"].sum()),
        "u_turns": int(routes["u_turns"].sum()),
        "turn_arounds": int(routes["turn_arounds"].sum()),
        "turns_across": int(routes["turns_across"].sum()),
        "longest_over_mean": round(float(routes["duration_s"].max() / routes["duration_s"].mean()), 4),
        "cost": _rounded(routes["cost"].sum()) if is_in_money else _cost(routed) / TICKS_PER_S,
        "lower_bound": None if solution.lower_bound is None else solution.lower_bound / TICKS_PER_S,
        "overlap": overlap(workload, routed),
    }

"""The layers of a plan, from the traced steps."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import distance
from arcgis_route.demand.attach import BOTH, LEFT, NO_SEGMENT, RIGHT
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.jobs.job import Job
from arcgis_route.jobs.layout import Layout
from arcgis_route.jobs.steps import DEADHEAD, Routed, step_of_points
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.reach import obstacles
from arcgis_route.plan.schema import layer

_SIDE_NAMES = np.array(["both", "left", "right"], object)
_SURROUNDINGS_M = 500


def _only(where: Array, texts: Array) -> Array:
    return np.where(where, texts, np.array(None))


def step_layer(layout: Layout, routed: Routed) -> gpd.GeoDataFrame:
    network, work, traced = layout.moves.network, layout.work, routed.traced
    unloads = traced.groupby("route")["unloads"]
    (segment, is_against), row = np.divmod(traced["arc"].to_numpy(), 2), traced["row"].to_numpy()
    serves, side = row != DEADHEAD, work.side[row]
    side = np.where((side != BOTH) & (is_against == 1), LEFT + RIGHT - side, side)
    lines = network.column("geometry")[segment]
    return layer(
        "steps",
        np.where(is_against, shapely.reverse(lines), lines),
        route=traced["route"],
        seq=traced.groupby("route").cumcount() + 1,
        # The run home after the last unload keeps the last trip's number.
        trip=np.minimum(unloads.cumsum() - traced["unloads"] + 1, unloads.transform("sum").clip(lower=1)),
        day=np.array(routed.days)[traced["number"]] if routed.days else None,
        segment=network.column("segment")[segment],
        direction=np.where(is_against, "backward", "forward"),
        name=network.column("name")[segment],
        action=np.where(serves, "service", "deadhead"),
        side=_only(serves, _SIDE_NAMES[side]),
        length_m=network.column("length_m")[segment],
        duration_s=traced["time"] / TICKS_PER_S,
        load=serves * work.load[row] / UNITS_PER_KG,
        points=serves * work.points[row],
    )


def route_layer(
    layout: Layout, job: Job, routed: Routed, steps: gpd.GeoDataFrame, stops: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    rows, lines, traced = [], [], routed.traced
    durations = stops[stops["kind"] == "end"].set_index("route")["time_s"]
    for name, own in steps.groupby("route", sort=False):
        xy, step = shapely.get_coordinates(own.geometry.to_numpy(), return_index=True)
        lines.append(shapely.LineString(xy[np.append(True, np.diff(step) == 0)]))
        service_m = own["length_m"][own["action"] == "service"].sum()
        route = routed.outcome.solution.routes[traced["number"].to_numpy()[own.index[0]]]
        truck = job.fleet.trucks[route.vehicle] if job.fleet else None
        rows.append(
            {
                "route": name,
                "day": own["day"].iloc[0],
                "date": None,
                "crew": None,
                "vehicle": truck.name if truck else "truck" if layout.moves.network.travel.drives else None,
                **own[["length_m", "load", "points"]].sum().round(2),
                "duration_s": durations[name],
                "service_m": round(service_m, 2),
                "deadhead_m": round(own["length_m"].sum() - service_m, 2),
                "u_turns": layout.moves.count_u_turns(traced["arc"].to_numpy()[own.index]),
                "trips": own["trip"].max(),
                "cost": round(truck.cost(own["length_m"].sum(), durations[name]), 2) if truck else None,
            }
        )
    return layer("routes", lines, **pd.DataFrame(rows))


def unserved_layer(layout: Layout, is_served: Array) -> gpd.GeoDataFrame:
    network, work = layout.moves.network, layout.work
    segment, first, kerbs = np.unique(work.segment[~is_served], return_index=True, return_counts=True)
    return layer(
        "unserved",
        network.column("geometry")[segment],
        **{name: network.column(name)[segment] for name in ("segment", "name", "length_m")},
        side=_SIDE_NAMES[np.where(kerbs == 1, work.side[~is_served][first], BOTH)],
        reason=obstacles(layout.moves, layout.component)[segment],
    )


def point_layer(layout: Layout, traced: pd.DataFrame, snap_distance_m: float) -> gpd.GeoDataFrame:
    network, points, step = layout.moves.network, layout.points, step_of_points(layout, traced)
    is_served, is_placed = step >= 0, points.segment != NO_SEGMENT
    route = pd.Series(_only(is_served, traced["route"].to_numpy()[step]))
    along = np.where(traced["arc"].to_numpy()[step] % 2, -points.position, points.position)
    in_order = route.iloc[np.lexsort((along, step))]
    reason = np.where(
        is_placed,
        obstacles(layout.moves, layout.component)[points.segment],
        f"more than {distance(snap_distance_m)} from a street; --snap-distance sets the limit",
    )
    reason, table = np.where(layout.demand.reasons == "", reason, layout.demand.reasons), layout.demand.points
    return layer(
        "points",
        table.geometry.to_numpy(),
        **table.drop(columns="geometry"),
        route=route,
        order=(in_order.groupby(in_order).cumcount() + 1).sort_index(),
        segment=_only(is_placed, network.column("segment")[points.segment]),
        side=_only(is_placed, _SIDE_NAMES[points.side]),
        distance_m=points.distance_m.round(1),
        reason=_only(~is_served, reason),
    )


def street_layer(layout: Layout, traced: pd.DataFrame) -> tuple[gpd.GeoDataFrame, list[list[list[Any]]]]:
    """The streets in and around the plan with their work, and the banned turns among them."""
    network, work = layout.moves.network, layout.work
    used = network.lines_m[np.union1d(work.segment, traced["arc"] // 2)]
    frame = shapely.box(*shapely.total_bounds(used)).buffer(_SURROUNDINGS_M, join_style="mitre")
    is_kept = shapely.intersects(frame, network.lines_m)
    count = len(is_kept)
    sides = np.bincount(work.segment, np.where(work.side == BOTH, 4, work.side), count).astype(int)
    table = network.segments.drop(columns="geometry").assign(
        work=np.array([None, "left", "right", "each", "both"])[sides],
        load=np.bincount(work.segment, work.load, count) / UNITS_PER_KG,
        points=np.bincount(work.segment, work.points, count),
    )
    names = network.column("segment")
    banned = [
        [[names[arc // 2], "backward" if arc % 2 else "forward"] for arc in path]
        for path in network.banned
        if all(is_kept[arc // 2] for arc in path)
    ]
    return layer("streets", network.column("geometry")[is_kept], **table[is_kept].reset_index(drop=True)), banned

"""The layers of a plan, from the traced steps. docs/plan-folder.md says what their columns mean."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import distance
from arcgis_route.demand.attach import BOTH, LEFT, NO_SEGMENT, RIGHT
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.obstacles import find_obstacles
from arcgis_route.network.source_ids import source_ids
from arcgis_route.plan.schema import empty_layer, layer
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.steps import DEADHEAD, NO_STEP, Routed, step_of_points
from arcgis_route.report.working_day import fastest_speeds, point_columns, step_loads

_SIDE_NAMES = np.array(["both", "left", "right"], object)  # by BOTH, LEFT and RIGHT
_SURROUNDINGS_M = 500


def _only(where: Array, texts: Array) -> Array:
    return np.where(where, texts, np.array(None))


def relayered(kind: str, table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A table that has been joined or added to, as a layer again."""
    table = table.reset_index(drop=True)
    return layer(kind, table.geometry.to_numpy(), **table.drop(columns="geometry"))


def step_layer(workload: Workload, routed: Routed) -> gpd.GeoDataFrame:
    network = workload.network
    work = workload.work
    traced = routed.traced
    segment = traced["arc"].to_numpy() // 2
    is_against = traced["arc"].to_numpy() % 2 == 1
    row = traced["row"].to_numpy()
    serves = row != DEADHEAD
    drawn_side = work.side[row]
    side = np.where((drawn_side != BOTH) & is_against, LEFT + RIGHT - drawn_side, drawn_side)
    lines = network.column("geometry")[segment]
    start_s = workload.spec.day.start_s
    return layer(
        "steps",
        np.where(is_against, shapely.reverse(lines), lines),
        route=traced["route"],
        seq=traced.groupby("route").cumcount() + 1,
        trip=_trip_numbers(traced),
        day=np.array(routed.days)[traced["number"]] if routed.days else None,
        segment=network.column("segment")[segment],
        direction=np.where(is_against, "backward", "forward"),
        name=network.column("name")[segment],
        action=np.where(serves, "service", "deadhead"),
        side=_only(serves, _SIDE_NAMES[side]),
        length_m=network.column("length_m")[segment],
        duration_s=traced["time"] / TICKS_PER_S,
        penalty_s=traced["penalty"] / TICKS_PER_S,
        load=np.where(serves, work.load[row], 0) / UNITS_PER_KG,
        points=np.where(serves, work.points[row], 0),
        clock_s=None if start_s is None else (start_s + traced["clock"] / TICKS_PER_S).round(3),
        **step_loads(workload, row),
    )


def _trip_numbers(traced: pd.DataFrame) -> pd.Series:
    """A trip ends at the first dump after its work. The run home after the last keeps the last trip's number."""
    served = (traced["row"] != DEADHEAD).cumsum()
    ends_trip = traced["unloads"] & ~served.where(traced["unloads"]).duplicated()
    unloads = ends_trip.groupby(traced["route"])
    unloads_before = unloads.cumsum() - ends_trip
    return np.minimum(unloads_before + 1, unloads.transform("sum").clip(lower=1))


def route_layer(
    workload: Workload, routed: Routed, steps: gpd.GeoDataFrame, stops: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    fleet = workload.spec.crews.fleet
    usual_vehicle = "truck" if workload.network.travel.drives else None
    durations = stops[stops["kind"] == "end"].set_index("route")["time_s"]
    waits_s = stops["duration_s"].where(stops["kind"] == "wait", 0).groupby(stops["route"]).sum()
    sites = workload.spec.sites
    rows = []
    lines = []
    for name, own in steps.groupby("route", sort=False):
        traced = routed.traced.iloc[own.index]
        route = routed.solution.routes[traced["number"].iloc[0]]
        truck = fleet.trucks[route.vehicle] if fleet else None
        length_m = own["length_m"].sum()
        service_m = own["length_m"][own["action"] == "service"].sum()
        lines.append(_joined(own.geometry.to_numpy()))
        rows.append(
            {
                "route": name,
                "day": own["day"].iloc[0],
                "date": None,
                "crew": None,
                "vehicle": truck.name if truck else usual_vehicle,
                **own[["length_m", "load", "points"]].sum().round(2),
                "duration_s": durations[name],
                "service_m": round(service_m, 2),
                "deadhead_m": round(length_m - service_m, 2),
                "u_turns": traced["is_u_turn"].sum(),
                "turn_arounds": traced["turn_around"].count(),
                "turns_across": traced["is_across"].sum(),
                "trips": own["trip"].max(),
                "cost": round(truck.cost(length_m, durations[name]), 2) if truck else None,
                "depot": sites.name_of(sites.bases[route.vehicle].start) if sites.bases else None,
                "end": sites.name_of(sites.bases[route.vehicle].end) if sites.bases else None,
                "wait_s": round(waits_s[name], 2),
            }
        )
    return layer("routes", lines, **pd.DataFrame(rows))


def _joined(lines: Array) -> shapely.LineString:
    """Each line begins where the one before it ends, so its first vertex is left out."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    return shapely.LineString(xy[np.append(True, np.diff(line) == 0)])


def turn_around_layer(traced: pd.DataFrame, steps: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A point at the start of each step that reverses the truck's direction."""
    is_reversal = traced["turn_around"].notna().to_numpy()
    own = steps[is_reversal].assign(kind=traced["turn_around"].to_numpy()[is_reversal])
    return relayered("turn_arounds", own.assign(geometry=shapely.get_point(own.geometry.to_numpy(), 0)))


def pull_out_layer(workload: Workload, routed: Routed, steps: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The streets that are served on foot, each with the step that serves its mouth."""
    if workload.pull_outs is None:
        return empty_layer("pull_outs")
    served = routed.served
    by_row = steps.loc[served.index, ["route", "seq"]].set_index(served["row"])
    return relayered("pull_outs", workload.pull_outs.join(by_row, on="row"))


def unserved_layer(workload: Workload, is_served: Array, reasons: Array | None = None) -> gpd.GeoDataFrame:
    """`reasons` has one for each row of the work, if not all that is left out is out of reach."""
    reasons = workload.row_reasons if reasons is None else reasons
    network = workload.network
    work = workload.work
    segment, first, kerbs = np.unique(work.segment[~is_served], return_index=True, return_counts=True)
    return layer(
        "unserved",
        network.column("geometry")[segment],
        segment=network.column("segment")[segment],
        name=network.column("name")[segment],
        length_m=network.column("length_m")[segment],
        side=_SIDE_NAMES[np.where(kerbs == 1, work.side[~is_served][first], BOTH)],
        reason=reasons[~is_served][first],
    )


def obstacle_layer(workload: Workload, is_served: Array) -> gpd.GeoDataFrame:
    """What keeps the routes from the work that they do not serve, the largest loss first."""
    lengths = workload.network.column("length_m")
    is_lost = np.isin(np.arange(len(lengths)), workload.work.segment[~is_served])
    return relayered("obstacles", find_obstacles(workload.moves, workload.components, np.where(is_lost, lengths, 0)))


def point_layer(workload: Workload, traced: pd.DataFrame, reasons: Array | None = None) -> gpd.GeoDataFrame:
    """`reasons` is as for `unserved_layer`."""
    points = workload.points
    table = workload.demand.points
    step = step_of_points(workload, traced)
    is_served = step != NO_STEP
    is_placed = points.segment != NO_SEGMENT
    route = pd.Series(_only(is_served, traced["route"].to_numpy()[step]))
    is_against = traced["arc"].to_numpy()[step] % 2 == 1
    along = np.where(is_against, -points.position, points.position)
    added = point_columns(workload, traced, step)
    in_order = route.iloc[np.lexsort((along, step))]
    return layer(
        "points",
        table.geometry.to_numpy(),
        **table.drop(columns="geometry").rename(columns={name: f"{name}_input" for name in added}),
        **added,
        route=route,
        order=(in_order.groupby(in_order).cumcount() + 1).sort_index(),
        segment=_only(is_placed, workload.network.column("segment")[points.segment]),
        side=_only(is_placed, _SIDE_NAMES[points.side]),
        distance_m=points.distance_m.round(1),
        reason=_only(~is_served, _point_reasons(workload, workload.row_reasons if reasons is None else reasons)),
    )


def _point_reasons(workload: Workload, row_reasons: Array) -> Array:
    """For each point, why it is not served, if it is not."""
    segment = workload.points.segment
    too_far = f"more than {distance(workload.spec.scope.snap_distance_m)} from a street; --snap-distance sets the limit"
    reasons = np.where(segment == NO_SEGMENT, too_far, row_reasons[workload.work.row_of_point])
    return np.where(workload.demand.reasons == "", reasons, workload.demand.reasons)


def nearby_segments(workload: Workload, traced: pd.DataFrame) -> Array:
    """Mark the segments in and around the plan."""
    lines = workload.network.lines_m
    used = lines[np.union1d(workload.work.segment, traced["arc"] // 2)]
    frame = shapely.box(*shapely.total_bounds(used)).buffer(_SURROUNDINGS_M, join_style="mitre")
    return shapely.intersects(frame, lines)


def street_layer(workload: Workload, is_kept: Array) -> gpd.GeoDataFrame:
    """The marked segments, with their work."""
    work = workload.work
    count = len(is_kept)
    sides = np.full(count, None, object)
    sides[work.segment] = _SIDE_NAMES[work.side]
    sides[np.bincount(work.segment, minlength=count) == 2] = "each"
    table = workload.network.segments.assign(
        work=sides,
        speed_kmh=fastest_speeds(workload),
        source_id=source_ids(workload.network).ids,
        load=np.bincount(work.segment, work.load, count) / UNITS_PER_KG,
        points=np.bincount(work.segment, work.points, count),
    )
    return relayered("streets", table[is_kept])


def banned_turns(workload: Workload, is_kept: Array) -> list[list[list[str]]]:
    """The banned sequences of [segment, direction] among the marked segments."""
    ids = workload.network.column("segment")
    return [
        [[ids[arc // 2], "backward" if arc % 2 else "forward"] for arc in path]
        for path in workload.network.banned
        if all(is_kept[arc // 2] for arc in path)
    ]

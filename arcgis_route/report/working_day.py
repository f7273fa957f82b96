"""What a plan records of a real working day: its clock, its sites, its limits and its further loads."""

import json
import math
from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import ALWAYS, covers, hours_text, intersection, overlaps, time_text
from arcgis_route.base.wording import counted, distance, hours, listing
from arcgis_route.demand.work import UNITS_PER_KG
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.network.outing import LimitKind
from arcgis_route.plan.schema import FIRST_FORMAT, FORMAT_VERSION, empty_layer, layer
from arcgis_route.prepare.arrivals import arrival_offsets
from arcgis_route.prepare.cargo import UNITS_PER_M3
from arcgis_route.prepare.point_rules import ANY_TRUCK
from arcgis_route.prepare.spec import Site
from arcgis_route.prepare.workload import Workload
from arcgis_route.report.steps import DEADHEAD, NO_STEP

_LONG_WAIT_S = 20 * 60


def format_version(workload: Workload, stops: gpd.GeoDataFrame) -> int:
    """The first format serves, unless the release that knows only that one would misread the plan."""
    has_several_depots = len(set(workload.base_nodes)) > 1
    stops_at_start = ((stops["seq"] == 0) & (stops["kind"] != "start")).any()
    unloads_in_part = any(
        len(dump.streams) < len(workload.spec.crews.bodies.streams) for dump in workload.spec.sites.dumps
    )
    is_new = has_several_depots or stops_at_start or unloads_in_part or (stops["kind"] == "wait").any()
    return FORMAT_VERSION if is_new else FIRST_FORMAT


def clock_record(workload: Workload) -> dict[str, object] | None:
    start_s = workload.spec.day.start_s
    outing = workload.network.outing
    if start_s is None or not outing:
        return None
    crews = workload.spec.crews
    window = [start_s + crews.break_from_s, start_s + crews.break_after_s]
    return {
        "start_time": time_text(start_s),
        "start_s": start_s,
        "days": [day.isoformat() for day in outing.days],
        "break_window_s": window if crews.given_break_from_s is not None else None,
    }


def site_records(workload: Workload) -> list[dict[str, object]]:
    """The depots, the other places where routes end, and the dumps, as they were moved onto streets."""
    spec = workload.spec

    def record(site: Site, kind: str) -> dict[str, object]:
        return {
            "name": spec.sites.name_of(site),
            "kind": kind,
            "position": workload.network.node_xy[workload.site_nodes[site], ::-1].tolist(),
            "hours": site.hours or None,
            "unload_s": spec.crews.unload_s_at(site) if kind == "dump" else None,
            "streams": list(site.streams) if kind == "dump" and site.streams else None,
        }

    depots = dict.fromkeys(base.start for base in spec.sites.bases)
    ends = dict.fromkeys(base.end for base in spec.sites.bases if base.end not in depots)
    kinds = {"depot": depots, "end": ends, "dump": spec.sites.dumps}
    return [record(site, kind) for kind, sites in kinds.items() for site in sites]


def truck_records(workload: Workload) -> list[dict[str, object]]:
    """For each row of the fleet, what it is held to. Each value suits a cell of a table."""
    spec = workload.spec
    assert spec.crews.fleet
    records = []
    for number, (truck, base) in enumerate(zip(spec.crews.fleet.trucks, spec.sites.bases, strict=True)):
        body = spec.crews.bodies.types[number]
        compartments = {each.stream: {"capacity": each.capacity, "volume": each.volume} for each in body.compartments}
        own = {
            "depot": spec.sites.name_of(base.start),
            "end": spec.sites.name_of(base.end),
            "compaction": body.compaction,
            "compartments": json.dumps(compartments, ensure_ascii=False) if compartments else None,
            "max_stops": spec.crews.most_stops(number),
        }
        records.append(truck._asdict() | own)
    return records


def step_loads(workload: Workload, rows: Array) -> dict[str, object]:
    """The columns `volume` and `streams` of the steps that serve these rows of the work."""
    cargo = workload.cargo
    if not cargo:
        return {"volume": None, "streams": None}
    loads = np.where((rows != DEADHEAD)[:, None], cargo.of_rows(workload.work)[rows], 0)
    units = np.array([UNITS_PER_M3 if measure.is_volume else UNITS_PER_KG for measure in cargo.measures])
    columns = dict(zip(cargo.measures, (loads / units).T, strict=True))
    texts = np.full(len(rows), None, object)
    for step in np.flatnonzero(loads.any(axis=1)).tolist() if cargo.bodies.is_split else ():
        streams: dict[str, dict[str, float]] = {}
        for (stream, is_volume), amounts in columns.items():
            if stream is not None:
                streams.setdefault(stream, {})["volume" if is_volume else "load"] = float(amounts[step])
        texts[step] = json.dumps({name: own for name, own in streams.items() if any(own.values())}, ensure_ascii=False)
    return {"volume": next((own for (stream, _), own in columns.items() if stream is None), None), "streams": texts}


def point_columns(workload: Workload, traced: pd.DataFrame, step: Array) -> dict[str, object]:
    """When each point is reached, and what it asked for. `step` has the one that serves each."""
    columns: dict[str, object] = {}
    start_s = workload.spec.day.start_s
    rules = workload.point_rules
    if start_s is not None:
        own = traced.iloc[step]
        work_times = (own["time"] - own["turn"]).to_numpy()
        offsets = arrival_offsets(workload, own["arc"].to_numpy() % 2 == 1, work_times)
        clock_s = np.where(step == NO_STEP, np.nan, start_s + (own["clock"] + own["turn"] + offsets) / TICKS_PER_S)
        columns["arrival"] = [None if math.isnan(time) else time_text(time) for time in clock_s.tolist()]
        columns["clock_s"] = clock_s.round(1)
    if rules and rules.has_window.any():
        columns["earliest_s"] = np.where(np.isfinite(rules.earliest_s), rules.earliest_s, np.nan)
        columns["latest_s"] = np.where(np.isfinite(rules.latest_s), rules.latest_s, np.nan)
    fleet = workload.spec.crews.fleet
    if rules and fleet and (rules.truck != ANY_TRUCK).any():
        columns["needs_vehicle"] = np.array([*(truck.name for truck in fleet.trucks), None], object)[rules.truck]
    return columns


def fastest_speeds(workload: Workload) -> Array:
    """For each segment, the highest speed that it has at any hour."""
    speeds = workload.network.column("speed_kmh").copy()
    for limit in workload.network.limits:
        speeds[limit.path[0] // 2] = max(speeds[limit.path[0] // 2], limit.speed_kmh)
    return speeds


def limit_layer(workload: Workload, is_kept: Array) -> gpd.GeoDataFrame:
    """A row for each arc or turn among the marked segments, each span of hours, and each type of truck."""
    network = workload.network
    if not network.limits or not network.outing:
        return empty_layer("limits")
    ids = network.column("segment")
    names = network.column("name")
    lines = network.column("geometry")
    rows = []
    shapes = []
    for limit in network.limits:
        if not all(is_kept[arc // 2] for arc in limit.path):
            continue
        first, *onward = limit.path
        arcs = [shapely.reverse(lines[arc // 2]) if arc % 2 else lines[arc // 2] for arc in limit.path]
        row = {
            "rule": str(limit.kind),
            "segment": ids[first // 2],
            "direction": _direction(first),
            "next_segment": ids[onward[0] // 2] if onward else None,
            "next_direction": _direction(onward[0]) if onward else None,
            "name": names[first // 2],
            "speed_kmh": limit.speed_kmh or None,
            "reason": limit.reason,
        }
        for span in (None,) if limit.hours == ALWAYS else intersection(limit.hours, (network.outing.horizon,)):
            times = {"hours": span and hours_text([span]), "from_s": span and span[0], "to_s": span and span[1]}
            for truck in sorted(limit.trucks) or [""]:
                rows.append({**row, **times, "vehicle": truck or None})
                shapes.append(shapely.remove_repeated_points(shapely.linestrings(shapely.get_coordinates(arcs))))
    return layer("limits", shapes, **pd.DataFrame(rows)) if rows else empty_layer("limits")


def _direction(arc: int) -> str:
    return "backward" if arc % 2 else "forward"


def day_notes(workload: Workload, stops: gpd.GeoDataFrame) -> Iterator[str]:
    """Warn of long waits, and say what was assumed of the day."""
    waits_s = stops["duration_s"][stops["kind"] == "wait"].groupby(stops["route"]).sum()
    if len(long := waits_s[waits_s >= _LONG_WAIT_S]):
        routes = listing(f"{route} ({hours(seconds)})" for route, seconds in long.items())
        yield f"Crews wait for streets, sites or windows to open: {routes}. Another --start-time may save that."
    outing = workload.network.outing
    day = workload.spec.day
    if not outing or not day.has_clock or day.date or day.weekdays:
        return
    timed = {
        limit.path[0] // 2
        for limit in workload.network.limits
        if limit.kind == LimitKind.CLOSED
        and overlaps(limit.hours, outing.shift)
        and not covers(limit.hours, outing.shift)
    }
    if timed:
        length = distance(workload.network.column("length_m")[sorted(timed)].sum())
        yield (
            f"The hour matters on {length} of street. With no --date or --weekday, routes keep the rules of all "
            f"{counted(len(outing.days), 'weekday')}."
        )

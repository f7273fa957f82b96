"""The findings as tables. docs/driven.md says what their columns mean."""

from typing import NamedTuple
from zoneinfo import ZoneInfo

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.compare.driven.assign import Shift
from arcgis_route.compare.driven.clock import local_time
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.reading.fixes import NOT_OUT, Mark
from arcgis_route.compare.driven.verdicts import DRIVEN, Verdict, Witness
from arcgis_route.network.geometry import WGS84
from arcgis_route.plan.contents import Contents

_TRACK_DETAIL_M = 3
_OUR_POINT_COLUMNS = ("status", "driven_by", "driven_at", "mark")


class _Seen(NamedTuple):
    driven_by: str | None = None
    driven_at: str | None = None


def _seen(witness: Witness | None, zone: ZoneInfo, along_m: float | None = None) -> _Seen:
    """Who passed a place, and when. With no place, it is when the pass began."""
    if not witness:
        return _Seen()
    track = witness.shift.drive.track
    time_s = witness.along.time_s[0] if along_m is None else witness.along.time_at(along_m)
    return _Seen(track.vehicle, local_time(time_s, zone) if track.has_clock else None)


def _layer(geometry: object, **columns: object) -> gpd.GeoDataFrame:
    """Missing text stays None."""
    table = {name: pd.Series(values, dtype=object) for name, values in columns.items()}
    numbers = {name: table[name].astype(float) for name in table if name.endswith(("_m", "_s")) or name == "speed"}
    return gpd.GeoDataFrame(table | numbers, geometry=np.asarray(geometry, object), crs=WGS84)


def street_layer(plan: Contents, verdicts: list[Verdict], zone: ZoneInfo) -> gpd.GeoDataFrame:
    """A row for each step that serves."""
    steps = plan.steps.iloc[[verdict.service.step for verdict in verdicts]]
    witnesses = [verdict.witnesses[0] if verdict.witnesses else None for verdict in verdicts]
    seen = [_seen(witness, zone) for witness in witnesses]
    timed = [witness if each.driven_at else None for witness, each in zip(witnesses, seen, strict=True)]
    return _layer(
        steps.geometry.to_numpy(),
        **{name: steps[name].tolist() for name in ("segment", "name", "route", "seq", "side", "length_m", "points")},
        status=[verdict.status for verdict in verdicts],
        reason=[verdict.reason or None for verdict in verdicts],
        missed_m=[round(verdict.missed_m, 2) for verdict in verdicts],
        driven_by=[each.driven_by for each in seen],
        driven_at=[each.driven_at for each in seen],
        planned_s=steps["duration_s"].tolist(),
        real_s=[round(witness.along.duration_s) if witness else None for witness in timed],
    ).astype({"seq": int, "points": int})


def point_layer(plan: Contents, verdicts: list[Verdict], is_not_out: Array, zone: ZoneInfo) -> gpd.GeoDataFrame:
    """The plan's points with four more columns, which are empty for those that it does not serve."""
    columns = {name: np.full(len(plan.points), None, object) for name in _OUR_POINT_COLUMNS}
    for verdict in verdicts:
        service = verdict.service
        for row, along_m in zip(service.point_rows.tolist(), service.points_along_m.tolist(), strict=True):
            witness = verdict.witness_of(along_m)
            columns["status"][row] = DRIVEN if witness else verdict.status
            columns["driven_by"][row], columns["driven_at"][row] = _seen(witness, zone, along_m)
    columns["mark"][is_not_out] = NOT_OUT
    points = plan.points.rename(columns={name: f"{name}_input" for name in _OUR_POINT_COLUMNS})
    return points.assign(**{name: pd.Series(cells, points.index, object) for name, cells in columns.items()})


def track_layer(shifts: list[Shift], graph: StreetGraph, zone: ZoneInfo) -> gpd.GeoDataFrame:
    """A line through the fixes of each track."""
    tracks = [shift.drive.track for shift in shifts]
    through = [np.vstack([shift.drive.matched.stays.xy, shift.drive.track.xy[-1]]) for shift in shifts]
    lines = [shapely.simplify(shapely.LineString(xy), _TRACK_DETAIL_M, preserve_topology=False) for xy in through]
    return _layer(
        graph.plane.to_degrees(np.array(lines, object)),
        vehicle=[track.vehicle for track in tracks],
        routes=[", ".join(shift.routes) or None for shift in shifts],
        start=[local_time(track.time_s[0], zone) if track.has_clock else None for track in tracks],
        end=[local_time(track.time_s[-1], zone) if track.has_clock else None for track in tracks],
        fixes=[len(track.xy) for track in tracks],
        every_s=[round(np.median(np.diff(track.time_s)), 1) if track.has_clock else None for track in tracks],
        noise_m=[round(shift.drive.matched.noise_m, 1) for shift in shifts],
        on_streets_m=[round(sum(each.length_m for each in shift.drive.passes)) for shift in shifts],
    ).astype({"fixes": int})


def mark_layer(marks: list[Mark], zone: ZoneInfo) -> gpd.GeoDataFrame:
    """A point for each mark. That of a blocked street is where the crew would have entered it."""
    return _layer(
        [shapely.Point(mark.degrees[0]) for mark in marks],
        mark=[mark.kind for mark in marks],
        name=[mark.label for mark in marks],
        marked_by=[mark.vehicle for mark in marks],
        marked_at=[None if mark.time_s is None else local_time(mark.time_s, zone) for mark in marks],
    )


def speed_layer(plan: Contents, speeds: dict[int, float]) -> gpd.GeoDataFrame:
    """Corrections for the next plan, from the km/h of some segments."""
    streets = plan.streets.iloc[list(speeds)]
    return _layer(
        streets.geometry.to_numpy(),
        rule=["speed"] * len(speeds),
        speed=list(speeds.values()),
        name=streets["name"].tolist(),
        note=[f"measured from tracks; the plan had {speed:g} km/h" for speed in streets["speed_kmh"]],
    )

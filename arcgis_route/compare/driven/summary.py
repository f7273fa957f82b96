"""The figures of driven.json, and the warnings that a planner needs to read them rightly."""

from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.wording import counted, distance, listing
from arcgis_route.compare.driven.assign import Shift
from arcgis_route.compare.driven.clock import local_date, local_time
from arcgis_route.compare.driven.hours import Spell
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.verdicts import DRIVEN, MISSED, UNSURE
from arcgis_route.plan.contents import Contents

_STATUSES = (DRIVEN, MISSED, UNSURE)
_MOST_NAMED = 8
_ENDS_EARLY_M = 500
_SPARSE_S = 90
_MUCH_MISSED = 0.05


def route_figures(
    plan: Contents, streets: gpd.GeoDataFrame, points: gpd.GeoDataFrame, spells: dict[str, list[Spell]], zone: ZoneInfo
) -> list[dict[str, Any]]:
    rows = []
    for planned in plan.summary["routes"]:
        route = planned["route"]
        own = spells[route]
        timed = [spell for spell in own if spell.shift.drive.track.has_clock]
        rows.append(
            {
                "route": route,
                "vehicles": list(dict.fromkeys(spell.shift.drive.track.vehicle for spell in own)),
                "start": local_time(timed[0].start_s, zone) if timed else None,
                "end": local_time(timed[-1].end_s, zone) if timed else None,
                "planned_s": planned["duration_s"],
                "real_s": round(sum(spell.duration_s for spell in timed)) if timed else None,
                "planned_m": planned["length_m"],
                "real_m": round(sum(spell.length_m for spell in own)) if own else None,
                **_shares(streets[streets["route"] == route], points[points["route"] == route]),
            }
        )
    return rows


def totals(routes: list[dict[str, Any]], streets: gpd.GeoDataFrame, points: gpd.GeoDataFrame) -> dict[str, Any]:
    """The planned hours and length are those of the routes that have real ones, so that the two compare."""
    figures: dict[str, Any] = {"routes": len(routes), "routes_driven": sum(bool(row["vehicles"]) for row in routes)}
    for unit in ("s", "m"):
        known = [row for row in routes if row[f"real_{unit}"] is not None]
        for key in (f"planned_{unit}", f"real_{unit}"):
            figures[key] = round(sum(row[key] for row in known)) if known else None
    return figures | _shares(streets, points)


def _shares(streets: gpd.GeoDataFrame, points: gpd.GeoDataFrame) -> dict[str, float]:
    """A street that was driven in part is shared between driven and missed."""
    service_m = float(streets["length_m"].sum())
    missed_m = float(streets["missed_m"].sum())
    unsure_m = float(streets["length_m"][streets["status"] == UNSURE].sum())
    lengths = {
        "service": service_m,
        DRIVEN: max(service_m - missed_m - unsure_m, 0),
        MISSED: missed_m,
        UNSURE: unsure_m,
    }
    return {
        **{f"{name}_m": round(length_m, 1) for name, length_m in lengths.items()},
        **{f"points_{status}": int((points["status"] == status).sum()) for status in _STATUSES},
    }


def cautions(
    plan: Contents, graph: StreetGraph, shifts: list[Shift], routes: list[dict[str, Any]], zone: ZoneInfo
) -> Iterator[str]:
    if bare := [row["route"] for row in routes if not any(row["route"] in shift.routes for shift in shifts)]:
        yield f"No track drove {listing(bare, _MOST_NAMED)}. The streets there count as unsure, not as missed."
    if strays := _vehicles([shift for shift in shifts if not shift.routes]):
        yield f"No route fits a track of {strays}. Such a track counts only where it took the time to work."
    driving = [shift for shift in shifts if shift.routes]
    timed = [shift for shift in driving if shift.drive.track.has_clock]
    if untimed := _vehicles([shift for shift in driving if shift not in timed]):
        yield f"The fixes of {untimed} have no times that can be true, so they tell the streets but not the hours."
    if sparse := _vehicles([shift for shift in timed if np.median(np.diff(shift.drive.track.time_s)) > _SPARSE_S]):
        yield f"The fixes of {sparse} are minutes apart, so much is unsure. Set the tracker to 30 s or less."

    for row in routes:
        own = [shift for shift in timed if row["route"] in shift.routes]
        dates = sorted({str(local_date(shift.drive.track.time_s[0], zone)) for shift in own})
        if len(dates) > 1:
            yield (
                f"{row['route']} has tracks from {counted(len(dates), 'day')}, {dates[0]} to {dates[-1]}. A street "
                "that was driven on any of them counts as driven, and their hours are added. --date keeps to one day."
            )
        elif own and row["missed_m"] > _MUCH_MISSED * row["service_m"]:
            yield from _early_end(plan, graph, row["route"], own, zone)


def _early_end(plan: Contents, graph: StreetGraph, route: str, shifts: list[Shift], zone: ZoneInfo) -> Iterator[str]:
    """A flat battery looks just like a crew that stopped."""
    track = max((shift.drive.track for shift in shifts), key=lambda track: track.time_s[-1])
    line = plan.routes.geometry[plan.routes["route"] == route].iloc[0]
    short_m = float(np.hypot(*(graph.to_metres(shapely.get_coordinates(line)[-1:])[0] - track.xy[-1])))
    if short_m > _ENDS_EARLY_M:
        yield (
            f"The track of {track.vehicle} ends at {local_time(track.time_s[-1], zone)}, {distance(short_m)} from the "
            f"end of {route}. What the crew did after that counts as missed."
        )


def _vehicles(shifts: list[Shift]) -> str:
    return listing(dict.fromkeys(shift.drive.track.vehicle for shift in shifts), _MOST_NAMED)

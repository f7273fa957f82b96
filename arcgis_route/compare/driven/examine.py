"""From a plan and some files of fixes to the findings."""

import datetime
from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import counted, listing
from arcgis_route.compare.driven import layers, summary
from arcgis_route.compare.driven.advice import advice
from arcgis_route.compare.driven.assign import Shift, assign
from arcgis_route.compare.driven.clock import local_date, locale_of
from arcgis_route.compare.driven.findings import Findings
from arcgis_route.compare.driven.hours import spells_by_route
from arcgis_route.compare.driven.marks import not_out, with_blocked
from arcgis_route.compare.driven.matching.passes import follow
from arcgis_route.compare.driven.matching.planned_paths import PlannedPaths
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.matching.tracks import Track, working_days
from arcgis_route.compare.driven.rates import Timer
from arcgis_route.compare.driven.reading.fixes import Locale, Reading
from arcgis_route.compare.driven.reading.positions import is_near
from arcgis_route.compare.driven.reading.sources import read_tracks
from arcgis_route.compare.driven.verdicts import Judge
from arcgis_route.compare.driven.work import Work, work_of
from arcgis_route.plan.contents import Contents
from arcgis_route.plan.schema import records
from arcgis_route.request.driven import DrivenRequest

_FORMAT_VERSION = 1
_AREA_MARGIN_M = 50


def examine(plan: Contents, sources: Sequence[object], request: DrivenRequest, listener: Listener) -> Findings:
    locale = locale_of(plan, request.time_zone)
    zone = locale.zone
    reading = read_tracks(sources, request, locale)
    for message in reading.messages:
        listener(Progress(message))
    graph = StreetGraph(plan.streets)
    work = work_of(plan, graph)
    tracks = _tracks(reading, graph, locale)
    marks = reading.marks
    if request.date:
        tracks = _on_date(tracks, request.date, zone)
        dates = {request.date, *(local_date(track.time_s[-1], zone) for track in tracks)}
        marks = [mark for mark in marks if mark.time_s is None or local_date(mark.time_s, zone) in dates]
    listener(Progress(f"Matching {counted(len(tracks), 'track')} to the streets"))
    shifts = _shifts(plan, graph, work, tracks, zone)

    judge = Judge(graph, work, shifts)
    verdicts = with_blocked([judge.verdict(service) for service in work.services], marks, graph)
    streets = layers.street_layer(plan, verdicts, zone)
    points = layers.point_layer(plan, verdicts, not_out(plan, marks, graph), zone)
    track_layer = layers.track_layer(shifts, graph, zone)
    routes = summary.route_figures(plan, streets, points, spells_by_route(work, shifts, verdicts), zone)
    timer = Timer(plan, graph, shifts, verdicts)
    speeds = layers.speed_layer(plan, timer.street_speeds())
    rates = timer.rates()
    figures = {
        "format_version": _FORMAT_VERSION,
        **{key: plan.summary[key] for key in ("job", "source", "credit")},
        "units": plan.summary["settings"]["units"],
        "time_zone": zone.key,
        "totals": summary.totals(routes, streets, points) | {"marks": len(marks), "speeds": len(speeds)},
        "routes": routes,
        "tracks": records(track_layer),
        "rates": rates,
        "advice": list(advice(rates, len(speeds))),
        "read": reading.messages,
        "notes": [*reading.notes, *summary.cautions(plan, graph, shifts, routes, zone)],
    }
    return Findings(plan, figures, streets, points, track_layer, layers.mark_layer(marks, zone), speeds)


def _tracks(reading: Reading, graph: StreetGraph, locale: Locale) -> list[Track]:
    """The working days that come among the plan's streets. The vehicles with none are added to the reading's notes."""
    area = shapely.box(*shapely.total_bounds(graph.lines)).buffer(_AREA_MARGIN_M)
    tracks = []
    absent = []
    for fixes in reading.fixes:
        is_kept = is_near(fixes.degrees, locale.middle).all(axis=1)
        time_s = None if fixes.time_s is None else fixes.time_s[is_kept]
        days = working_days(fixes.vehicle, graph.to_metres(fixes.degrees[is_kept]), time_s) if is_kept.any() else []
        days = [day for day in days if shapely.contains_xy(area, day.xy).any()]
        tracks += days
        if not days:
            absent.append(fixes.vehicle)
    if not tracks and not reading.marks:
        longitude, latitude = np.median(np.vstack([fixes.degrees for fixes in reading.fixes]), axis=0)
        raise InputError(
            f"No track moves along the plan's streets. The fixes lie around {latitude:.4f},{longitude:.4f}, and the "
            f"plan around {locale.middle[1]:.4f},{locale.middle[0]:.4f}. Give the plan that these tracks belong to."
        )
    if absent:
        reading.notes.append(f"Left out for standing still, or for keeping outside the plan's area: {listing(absent)}.")
    return tracks


def _on_date(tracks: list[Track], date: datetime.date, zone: ZoneInfo) -> list[Track]:
    dates = [local_date(track.time_s[0], zone) if track.has_clock else date for track in tracks]
    if date not in dates:
        raise InputError(f"--date {date}: no track began then. They began on {listing(map(str, sorted(set(dates))))}.")
    return [track for track, began in zip(tracks, dates, strict=True) if began == date]


def _shifts(plan: Contents, graph: StreetGraph, work: Work, tracks: list[Track], zone: ZoneInfo) -> list[Shift]:
    if not tracks:
        return []
    planned = PlannedPaths(graph, plan.steps)
    drives = [follow(graph, planned, track, work.habits) for track in tracks]
    dates = np.array([str(local_date(track.time_s[0], zone)) if track.has_clock else "" for track in tracks], object)
    return assign(work, drives, is_same_date=dates[:, None] == plan.routes["date"].to_numpy())

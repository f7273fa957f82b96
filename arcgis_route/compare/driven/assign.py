"""Which track drove which route. Names are no guide, so it is told from the streets."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from arcgis_route.base.arrays import Array
from arcgis_route.compare.driven.matching.passes import Drive, Pass
from arcgis_route.compare.driven.work import Service, Work

_SEEN_SHARE = 0.5  # of a segment, for it to count here
_MAIN_SHARE = 0.3  # of a route's work, which makes a track that route's own
_FURTHER_SHARE = 0.6  # likewise, for a track that has a route already
_KEEPS_TO_SHARE = (
    0.6  # of a track's length: where a route has only short ones, those that keep to it so much are its own
)
_LEAST_SHARE = 0.1  # of a route's work; with less, the tracks only happened to pass by
_SAME_DATE_BONUS = 1.5
_PACE_RANGE = (0.02, 3.0)


@dataclass(frozen=True, eq=False)
class Shift:
    """A drive, with the routes that it drove."""

    drive: Drive
    routes: list[str]  # none, if it belongs to no route
    passes_on: dict[int, list[Pass]]  # by segment
    pace: float  # the time that it usually took over a street, as a multiple of the plan's


def assign(work: Work, drives: list[Drive], is_same_date: Array) -> list[Shift]:
    """Give each route its tracks. `is_same_date` marks, by drive and route, where the plan names the drive's date."""
    routes = list(work.by_route)
    passes_on = [_by_segment(drive.passes) for drive in drives]
    seen = [[_seen(work.by_route[route], passes) for route in routes] for passes in passes_on]
    work_m = np.array([max(_length_m(work.by_route[route]), 1) for route in routes])
    shares = np.array([[_length_m(services) for services in of_drive] for of_drive in seen]) / work_m
    scores = shares * np.where(is_same_date, _SAME_DATE_BONUS, 1)

    is_paired = np.zeros(shares.shape, bool)
    is_paired[linear_sum_assignment(np.where(shares >= _MAIN_SHARE, scores, 0), maximize=True)] = True
    is_paired &= shares >= _MAIN_SHARE
    has_main = np.count_nonzero(is_paired, axis=0) > 0
    for at in np.flatnonzero(~is_paired.any(axis=1)).tolist():
        best = int((scores[at] * work_m).argmax())
        is_part = not has_main[best] and _share_on(drives[at], work.paths[routes[best]]) >= _KEEPS_TO_SHARE
        is_paired[at, best] = shares[at, best] >= _MAIN_SHARE or (shares[at, best] > 0 and is_part)
    for route in np.flatnonzero(~is_paired.any(axis=0)):
        best = int(scores[:, route].argmax())
        own_paths = set().union(*(work.paths[routes[own]] for own in np.flatnonzero(is_paired[best])))
        beyond_own = [service for service in seen[best][route] if service.segment not in own_paths]
        is_paired[best, route] = shares[best, route] >= _FURTHER_SHARE and _length_m(beyond_own) >= (
            _MAIN_SHARE * work_m[route]
        )
    is_paired[:, (shares * is_paired).sum(axis=0) < _LEAST_SHARE] = False

    shifts = []
    for at, drive in enumerate(drives):
        own = np.flatnonzero(is_paired[at])
        served = [service for route in own for service in seen[at][route]]
        shifts.append(Shift(drive, [routes[route] for route in own], passes_on[at], _pace(served, passes_on[at])))
    usual_pace = float(np.median([shift.pace for shift in shifts if shift.routes] or [1]))
    return [shift if shift.routes else replace(shift, pace=usual_pace) for shift in shifts]


def _by_segment(passes: list[Pass]) -> dict[int, list[Pass]]:
    grouped = defaultdict(list)
    for each in passes:
        grouped[each.segment].append(each)
    return dict(grouped)


def _seen(services: list[Service], passes_on: dict[int, list[Pass]]) -> list[Service]:
    return [
        service
        for service in services
        if service.segment in passes_on
        and sum(each.length_m for each in passes_on[service.segment]) >= _SEEN_SHARE * service.length_m
    ]


def _length_m(services: list[Service]) -> float:
    return sum(service.length_m for service in services)


def _share_on(drive: Drive, segments: set[int]) -> float:
    on_m = sum(each.length_m for each in drive.passes if each.segment in segments)
    return on_m / max(np.hypot(*np.diff(drive.matched.stays.xy, axis=0).T).sum(), 1)


def _pace(served: list[Service], passes_on: dict[int, list[Pass]]) -> float:
    ratios = [
        max(each.duration_s for each in passes_on[service.segment]) / service.planned_s
        for service in served
        if service.planned_s
    ]
    return float(np.clip(np.median(ratios), *_PACE_RANGE)) if ratios else 1.0

"""Whether each street with work, and each point on it, was driven, was missed, or cannot be told."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import distance
from arcgis_route.compare.driven.assign import Shift
from arcgis_route.compare.driven.matching.passes import Pass
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.unseen import Unseen
from arcgis_route.compare.driven.work import Service, Work

DRIVEN = "driven"
MISSED = "missed"
UNSURE = "unsure"
NO_TRACK = "no track drove this route"

_CELL_M = 5  # a street is judged in cells of about this length
_NOISE_M = 30  # a track seems to go so far into a side street that it only passes, and to stop so far short of an end
_SHORT_CELLS = 3
_MOSTLY = 0.5  # of a street
_BESIDE_SHARE = 0.7
_BRIEF_GAP_S = 120  # a crew that did most of a street is believed to have done the rest in such a gap
_WORKING_SHARE = 0.5  # of its usual time: a crew that takes less over a street has not worked it
_HURRIED_SHARE = 0.25
_HURRIED_FROM_S = 120  # the time over a street with less work says little


class Witness(NamedTuple):
    """A pass, and who made it."""

    shift: Shift
    along: Pass


@dataclass(frozen=True)
class Verdict:
    service: Service
    status: str
    reason: str = ""
    missed_m: float = 0
    witnesses: tuple[Witness, ...] = ()  # the passes that count, the slowest first

    def witness_of(self, along_m: float) -> Witness | None:
        """The pass that served the point at this place, if one did."""

        def short_by_m(witness: Witness) -> float:
            low_m, high_m = witness.along.span_m
            return max(low_m - along_m, along_m - high_m, _NOISE_M)

        nearest = min(self.witnesses, key=short_by_m, default=None)
        return nearest if nearest and (self.status == DRIVEN or short_by_m(nearest) <= _NOISE_M) else None


class Judge:
    def __init__(self, graph: StreetGraph, work: Work, shifts: list[Shift]) -> None:
        self._graph = graph
        self._work = work
        self._unseen = {
            shift: Unseen(graph, shift.drive, work.has_work, work.habits.kerb_m) for shift in shifts if shift.routes
        }
        self._shifts_of = {route: [shift for shift in shifts if route in shift.routes] for route in work.by_route}
        self._witnesses: dict[int, list[Witness]] = defaultdict(list)
        for shift in shifts:
            for each in shift.drive.passes:
                self._witnesses[each.segment].append(Witness(shift, each))
        self._services_on: dict[int, list[Service]] = defaultdict(list)
        for service in work.services:
            self._services_on[service.segment].append(service)

    def verdict(self, service: Service) -> Verdict:
        witnesses = [each for each in self._witnesses[service.segment] if self._counts(each, service)]
        sure = sorted((each for each in witnesses if each.along.is_sure), key=lambda each: -each.along.duration_s)
        rank = self._rank(service)
        is_covered = self._passes_over(service, sure) > rank
        verdict = Verdict(service, DRIVEN, witnesses=tuple(sure[rank:] or sure))
        if is_covered.mean() >= _MOSTLY and (~is_covered).mean() * service.length_m <= _NOISE_M:
            return replace(verdict, reason="passed without slowing down") if _is_hurried(verdict) else verdict
        if is_covered.mean() * service.length_m <= _NOISE_M:
            verdict = replace(verdict, witnesses=())
        elif len(service.point_rows) and self._reaches_all_points(service, is_covered):
            return replace(verdict, reason="driven as far as its points")
        if not self._shifts_of[service.route]:
            return Verdict(service, UNSURE, NO_TRACK)
        if (self._passes_over(service, witnesses) > rank).all():
            return replace(verdict, status=UNSURE, reason="between two fixes there is another way as well")
        if rank and not self._work.drives and (self._passes_over(service, sure) > 0).mean() >= _BESIDE_SHARE:
            return Verdict(service, UNSURE, "one pass, where the plan has one for each kerb")  # a reader may zigzag
        return self._judge_unseen(verdict, is_covered)

    def _counts(self, witness: Witness, service: Service) -> bool:
        """The route's own crew counts at any speed. Another must have come for it, and have taken the time."""
        if self._needs_own_direction(service) and witness.along.is_forward != service.is_forward:
            return False
        shift = witness.shift
        if service.route in shift.routes:
            return True
        if any(other.route in shift.routes for other in self._services_on[service.segment]):
            return False
        share = witness.along.length_m / max(service.length_m, _CELL_M)
        return share >= _MOSTLY and witness.along.duration_s >= _WORKING_SHARE * shift.pace * service.planned_s * share

    def _needs_own_direction(self, service: Service) -> bool:
        return self._work.drives and service.side != "both"

    def _rank(self, service: Service) -> int:
        """How many earlier services of its route need a pass of the same kind, as the kerbs of a one-way street do."""
        return sum(
            other.route == service.route
            and other.step < service.step
            and (other.is_forward == service.is_forward or not self._needs_own_direction(service))
            for other in self._services_on[service.segment]
        )

    def _cells_m(self, service: Service) -> Array:
        """The middle of each cell."""
        length_m = self._graph.length_m[service.segment]
        count = ceil(length_m / _CELL_M)
        return (np.arange(count) + 0.5) * length_m / count

    def _passes_over(self, service: Service, witnesses: list[Witness]) -> Array:
        cells_m = self._cells_m(service)
        spans_m = np.array([each.along.span_m for each in witnesses]).reshape(-1, 2)
        return ((spans_m[:, :1] <= cells_m) & (cells_m <= spans_m[:, 1:])).sum(axis=0)

    def _reaches_all_points(self, service: Service, is_covered: Array) -> bool:
        apart_m = np.abs(service.points_along_m[:, None] - self._cells_m(service)[is_covered])
        return bool(apart_m.min(axis=1).max() <= _NOISE_M / 2)

    def _judge_unseen(self, verdict: Verdict, is_covered: Array) -> Verdict:
        """For a street of which the passes leave a part, or all."""
        service = verdict.service
        cells_m = self._cells_m(service)[~is_covered]
        for shift in self._shifts_of[service.route]:
            if not self._other_passes(service) and (beside := self._beside(shift, service, cells_m)):
                if self._work.drives:
                    return replace(verdict, status=UNSURE, reason="the track runs beside it")
                return replace(verdict, witnesses=(*verdict.witnesses, beside))
            if gap_s := self._gap_s(shift, service, is_covered):
                if verdict.witnesses and is_covered.mean() >= _MOSTLY and gap_s <= _BRIEF_GAP_S:
                    return verdict
                return replace(verdict, status=UNSURE, reason=f"there was time for it in {gap_s:,.0f} s with no fix")

        missed_m = (~is_covered).mean() * service.length_m
        if verdict.witnesses:
            return replace(verdict, status=MISSED, missed_m=missed_m, reason=f"{distance(missed_m)} of it is left")
        return self._wholly_missed(service)

    def _other_passes(self, service: Service) -> list[Witness]:
        """The passes along most of a street that is not covered: they do not count for it."""
        return [each for each in self._witnesses[service.segment] if each.along.length_m > _MOSTLY * service.length_m]

    def _beside(self, shift: Shift, service: Service, cells_m: Array) -> Witness | None:
        spots = shapely.line_interpolate_point(self._graph.lines[service.segment], cells_m)
        times_s = self._unseen[shift].times_beside(spots)
        is_beside = ~np.isnan(times_s)
        if is_beside.mean() < _BESIDE_SHARE:
            return None
        order = np.argsort(times_s[is_beside], kind="stable")
        along = Pass(service.segment, cells_m[is_beside][order].tolist(), times_s[is_beside][order].tolist(), True)
        return Witness(shift, along)

    def _gap_s(self, shift: Shift, service: Service, is_covered: Array) -> float:
        """The gap between fixes that would explain the longest stretch without a pass, or 0 if there is none."""
        cells_m = self._cells_m(service)
        runs = np.flatnonzero(np.diff(np.concatenate([[True], is_covered, [True]]))).reshape(-1, 2)
        first, end = runs[np.diff(runs).argmax()]
        if is_covered.sum() >= _SHORT_CELLS and end - first > _SHORT_CELLS:
            # A crew that has come so far may turn round a little short of the end.
            first += _SHORT_CELLS if first == 0 else 0
            end -= _SHORT_CELLS if end == len(cells_m) else 0
        usual_s = shift.pace * (service.moving_s + service.at_points_s)
        work_s = _WORKING_SHARE * usual_s * (end - first) / len(cells_m)
        return self._unseen[shift].gap_that_allows(service.segment, cells_m[first], cells_m[end - 1], work_s)

    def _wholly_missed(self, service: Service) -> Verdict:
        others = self._other_passes(service)
        missed = Verdict(service, MISSED, "no track goes along it", missed_m=service.length_m)
        if not others:
            return missed
        if all(service.route not in each.shift.routes for each in others):
            return replace(missed, reason=f"{others[0].shift.drive.track.vehicle} only passed through")
        kerbs = [other for other in self._services_on[service.segment] if other.route == service.route]
        if self._work.drives and len(kerbs) > 1:
            return replace(missed, reason="only the other kerb had a pass")
        return Verdict(service, UNSURE, "driven only in the other direction") if self._work.drives else missed


def _is_hurried(verdict: Verdict) -> bool:
    shift = verdict.witnesses[0].shift
    usual_s = shift.pace * verdict.service.planned_s
    spent_s = sum(each.along.duration_s for each in verdict.witnesses)
    return shift.drive.track.has_clock and usual_s >= _HURRIED_FROM_S and spent_s < _HURRIED_SHARE * usual_s

"""When each route was really driven, and how far that was."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from arcgis_route.compare.driven.assign import Shift
from arcgis_route.compare.driven.matching.passes import Pass
from arcgis_route.compare.driven.verdicts import Verdict
from arcgis_route.compare.driven.work import Work

_TO_AND_FRO_NOISES = 4


class Spell(NamedTuple):
    """The part of a shift that went to one route."""

    shift: Shift
    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def length_m(self) -> float:
        """Without the few metres to and fro that noise adds at each halt."""
        drive = self.shift.drive
        passes = [each for each in drive.passes if self.start_s <= each.time_s[0] < self.end_s]
        kept: list[Pass] = []
        for each in passes:
            undoes = bool(kept) and kept[-1].segment == each.segment and kept[-1].is_forward != each.is_forward
            if undoes and max(each.length_m, kept[-1].length_m) < _TO_AND_FRO_NOISES * drive.matched.noise_m:
                kept.pop()
            else:
                kept.append(each)
        return sum(each.length_m for each in kept)


def spells_by_route(work: Work, shifts: list[Shift], verdicts: list[Verdict]) -> dict[str, list[Spell]]:
    """Where a phone and a tracker recorded the same hours, only the longer counts."""
    worked_s: dict[tuple[Shift, str], list[float]] = {}
    for verdict in verdicts:
        for witness in verdict.witnesses[:1]:
            worked_s.setdefault((witness.shift, verdict.service.route), []).append(witness.along.time_s[0])
    spells: dict[str, list[Spell]] = {route: [] for route in work.by_route}
    for shift in shifts:
        times_s = {route: worked_s[shift, route] for route in shift.routes if (shift, route) in worked_s}
        for route, spell in _spells(work, shift, times_s).items():
            spells[route].append(spell)
    return {route: _apart(own) for route, own in spells.items()}


def _spells(work: Work, shift: Shift, worked_s: dict[str, list[float]]) -> dict[str, Spell]:
    """From the first pass on a planned street to the last. Two routes part half-way between their work."""
    if not worked_s:
        return {}
    routes = sorted(worked_s, key=lambda route: float(np.median(worked_s[route])))
    planned = [each for each in shift.drive.passes if any(each.segment in work.paths[route] for route in routes)]
    planned = planned or shift.drive.passes
    changes_s = [
        float(np.quantile(worked_s[before], 0.95) + np.quantile(worked_s[after], 0.05)) / 2
        for before, after in pairwise(routes)
    ]
    bounds_s = sorted([planned[0].time_s[0], *changes_s, planned[-1].time_s[-1]])
    return {route: Spell(shift, *span) for route, span in zip(routes, pairwise(bounds_s), strict=True)}


def _apart(spells: list[Spell]) -> list[Spell]:
    kept: list[Spell] = []
    for spell in sorted(spells, key=lambda spell: (not spell.shift.drive.track.has_clock, -spell.duration_s)):
        if kept and not spell.shift.drive.track.has_clock:
            continue
        overlap_s = sum(max(min(spell.end_s, other.end_s) - max(spell.start_s, other.start_s), 0) for other in kept)
        if overlap_s <= spell.duration_s / 2:
            kept.append(spell)
    return sorted(kept, key=lambda spell: spell.start_s)

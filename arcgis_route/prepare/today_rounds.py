"""The round that serves each row of the work today."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.demand.owners import work_owners
from arcgis_route.prepare.drawn_work import sectors_of_work
from arcgis_route.prepare.today_days import todays_days
from arcgis_route.prepare.workload import Workload

_OTHER_DAYS_SHARE = 0.03  # of the points: if more are off their round's main day, that is no slip


class Rounds(NamedTuple):
    """The name of today's round, or "" where there is none."""

    of_rows: Array
    of_points: Array
    is_as_given: bool  # whether `of_points` is the points' own column, cell for cell
    notes: list[str]


def todays_rounds(workload: Workload) -> Rounds:
    present = workload.spec.scope.today
    source = present.rounds
    assert source
    work = workload.work
    if source.drawn:
        sectors, notes = sectors_of_work(workload, source.drawn)
        of_rows = np.array(source.drawn.names, object)[sectors]
        return Rounds(of_rows, np.append(of_rows, "")[work.row_of_point], False, notes)
    if source.cells is None:
        of_rows = source.of_segments(workload.network)[work.segment]
        rounds = Rounds(of_rows, np.append(of_rows, "")[work.row_of_point], False, [])
    else:
        rounds = Rounds(work_owners(work, source.cells), source.cells, True, [])
    return _parted_by_day(workload, rounds) if present.days else rounds


def _parted_by_day(workload: Workload, rounds: Rounds) -> Rounds:
    """Where a town has a route 1 on each day, the day becomes a part of the name."""
    days = todays_days(workload).spelt
    has_both = (rounds.of_points != "") & (days != "")
    counts = pd.crosstab(rounds.of_points[has_both], days[has_both])
    if not has_both.any() or counts.max(axis=1).sum() >= (1 - _OTHER_DAYS_SHARE) * has_both.sum():
        return rounds
    of_points = np.where(has_both, rounds.of_points + " " + days, "")
    note = f"Today's rounds have points on several days, so each day's part is a round, as in {of_points[has_both][0]}."
    return Rounds(work_owners(workload.work, of_points), of_points, False, [note])

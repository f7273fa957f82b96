"""The work that a user means by some segments or points."""

from collections.abc import Iterable
from numbers import Integral
from typing import TypeAlias

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted, listing
from arcgis_route.demand.attach import BOTH, LEFT, RIGHT
from arcgis_route.demand.work import NO_ROW
from arcgis_route.editing.ground import NO_TASK, Ground
from arcgis_route.editing.state import State

Segments: TypeAlias = str | Iterable[str]
Points: TypeAlias = int | Iterable[int]

_SIDES = {"left": LEFT, "right": RIGHT}


def selected_tasks(
    state: State, segments: Segments, points: Points = (), side: str | None = None, only_from: str | None = None
) -> Array:
    """The tasks, in order of their numbers. Streets with no work are passed over, but there must be some."""
    ground = state.ground
    work = ground.workload.work
    is_chosen = np.isin(work.segment, segment_numbers(ground, segments))
    if side is not None:
        if side not in _SIDES:
            raise InputError(f'There is no side "{side}". Give "left" or "right", as the street is drawn, or none.')
        is_chosen &= np.isin(work.side, (_SIDES[side], BOTH))
    rows = work.row_of_point[_point_numbers(ground, points)]
    is_chosen[rows[rows != NO_ROW]] = True

    tasks = ground.task_of_row[is_chosen]
    tasks = np.sort(tasks[tasks != NO_TASK])
    if not len(tasks):
        raise InputError("None of that has work within reach. Choose streets or points that a route can serve.")
    if only_from is not None:
        tasks = np.intersect1d(tasks, state.named(only_from).tasks)
        if not len(tasks):
            raise InputError(f"{only_from} serves none of that. Choose streets or points on it.")
    return tasks


def segment_numbers(ground: Ground, segments: Segments) -> list[int]:
    """The network's segments with these ids, each once and in the order given."""
    given = segments if isinstance(segments, Iterable) and not isinstance(segments, str) else [segments]
    ids = list(dict.fromkeys(map(str, given)))
    unknown = [name for name in ids if name not in ground.segment_of_id]
    if unknown:
        raise InputError(
            f"The plan has no segment {listing(unknown, 5)}. Give ids from the column `segment` of its steps; "
            "a correction that cuts a street gives the pieces new ones."
        )
    return [ground.segment_of_id[name] for name in ids]


def _point_numbers(ground: Ground, points: Points) -> list[int]:
    count = len(ground.workload.work.row_of_point)
    given = list(points) if isinstance(points, Iterable) and not isinstance(points, str) else [points]
    for point in given:
        if not isinstance(point, Integral) or isinstance(point, bool) or not 0 <= int(point) < count:
            raise InputError(
                f"There is no point {listing([repr(point)])}. The plan has {counted(count, 'point')}: "
                "give their row numbers in its table of points, from 0."
            )
    return [int(point) for point in given]

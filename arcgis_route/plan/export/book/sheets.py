"""Cut a route into sheets. Each has a stretch of the route, so a crew turns the pages in order and never goes back."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.directions.cues import Cue
from arcgis_route.plan.export.book.ground import Box

MOST_LINES = 20  # of directions on a sheet

_SMALLEST_SCALE = 7500  # at which work is shown. Travel alone may be shown smaller


class Entry(NamedTuple):
    """A cue, or as much of a long one as fits a sheet. It covers the steps `first` to `end` - 1."""

    number: int  # of the cue, from 1
    cue: Cue
    first: int
    end: int

    @property
    def is_continued(self) -> bool:
        return self.first > self.cue.first


def cut_into_sheets(cues: Sequence[Cue], line_counts: Sequence[int], steps_m: Array, box: Box) -> list[list[Entry]]:
    """Fill each sheet until its list is full, or its work would be drawn too small.

    Args:
        cues: A route's.
        line_counts: How many lines of the list each cue takes.
        steps_m: The lines of the route's steps, in metres.
        box: The smallest that a sheet's map can be.
    """
    bounds = shapely.bounds(steps_m)

    def fits(first: int, end: int) -> bool:
        extent = np.append(bounds[first:end, :2].min(axis=0), bounds[first:end, 2:].max(axis=0))
        return box.scale_for(extent) <= _SMALLEST_SCALE

    def parts(number: int, cue: Cue) -> Iterator[Entry]:
        first = cue.first
        if cue.side and not cue.is_stop:
            for step in range(cue.first + 1, cue.end):
                if not fits(first, step + 1):
                    yield Entry(number, cue, first, step)
                    first = step
        yield Entry(number, cue, first, cue.end)

    def has_room(sheet: list[Entry], entry: Entry) -> bool:
        lines = sum(line_counts[each.number - 1] for each in sheet)
        if entry.cue.is_stop:  # it takes no room on the map, and a sheet of its own would have nothing to show
            return True
        if lines + line_counts[entry.number - 1] > MOST_LINES:
            return False
        has_work = any(each.cue.side for each in (*sheet, entry))
        return not has_work or sheet[0].first == entry.first or fits(sheet[0].first, entry.end)

    sheets: list[list[Entry]] = []
    for number, cue in enumerate(cues, 1):
        for entry in parts(number, cue):
            if sheets and has_room(sheets[-1], entry):
                sheets[-1].append(entry)
            else:
                sheets.append([entry])
    return sheets

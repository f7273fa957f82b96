"""The hours that routes must keep. Times are counted from any one moment, which is the same for all routes."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array

# A period in which the service of a task may begin.
WINDOW = np.dtype([("task", "i8"), ("earliest", "i8"), ("latest", "i8")])

Periods = tuple[tuple[int, int], ...]  # the earliest and the latest time of each, in order. With none, any time will do


class Break(NamedTuple):
    """A rest on one drive. A route that is home by `latest`, or sets out after it, needs none."""

    duration: int
    earliest: int  # start
    latest: int


@dataclass(frozen=True, eq=False)
class Clock:
    """When work may be done. The hours of dumps and depots are in `Dumps` and `Vehicle`, and need a clock too.

    Attributes:
        windows: An array of WINDOW, sorted by task and then by time. A task may have several, which must not overlap.
            A task with none may be served at any time.
        rest: The break that each route takes.
        wait_cost: What each unit of waiting adds to a route's cost.
        may_start_late: Whether a vehicle may leave after its depot opens, to wait less on the way.
    """

    windows: Array = field(default_factory=lambda: np.zeros(0, WINDOW))
    rest: Break | None = None
    wait_cost: float = 0
    may_start_late: bool = False

    @cached_property
    def periods(self) -> dict[int, Periods]:
        """The windows of each task that has any."""
        periods: dict[int, Periods] = {}
        for task, earliest, latest in self.windows.tolist():
            periods[task] = (*periods.get(task, ()), (earliest, latest))
        return periods

    def only(self, tasks: Array) -> "Clock":
        """The clock of a problem that has only these tasks, which must be sorted."""
        windows = self.windows[np.isin(self.windows["task"], tasks)]
        windows["task"] = np.searchsorted(tasks, windows["task"])
        return replace(self, windows=windows)

    def waiving(self, tasks: Array) -> "Clock":
        """A clock by which these tasks may be served at any time."""
        return replace(self, windows=self.windows[~np.isin(self.windows["task"], tasks)])

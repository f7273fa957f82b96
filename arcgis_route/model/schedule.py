"""Routes on the days of a calendar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.solution import Solution


@dataclass(frozen=True)
class Schedule(Solution):
    """A task may be served on several days, or on none. Routes are sorted by day, and then by crew."""

    days: tuple[int, ...] = ()  # of each route
    crews: tuple[int, ...] = ()
    crews_needed: int | None = None  # with so many a search found no lateness, other than from days off

    @property
    def calendar(self) -> Calendar:
        assert self.problem.calendar
        return self.problem.calendar

    @cached_property
    def late(self) -> Array:
        modes = np.concatenate([np.zeros(0, np.int64), *(route.modes for route in self.routes)])
        days = np.repeat(np.array(self.days, np.int64), [len(route.modes) for route in self.routes])
        return self.calendar.late_days(self.problem.modes["task"][modes], days)

    @property
    def avoidable_late(self) -> int:
        return int((self.late - self.calendar.least_late())[self.calendar.penalties > 0].sum())

    @property
    def cost(self) -> int:
        return sum(route.cost for route in self.routes) + int(self.late @ self.calendar.penalties)

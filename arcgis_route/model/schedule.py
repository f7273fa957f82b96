"""Routes on the days of a calendar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.solution import Solution


@dataclass(frozen=True)
class Schedule(Solution):
    """The answer to a problem with a calendar. A task may be served on several days, or on none.

    Routes are sorted by day, and then by crew.

    Attributes:
        days: For each route, the day on which it is worked.
        crews: For each route, the crew that works it.
        crews_needed: A number of crews with which a search found no lateness other than from days off, if one did.
    """

    days: tuple[int, ...] = ()
    crews: tuple[int, ...] = ()
    crews_needed: int | None = None

    @property
    def calendar(self) -> Calendar:
        assert self.problem.calendar
        return self.problem.calendar

    @cached_property
    def late(self) -> Array:
        """How many days late each task is in one cycle."""
        no_modes = np.zeros(0, np.int64)  # there may be no routes
        modes = np.concatenate([no_modes, *(route.modes for route in self.routes)])
        days = np.repeat(np.array(self.days, np.int64), [len(route.modes) for route in self.routes])
        return self.calendar.late_days(self.problem.modes["task"][modes], days)

    @property
    def avoidable_late(self) -> int:
        """The days late that the days off do not explain, summed over the tasks whose lateness has a penalty."""
        avoidable = self.late - self.calendar.least_late()
        return int(avoidable[self.calendar.penalties > 0].sum())

    @property
    def cost(self) -> int:
        """The routes' costs, and the penalties for being late."""
        return sum(route.cost for route in self.routes) + int(self.late @ self.calendar.penalties)

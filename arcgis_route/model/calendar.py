"""A cycle of days, and how long each task may wait."""

from dataclasses import dataclass

import numpy as np

from arcgis_route.base.arrays import Array


@dataclass(frozen=True, eq=False)
class Calendar:
    """The days on which tasks are served again and again. They count from 0, and after the last comes day 0 again.

    A task is a day late for each run of `every` days, round the cycle, that has no visit.

    Attributes:
        horizon: The number of days in the cycle.
        working: The days on which crews go out, in order.
        crews: How many routes there may be on one day.
        every: For each task, the most days from one visit to the next. It is at most the horizon.
        penalties: For each task, the cost of a day late.
    """

    horizon: int
    working: Array
    crews: int
    every: Array
    penalties: Array

    def late_days(self, tasks: Array, days: Array) -> Array:
        """How many days late each task is, given the task and the day of every visit, in any order."""
        task_count = len(self.every)
        visits = np.unique(tasks.astype(np.int64) * self.horizon + days)  # sorted by task, and then by day
        tasks, days = np.divmod(visits, self.horizon)

        # After a task's last visit comes its first, in the next cycle.
        is_first = np.diff(tasks, prepend=-1) != 0
        is_last = np.diff(tasks, append=-1) != 0
        next_days = np.roll(days, -1)
        next_days[is_last] = days[is_first] + self.horizon

        overdue = (next_days - days - self.every[tasks]).clip(0)
        late = np.bincount(tasks, overdue, task_count).astype(np.int64)
        is_visited = np.bincount(tasks, minlength=task_count) > 0
        return np.where(is_visited, late, self.horizon)

    def least_late(self) -> Array:
        """How many days late each task is if it is served on every working day. The days off alone cause that."""
        gaps = np.diff(self.working, append=self.working[0] + self.horizon)
        periods, period_of_task = np.unique(self.every, return_inverse=True)
        late_by_period = (gaps - periods[:, None]).clip(0).sum(axis=1)
        return late_by_period[period_of_task]

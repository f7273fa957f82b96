"""A cycle of days, and how long each task may wait."""

from dataclasses import dataclass

import numpy as np

from arcgis_route.base.arrays import Array


@dataclass(frozen=True, eq=False)
class Calendar:
    """Days count from 0. A task is a day late for each run of `every` days, round the cycle, that has no visit."""

    horizon: int
    working: Array  # the days on which crews go out
    crews: int
    every: Array  # for each task, at most the horizon
    penalties: Array  # for each task, the cost of a day late

    def late_days(self, tasks: Array, days: Array) -> Array:
        """For each task, given all the visits."""
        tasks, days = np.divmod(np.unique(tasks.astype(np.int64) * self.horizon + days), self.horizon)
        following = np.roll(days, -1)
        is_last = np.diff(tasks, append=-1) != 0
        following[is_last] = days[np.diff(tasks, prepend=-1) != 0] + self.horizon
        late = np.bincount(tasks, (following - days - self.every[tasks]).clip(0), len(self.every)).astype(np.int64)
        return np.where(np.bincount(tasks, minlength=len(self.every)), late, self.horizon)

    def least_late(self) -> Array:
        """What the days off alone cause."""
        gaps = np.diff(self.working, append=self.working[0] + self.horizon)
        periods, kind = np.unique(self.every, return_inverse=True)
        return (gaps - periods[:, None]).clip(0).sum(axis=1)[kind]

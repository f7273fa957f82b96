"""Choose each unit's day: as even as the limit on day changes allows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.territories.days.layout import Layout
from arcgis_route.solvers.territories.days.leveller import Bounds, Leveller
from arcgis_route.solvers.territories.days.start import as_today, joined_up, with_new_days

# How a day's mean route may differ from the mean of all.
SHORTEST_DAY = 0.95
_LONGEST_DAY = 1.035  # which leaves its routes room to differ
_LONGEST_DAY_OF_ONE_ROUTE = 1.04
_MARGIN = 0.01  # of a short day, for the error of the estimates

_FULLEST = 0.985  # of the shift and of the trucks
_DISTRICT = 0.5  # of a route: a part of a day that is this large is not joined to its neighbours
_STARTS = 3
_STARTS_WITH_NEW_DAYS = 6
_BISECTIONS = 6
_SHORT_DAYS_SLACK = 2  # where letters are short, short days are given up on this much faster than long ones


class Choice(NamedTuple):
    days: Array  # for each unit
    needed: int | None  # the households that even, connected days would move, if that is over the limit


@dataclass
class Chooser:
    """Chooses days by one set of estimates."""

    layout: Layout
    times: Array  # for each unit
    routes: Array  # how many each day has
    capacities: Array  # the load that each day's trucks can take
    random: np.random.Generator

    def __post_init__(self) -> None:
        self._leveller = Leveller(self.layout, self.times, self.routes, self.random)
        self._mean_route = self.times.sum() / self.routes.sum()

    def first(self, budget: Budget) -> Choice:
        """Set out from today's days."""
        layout = self.layout
        today = as_today(layout)
        joined = joined_up(layout, today, self.times, _DISTRICT * self._mean_route)
        starts = _STARTS if len(np.unique(today)) == layout.day_count else _STARTS_WITH_NEW_DAYS
        found = []
        for _ in range(starts):
            found.append(self._levelled(self._planted(joined), 0, budget))
            if budget.seconds_left == 0:
                break
        even = min(found, key=lambda days: (self._slack(days), layout.moved(days)))
        if self._is_allowed(even):
            return Choice(even, None)
        # Joining the strays up is given up before balance is.
        return Choice(self._nearest(self._planted(today), budget), layout.moved(even))

    def adjusted(self, earlier: Choice, budget: Budget) -> Choice:
        """Correct days that were chosen by worse estimates."""
        even = self._levelled(earlier.days, 0, budget, is_adjusting=True)
        if self._is_allowed(even):
            return Choice(even, None)
        nearest = self._nearest(earlier.days, budget, is_adjusting=True)
        return Choice(nearest, max(self.layout.moved(even), earlier.needed or 0))

    def _nearest(self, start: Array, budget: Budget, is_adjusting: bool = False) -> Array:
        """Bisect for the narrowest bounds that the limit can pay for."""
        best = start
        too_little = 0.0
        enough = self._slack(start)
        for step in range(_BISECTIONS + 1):
            slack = (too_little + enough) / 2 if step else 0
            days = self._levelled(start, slack, budget, is_adjusting)
            if not self._is_allowed(days):
                too_little = slack
                continue
            enough = slack
            best = min(best, days, key=self._slack)
            if not slack:
                break
        return best

    def _planted(self, days: Array) -> Array:
        return with_new_days(self.layout, days, self.times, self.random)

    def _is_allowed(self, days: Array) -> bool:
        limit = self.layout.service.limit
        return limit is None or self.layout.moved(days) <= limit

    def _levelled(self, start: Array, slack: float, budget: Budget, is_adjusting: bool = False) -> Array:
        return self._leveller.levelled(start, self._bounds(slack), budget, is_adjusting)

    def _bounds(self, slack: float) -> Bounds:
        """With a `slack` above 0 the days may be that much less even. The shift and the trucks do not give."""
        longest = np.where(self.routes > 1, _LONGEST_DAY, _LONGEST_DAY_OF_ONE_ROUTE) + slack
        shortest = SHORTEST_DAY + _MARGIN - _SHORT_DAYS_SLACK * slack
        shift = max(_FULLEST * self.layout.problem.fleet.shift, self._mean_route)
        return Bounds(
            least_time=self.routes * self._mean_route * shortest,
            most_time=self.routes * np.minimum(self._mean_route * longest, shift),
            most_load=_FULLEST * self.capacities,
        )

    def _slack(self, days: Array) -> float:
        """The least slack with which the days' times are within their bounds."""
        bounds = self._bounds(0)
        times = np.bincount(days, self.times, self.layout.day_count)
        outside = np.maximum(times - bounds.most_time, (bounds.least_time - times) / _SHORT_DAYS_SLACK)
        return round(max(float((outside / self.routes).max() / self._mean_route), 0), 4)

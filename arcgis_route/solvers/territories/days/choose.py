"""Choose each unit's day: as even as the limit on day changes allows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.territories.days.layout import Layout
from arcgis_route.solvers.territories.days.leveller import Bounds, Leveller, Manner
from arcgis_route.solvers.territories.days.start import DISTRICT, as_today, joined_up, with_new_days

# How a day's mean route may differ from the mean of all.
SHORTEST_DAY = 0.95
_LONGEST_DAY = 1.035  # which leaves its routes room to differ
_LEAST_LONGEST_DAY = 1.01  # however much they differ
_LONGEST_ROUTE = 1.044
_MARGIN = 0.01  # of a short day, for the error of the estimates

_FULLEST = 0.985  # of the shift and of the trucks
# Tried in turn: the parts of a day with less than this share of a route's work are joined up.
_DISTRICTS = (DISTRICT, DISTRICT / 5, 0)
_WORTH_JOINING = 0.06  # of the households: for so few letters, districts of up to a whole route are joined up too
_FRUGAL = 0.35
_TIDINESS = (1, 0.6, _FRUGAL)
_TRIES = 4
_TRIES_WITH_NEW_DAYS = 6
_HOPELESS = 1.2  # times the limit
_BISECTIONS = 4
_FINEST_SLACK = 0.003
_SHORT_DAYS_SLACK = 4  # where letters are short, short days are given up on this much faster than long ones


class Choice(NamedTuple):
    days: Array  # for each unit
    tidiness: float  # that the limit could pay for
    needed: int | None  # the households that even days would move, if that is over the limit


@dataclass
class Chooser:
    """Chooses days by one set of estimates."""

    layout: Layout
    times: Array  # for each unit
    routes: Array  # how many each day has
    capacities: Array  # the load that each day's trucks can take
    random: np.random.Generator
    spreads: Array | float = 1  # each day's longest route over its mean one, once that is known

    def __post_init__(self) -> None:
        self._leveller = Leveller(self.layout, self.times, self.routes, self.random)
        self._mean_route = self.times.sum() / self.routes.sum()

    def first(self, budget: Budget) -> Choice:
        """Set out from today's days. Where letters are short, tidy borders go first, then joining up, then balance."""
        layout = self.layout
        today = as_today(layout)
        starts = [joined_up(layout, today, self.times, share * self._mean_route) for share in _DISTRICTS]
        whole = joined_up(layout, today, self.times, self._mean_route)
        if layout.moved(whole) - layout.moved(today) <= _WORTH_JOINING * layout.households.sum():
            starts.insert(0, whole)
        starts = list({start.tobytes(): start for start in starts}.values())
        # What would do is worked out even if no start is within the limit.
        starts = [start for start in starts if self._is_allowed(start)] or [today]
        needs = []
        for start in starts:
            for tidiness in _TIDINESS if start is starts[0] else (_FRUGAL,):
                even = self._best_of_several(start, tidiness, budget)
                if self._is_allowed(even):
                    return Choice(even, tidiness, None)
                needs.append(layout.moved(even))
        nearest = self._nearest(self._planted(starts[-1]), Manner(_FRUGAL), budget)
        if self._slack(nearest) < _FINEST_SLACK:
            return Choice(nearest, _FRUGAL, None)
        beyond = self._levelled(nearest, 0, Manner(_FRUGAL, is_adjusting=True), budget)
        if self._is_allowed(beyond):
            return Choice(beyond, _FRUGAL, None)
        return Choice(nearest, _FRUGAL, min(*needs, layout.moved(beyond)))

    def adjusted(self, earlier: Choice, budget: Budget) -> Choice:
        """Correct days that were chosen by worse estimates."""
        for tidiness in dict.fromkeys((earlier.tidiness, _FRUGAL)):
            manner = Manner(tidiness, is_adjusting=True)
            even = self._levelled(earlier.days, 0, manner, budget)
            if self._is_allowed(even):
                return Choice(even, tidiness, None)
        needed = max(self.layout.moved(even), earlier.needed or 0)
        return Choice(self._nearest(earlier.days, manner, budget), _FRUGAL, needed)

    def _best_of_several(self, start: Array, tidiness: float, budget: Budget) -> Array:
        has_new_days = len(np.unique(start)) < self.layout.day_count
        found = []
        for attempt in range(_TRIES_WITH_NEW_DAYS if has_new_days else _TRIES):
            # Where streets branch like a tree, a hot search moves whole branches that it cannot bring back.
            manner = Manner(tidiness, is_adjusting=attempt % 2 == 0)
            found.append(self._levelled(self._planted(start), 0, manner, budget))
            limit = self.layout.service.limit
            is_hopeless = limit is not None and min(map(self.layout.moved, found)) > _HOPELESS * limit
            if budget.seconds_left == 0 or (is_hopeless and not has_new_days):
                break
        return min(found, key=lambda days: (self._slack(days) // _FINEST_SLACK, self.layout.moved(days)))

    def _nearest(self, start: Array, manner: Manner, budget: Budget) -> Array:
        """Bisect for the narrowest bounds that the limit can pay for, and spend the rest of it on narrower ones."""
        limit = self.layout.service.limit
        assert limit is not None
        best = start
        too_little = 0.0
        enough = self._slack(start)
        for _ in range(_BISECTIONS):
            if not limit or enough - too_little < _FINEST_SLACK:
                break
            slack = (too_little + enough) / 2
            days = self._levelled(start, slack, manner, budget)
            if self._is_allowed(days):
                enough = slack
                best = min(best, days, key=self._slack)
            else:
                too_little = slack
        topped_up = self._levelled(best, too_little / 2, manner._replace(is_adjusting=True, limit=limit), budget)
        return topped_up if self._slack(topped_up) <= self._slack(best) + _FINEST_SLACK else best

    def _planted(self, days: Array) -> Array:
        return with_new_days(self.layout, days, self.times, self.random)

    def _is_allowed(self, days: Array) -> bool:
        limit = self.layout.service.limit
        return limit is None or self.layout.moved(days) <= limit

    def _levelled(self, start: Array, slack: float, manner: Manner, budget: Budget) -> Array:
        return self._leveller.levelled(start, self._bounds(slack), manner, budget)

    def _bounds(self, slack: float) -> Bounds:
        """With a `slack` above 0 the days may be that much less even. The shift and the trucks do not give."""
        usual = np.where(self.routes > 1, _LONGEST_DAY, _LONGEST_ROUTE)
        longest = np.clip(_LONGEST_ROUTE / self.spreads, _LEAST_LONGEST_DAY, usual) + slack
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

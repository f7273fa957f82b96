"""Find days of even work that move few households, by estimates and with no routes."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.territories.days import kernel
from arcgis_route.solvers.territories.days.kernel import LEAST_TIME, LOAD, MOST_LOAD, MOST_TIME, TIME
from arcgis_route.solvers.territories.days.layout import Layout
from arcgis_route.solvers.territories.days.start import DISTRICT, strays

# In households, where a household's share of the work counts as one too. The first three go by the tidiness.
_BORDER = 0.25  # of a mean unit's households, for each pair of neighbours that are newly on different days
_STREET_SHARE = 0.5  # of that; the rest is for neighbours over land, so that no day has an island in another
_REMOTENESS = 0.7  # for moving work to a day whose area is a whole radius away
_NEAR_SHARE = 0.2  # of that goes by the distance, and the rest by its square
_INERTIA = 0.05  # for undoing an earlier choice, which upsets the routes

_EPOCHS = 50
_TRIES_PER_LINK = 12  # in an epoch
_FEWEST_TRIES_PER_LINK = 2
_MOST_MOVES = 8000  # in an epoch; long borders get fewer tries for each link
_FIRST_HEAT = 0.6  # of a mean unit's households
_FIRST_HEAT_TO_ADJUST = 0.15
_LAST_HEAT = 0.03
# How far a day must be outside its aims, as a share of its work, for a move to be worth its letters.
_FIRST_GIVE = 0.05
_LAST_GIVE = 0.01
_AIM_RATE = 0.5


class Bounds(NamedTuple):
    """For each day, in the problem's units."""

    least_time: Array
    most_time: Array
    most_load: Array


class Manner(NamedTuple):
    tidiness: float  # 1 keeps the days' borders short, and less saves letters
    is_adjusting: bool = False  # whether to stay near the start
    limit: float = np.inf  # no move takes the households that change day above this


class Leveller:
    """Anneals the days of a layout, for given estimates of the units' times."""

    def __init__(self, layout: Layout, times: Array, routes: Array, random: np.random.Generator) -> None:
        """`times` has an entry for each unit, and `routes` the number of routes on each day."""
        self._layout = layout
        self._routes = routes
        self._random = random
        households = layout.households.sum()
        amounts = np.column_stack([times, layout.sums(layout.problem.loads)])
        self._scales = households / amounts.sum(axis=0).clip(1)
        self._amounts = amounts * self._scales
        self._mean_unit = households / layout.size
        self._mean_day = households / layout.day_count

    def levelled(self, start: Array, bounds: Bounds, manner: Manner, budget: Budget) -> Array:
        """The days that come nearest to the bounds, and of those the cheapest. No day falls into more parts.

        Args:
            start: The day of each unit.
            bounds: What each day should keep to.
            manner: What counts besides the households that move.
            budget: Only its time is heeded: when that is up, the rest of the cooling is hurried through.
        """
        if not self._layout.links.nnz:
            return start
        units = self._units(start, manner)
        state = self._state(start, bounds)
        scratch = kernel.Scratch(*np.zeros((len(kernel.Scratch._fields), len(start)), np.int64))
        controls = np.zeros(1, kernel.CONTROL)
        controls["random"] = self._random.integers(1 << 62)
        controls["spare_letters"] = manner.limit - self._layout.moved(start)
        controls["best_misfit"] = np.inf
        first_heat = _FIRST_HEAT_TO_ADJUST if manner.is_adjusting else _FIRST_HEAT
        heats = self._mean_unit * np.geomspace(first_heat, _LAST_HEAT, _EPOCHS)
        gives = np.maximum(self._mean_day * np.geomspace(_FIRST_GIVE, _LAST_GIVE, _EPOCHS), self._mean_unit)
        for heat, give in zip(heats, gives, strict=True):
            controls["heat"] = heat
            controls["stiffness"] = 1 / (2 * give)
            is_hurried = budget.seconds_left == 0 or budget.stop.is_set()
            on_borders = int(np.count_nonzero(state.days[units.tails] != state.days[units.heads])) or 1
            per_link = np.clip(0 if is_hurried else _MOST_MOVES / on_borders, _FEWEST_TRIES_PER_LINK, _TRIES_PER_LINK)
            tries = int(per_link * len(units.heads))
            kernel.anneal_days(units, state, scratch, controls, tries)
            _adjust_aims(state)
        return state.best_days

    def _units(self, start: Array, manner: Manner) -> kernel.Units:
        layout = self._layout
        links = sparse.csr_array(_STREET_SHARE * layout.links + (1 - _STREET_SHARE) * layout.beside)
        tails = np.repeat(np.arange(layout.size), np.diff(links.indptr))
        heads = links.indices.astype(np.int64)
        work = self._amounts[:, [TIME]]
        tidiness = manner.tidiness * layout.service.compactness
        costs = layout.letters + tidiness * _REMOTENESS * work * self._remoteness(start)
        if manner.is_adjusting:
            costs += _INERTIA * work * (start[:, None] != np.arange(layout.day_count))
        return kernel.Units(
            first_link=links.indptr.astype(np.int64),
            tails=tails,
            heads=heads,
            border=tidiness * _BORDER * self._mean_unit * links.data,
            is_street=np.asarray(layout.links[tails, heads]) > 0,
            is_in_block=layout.blocks[tails] == layout.blocks[heads],
            home=layout.home,
            letters=np.ascontiguousarray(layout.letters),
            costs=np.ascontiguousarray(costs),
            amounts=np.ascontiguousarray(self._amounts),
        )

    def _remoteness(self, start: Array) -> Array:
        """[unit, day]: how far the unit is from what the day keeps of its area, over the radius of a day."""
        layout = self._layout
        xy = layout.xy
        radius = max(np.sqrt(xy.var(axis=0).sum() / layout.day_count), 1)
        columns = []
        for day in range(layout.day_count):
            is_kept = (start == day) & (layout.home == day)
            columns.append(KDTree(xy[is_kept if is_kept.any() else start == day]).query(xy)[0])
        apart = np.column_stack(columns) / radius
        return _NEAR_SHARE * apart + (1 - _NEAR_SHARE) * apart**2

    def _state(self, start: Array, bounds: Bounds) -> kernel.State:
        count = self._layout.day_count
        sums = np.zeros((count, 2))
        np.add.at(sums, start, self._amounts)
        scaled = np.column_stack(bounds) * self._scales[[TIME, TIME, LOAD]]
        spare_units = np.bincount(start, minlength=count) - self._routes
        times = self._amounts[:, TIME]
        is_stray = strays(self._layout, start, times, DISTRICT * times.sum() / self._routes.sum())
        return kernel.State(start.copy(), start.copy(), is_stray, sums, spare_units, scaled, scaled.copy())


def _adjust_aims(state: kernel.State) -> None:
    """Draw a day's aims in while it is outside its bounds, and let them out again while it is within.

    These are the multipliers of an augmented Lagrangian. They make work flow through a day that has enough, from one
    that has too much to one that has too little.
    """
    for column, amount, inward in ((LEAST_TIME, TIME, 1), (MOST_TIME, TIME, -1), (MOST_LOAD, LOAD, -1)):
        bound = state.bounds[:, column]
        outside = inward * (bound - state.sums[:, amount])
        margin = inward * (state.aims[:, column] - bound) + _AIM_RATE * outside
        state.aims[:, column] = bound + inward * margin.clip(0)

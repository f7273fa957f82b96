"""The service day that each point has today, and the days that the new plan is to have."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted, listing
from arcgis_route.prepare.blocks import allowed_directions
from arcgis_route.prepare.day_names import day_keys
from arcgis_route.prepare.today import own_days
from arcgis_route.prepare.workload import Workload

NO_DAY = -1

MOST_DAYS = 366
_LEAST_SHARE = 0.05  # of the points of a usual day: a day with fewer is a slip, such as N/A


@dataclass(frozen=True)
class Days:
    """Days are numbered from 0: first those of the new plan, and then those of today that it drops.

    Attributes:
        names: Those of all the days.
        count: How many the new plan has.
        of_points: Each point's day today, or NO_DAY if it has none.
        is_counted: Marks the points that have a day today and can be served.
        limit: The most of those that may change day, if there is a limit.
    """

    names: tuple[str, ...]
    count: int
    of_points: Array
    is_counted: Array
    limit: int | None

    @property
    def new_names(self) -> tuple[str, ...]:
        return self.names[: self.count]

    @property
    def spelt(self) -> Array:
        """The name of each point's day today, or ""."""
        return np.array([*self.names, ""], object)[self.of_points]

    def on_rows(self, workload: Workload) -> Array:
        """How many points of each row of the work have each day: [row, day]."""
        counts = np.zeros((len(workload.work), len(self.names)), np.int64)
        np.add.at(counts, (workload.work.row_of_point[self.is_counted], self.of_points[self.is_counted]), 1)
        return counts


def todays_days(workload: Workload, wanted: tuple[str, ...] = ()) -> Days:
    """Read the days. The new plan has those that are `wanted`, or else today's."""
    present = workload.spec.scope.today
    source = present.days
    assert source
    work = workload.work
    cells = own_days(source, workload.demand, workload.network)
    if cells is None:
        cells = np.append(source.of_segments(workload.network)[work.segment], "")[work.row_of_point]
    can_be_served = np.append(np.any(allowed_directions(workload), axis=1), False)[work.row_of_point]
    is_counted = can_be_served & (cells != "")
    if not is_counted.any():
        raise InputError(
            f"{source.option} {source.name} gives no day to any point that can be served. Day changes are counted in "
            "points: check the name, or give --points or --demand addresses."
        )

    # Of the spellings of one day, that of --days is used, or else the commonest.
    spellings = [*wanted, *(cell for cell, _ in Counter(cells[cells != ""]).most_common())]
    keys = day_keys(spellings)
    name_of_key = {keys[name]: name for name in reversed(spellings)}
    served_keys = sorted({keys[cell] for cell in cells[is_counted]})
    new_keys = [keys[name] for name in wanted] or served_keys
    all_keys = list(dict.fromkeys([*new_keys, *sorted(name_of_key)]))
    if len(set(new_keys)) < len(new_keys):
        raise InputError(f"--days {','.join(wanted)} names one day twice. Name each once.")
    if len(all_keys) > MOST_DAYS:
        raise InputError(
            f"{source.option} {source.name} has {len(all_keys):,} different values, as in {listing(spellings, 5)}. "
            "Name the column that holds the service day or the reading cycle."
        )
    if not set(new_keys) & set(served_keys):
        raise InputError(
            f"None of the days {listing(wanted)} is among today's, which are "
            f"{listing(name_of_key[key] for key in served_keys)}. Call them alike."
        )
    numbers = {name: all_keys.index(key) for name, key in keys.items()}
    return Days(
        names=tuple(name_of_key[key] for key in all_keys),
        count=len(new_keys),
        of_points=np.array([numbers.get(cell, NO_DAY) for cell in cells], np.int64),
        is_counted=is_counted,
        limit=None if present.most_day_changes is None else present.most_day_changes.of(int(is_counted.sum())),
    )


def refuse_slips(days: Days) -> None:
    """A value that hardly any point has would become a day of its own, and get a full share of the work."""
    sizes = np.bincount(days.of_points[days.is_counted], minlength=days.count)
    usual_size = sizes @ sizes / sizes.sum()  # that of the day of the average point
    is_slip = sizes < _LEAST_SHARE * usual_size
    if is_slip.any():
        slips = [f"{days.names[day]} ({counted(sizes[day], 'point')})" for day in np.flatnonzero(is_slip)]
        real = [days.names[day] for day in np.flatnonzero(~is_slip)]
        raise InputError(
            f"--current-day: hardly any point has the day {listing(slips, 8)}. Correct or clear those cells, or name "
            f"the days that there are to be, as in --days {','.join(real)}; points with any other must then change."
        )

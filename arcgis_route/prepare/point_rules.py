"""What points ask for besides a visit: a window of time, or a type of truck."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import DAY_S, Span, read_time, time_text
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.fleet_file import FleetFile
from arcgis_route.prepare.day import Day

ANY_TRUCK = -1
_BLANKS = ("", "null", "na", "nan", "nat", "none", "any")
_MOST_ROWS_NAMED = 10


@dataclass(frozen=True)
class PointRules:
    """Each array has an entry for each point.

    Attributes:
        earliest_s: The first time of day at which the crew may get there, or minus infinity.
        latest_s: The last, or infinity.
        truck: The type that must serve it, by its place in the fleet, or ANY_TRUCK.
    """

    earliest_s: Array
    latest_s: Array
    truck: Array

    @property
    def has_window(self) -> Array:
        return np.isfinite(self.earliest_s) | np.isfinite(self.latest_s)

    @property
    def labels(self) -> Array:
        """A number that a point shares with those that ask for the same."""
        return pd.MultiIndex.from_arrays([self.earliest_s, self.latest_s, self.truck]).factorize()[0]

    def window_text(self, point: int) -> str:
        earliest_s = self.earliest_s[point]
        latest_s = self.latest_s[point]
        if not np.isfinite(earliest_s):
            return f"by {time_text(latest_s)}"
        return (
            f"{time_text(earliest_s)}-{time_text(latest_s)}"
            if np.isfinite(latest_s)
            else f"from {time_text(earliest_s)}"
        )


def rows_of(file: PointFile, is_meant: Array) -> str:
    """The start of a message about some rows."""
    rows = file.table.rows[is_meant].tolist()
    return f"{file.table.source}, {'rows' if len(rows) > 1 else 'row'} {listing(map(str, rows), _MOST_ROWS_NAMED)}"


def read_point_rules(
    file: PointFile | None, day: Day, shift_s: float | None, fleet: FleetFile | None
) -> tuple[PointRules | None, list[str]]:
    """The rules, if any point has one, and warnings about those that are not kept."""
    if file is None:
        return None, []
    notes: list[str] = []
    earliest_s, latest_s = _windows(file, day, shift_s, notes)
    rules = PointRules(earliest_s, latest_s, _trucks(file, fleet, notes))
    has_any = rules.has_window.any() or (rules.truck != ANY_TRUCK).any()
    return rules if has_any else None, notes


def _is_filled(file: PointFile, role: str) -> Array:
    return np.array([plain(cell) not in _BLANKS for cell in file.text(role)], bool)


def _windows(file: PointFile, day: Day, shift_s: float | None, notes: list[str]) -> tuple[Array, Array]:
    count = len(file.table.rows)
    if day.start_s is None:
        if (_is_filled(file, "earliest") | _is_filled(file, "latest")).any():
            notes.append(f"The windows in {file.table.source} are not kept: the plan has no clock. Give --start-time.")
        return np.full(count, -np.inf), np.full(count, np.inf)
    earliest_s = _times(file, "earliest", -np.inf)
    latest_s = _times(file, "latest", np.inf)
    end_s = day.start_s + (shift_s or 0)
    runs_past_midnight = end_s > DAY_S or (shift_s is None and day.start_s >= DAY_S / 2)
    if runs_past_midnight:
        windows = [_at_night(window, day) for window in zip(earliest_s.tolist(), latest_s.tolist(), strict=True)]
        earliest_s, latest_s = np.array(windows).T
    elif (is_reversed := earliest_s > latest_s).any():
        at = is_reversed.argmax()
        raise InputError(
            f"{rows_of(file, is_reversed)}: {file.fields['earliest']} is after {file.fields['latest']}, as in "
            f"{time_text(earliest_s[at])} and {time_text(latest_s[at])}. Swap them, or write afternoons as 14:00."
        )
    return earliest_s, latest_s


def _at_night(window: Span, day: Day) -> Span:
    """In a night shift, a time alone is tomorrow's if it is more than a few hours before the start."""
    assert day.start_s is not None
    if np.isfinite(window).all():
        return day.after_start(window)
    first, last = (time + DAY_S if time < day.start_s - DAY_S / 4 else time for time in window)
    return first, last


def _times(file: PointFile, role: str, blank: float) -> Array:
    cells = file.text(role)
    is_filled = _is_filled(file, role)
    seconds = {}
    for cell in set(cells[is_filled].tolist()):
        try:
            seconds[cell] = read_time(cell)
        except ValueError:
            seconds[cell] = np.nan
    times = np.array([seconds.get(cell, blank) for cell in cells], float)
    if (is_bad := np.isnan(times)).any():
        raise InputError(
            f'{rows_of(file, is_bad)}: {file.fields[role]} "{listing([cells[is_bad][0]])}" is no time of day. '
            f"Write it as 07:30 or 2:15 pm, or leave the column out by --column {role}=none."
        )
    return times


def _trucks(file: PointFile, fleet: FleetFile | None, notes: list[str]) -> Array:
    """A column that names no truck of the fleet holds something else, such as the number of today's truck."""
    cells = file.text("vehicle")
    is_filled = _is_filled(file, "vehicle")
    places = {plain(truck.name): place for place, truck in enumerate(fleet.trucks if fleet else ())}
    trucks = np.array(
        [places.get(plain(cell), ANY_TRUCK) for cell in cells] if is_filled.any() else [ANY_TRUCK] * len(cells)
    )
    is_unknown = is_filled & (trucks == ANY_TRUCK)
    if not is_unknown.any():
        return trucks
    column = file.fields["vehicle"]
    if "vehicle" in file.chosen or (trucks != ANY_TRUCK).any():
        known = f"{fleet.source} has available only {listing(truck.name for truck in fleet.trucks)}" if fleet else ""
        raise InputError(
            f'{rows_of(file, is_unknown)}: the {column} is "{listing([cells[is_unknown][0]])}", and '
            f"{known or 'there is no --fleet'}. Mend the name, or leave the column out by --column vehicle=none."
        )
    if fleet:
        notes.append(
            f"{rows_of(file, is_unknown)}: {column} names no available truck of {fleet.source}, so it is not used."
        )
    return trucks

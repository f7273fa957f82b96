"""When hours in the `opening_hours` syntax hold on a plan's days. Times are in seconds after midnight."""

from datetime import datetime, timedelta

import numpy as np
from opening_hours import OpeningHours, ParserError, State  # type: ignore[attr-defined]  # its stubs omit the error

from arcgis_route.base.arrays import Array
from arcgis_route.plan.contents import Contents

SLACK_S = 0.011  # times are rounded
_DAYS_READ = 3


class Hours:
    def __init__(self, plan: Contents, text: str) -> None:
        """The plan must have a clock. Hours that cannot be read hold at some time, but never for sure."""
        self._days: list[Array] = []  # for each, a row for the start and the end of each span
        try:
            hours = OpeningHours(text)
        except ParserError:
            self._days = [np.array([[-np.inf, np.inf]]), np.empty((0, 2))]
            return
        for day in plan.summary["clock"]["days"]:
            midnight = datetime.fromisoformat(day)
            intervals = hours.intervals(midnight, midnight + timedelta(days=_DAYS_READ))
            spans = [(first, last) for first, last, state, _ in intervals if state != State.CLOSED]
            seconds = [(moment - midnight).total_seconds() for span in spans for moment in span]
            self._days.append(np.reshape(seconds, (-1, 2)))

    def touch(self, first_s: float, last_s: float) -> bool:
        """Whether they hold at any moment between these times, on any of the days."""
        return any(meets(first_s, last_s, spans[:, 0], spans[:, 1]).any() for spans in self._days)

    def cover(self, first_s: float, last_s: float) -> bool:
        """Whether they hold all the while, on every one of the days."""
        return all(
            ((spans[:, 0] <= first_s + SLACK_S) & (last_s - SLACK_S <= spans[:, 1])).any() for spans in self._days
        )


def meets(first_s: Array | float, last_s: Array | float, from_s: Array, to_s: Array) -> Array:
    """Whether a stretch of time, or a moment, lies partly in a span. A span with no times is all day."""
    return np.isnan(from_s) | ((first_s + SLACK_S < to_s) & (np.maximum(last_s - SLACK_S, first_s + SLACK_S) > from_s))


class Scope:
    """When a correction holds, and for which trucks."""

    def __init__(self, plan: Contents, hours: str | None, exempt: str | None) -> None:
        self.is_partial = bool(hours or exempt)
        self._has_hours = bool(hours)
        self._hours = Hours(plan, hours) if hours and plan.summary.get("clock") else None
        names = (exempt or "").split(", ") if plan.summary["fleet"] else []
        self._exempt_routes = {row["route"] for row in plan.summary["routes"] if row["vehicle"] in names}

    def holds(self, route: str, first_s: float, last_s: float) -> bool:
        """A plan with no clock does not keep to hours."""
        return self.may_hold(route, first_s, last_s) and (self._hours is not None or not self._has_hours)

    def may_hold(self, route: str, first_s: float, last_s: float) -> bool:
        return route not in self._exempt_routes and (self._hours is None or self._hours.touch(first_s, last_s))

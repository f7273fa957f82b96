"""Do the horizon and the calendar follow from the settings, and does each route's day lie within them?"""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from arcgis_route.plan.contents import Contents

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def calendar_faults(plan: Contents, steps: pd.DataFrame) -> Iterator[str]:
    summary = plan.summary
    horizon = _horizon(plan)
    if summary["horizon_days"] != horizon:
        yield f"plan.json gives horizon_days {summary['horizon_days']}, but it is {horizon}"
    elif summary["job"] == "inspect":
        yield from _inspection_faults(plan)
    else:
        yield from _service_day_faults(plan)


def _horizon(plan: Contents) -> int | None:
    if plan.summary["job"] == "inspect":
        return plan.summary["settings"]["horizon"]
    service_days = plan.summary.get("days")
    return len(service_days) if service_days else None


def _service_day_faults(plan: Contents) -> Iterator[str]:
    """Outside `inspect` a route has no date and no crew, and a day only if there are service days."""
    horizon = plan.summary["horizon_days"]
    days = range(1, horizon + 1) if horizon else [None]
    for route in plan.summary["routes"]:
        if route["day"] not in days:
            yield f"{route['route']}: its day is not one of the plan's"
        if route["date"] is not None or route["crew"] is not None:
            yield f"{route['route']}: it has a date or a crew, but the plan has no calendar"


def _inspection_faults(plan: Contents) -> Iterator[str]:
    settings = plan.summary["settings"]
    horizon = settings["horizon"]
    dates = []
    first_weekday = 1
    if settings["start_date"]:
        start = date.fromisoformat(settings["start_date"])
        dates = (np.datetime64(start) + np.arange(horizon)).astype(str).tolist()
        first_weekday = start.isoweekday()
    actual = {
        "dates": dates or None,
        "first_weekday": first_weekday,
        "days_off": _days_off(settings["days_off"], horizon, first_weekday, dates),
    }
    for name, value in actual.items():
        if plan.summary["calendar"][name] != value:
            yield f"plan.json: the calendar's {name} and the settings do not agree"


def _days_off(names: list[str], horizon: int, first_weekday: int, dates: list[str]) -> list[int]:
    """The days, from 1, that are named by their number, their date or the beginning of their weekday."""
    given = set(names)
    numbers = {float(name) for name in names if name.isdecimal()}
    weekdays = {weekday for weekday in _WEEKDAYS if weekday.startswith(tuple(names))}
    days_off = []
    for day in range(1, horizon + 1):
        weekday = _WEEKDAYS[(first_weekday - 1 + day - 1) % len(_WEEKDAYS)]
        is_date_given = bool(dates) and dates[day - 1] in given
        if day in numbers or weekday in weekdays or is_date_given:
            days_off.append(day)
    return days_off

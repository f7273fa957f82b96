"""What a user asks of `inspect`."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Help
from arcgis_route.base.values import Names, Position, Seconds, names_in
from arcgis_route.base.wording import counted
from arcgis_route.request.common import (
    MOST_ROUTES,
    OptionalServiceSpeed,
    Parameters,
    Request,
    method_help,
    position_help,
    shift_help,
)

LONGEST_HORIZON = 1500
USUAL_SHIFT_S = 8 * 3600
USUAL_PENALTY_H = 100  # far more than any detour, so that a street is late only for want of crews
OTHERS = "*"  # in place of a class: all the streets whose class is not named
_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"


def _by_class(value: object) -> dict[str, str]:
    """Read 28, primary=7, primary,secondary=7, a list of those, or a dict."""
    if isinstance(value, Mapping):
        value = [f"{OTHERS if name is None else name}={amount}" for name, amount in value.items()]
    amounts: dict[str, str] = {}
    waiting: list[str] = []  # classes whose amount comes after a later class
    for part in names_in(value):
        name, equals, amount = (text.strip() for text in part.rpartition("="))
        if equals:
            classes = [*waiting, name]
            waiting = []
        elif amount[:1].isalpha():
            waiting.append(amount)
            continue
        else:
            classes = [OTHERS]
        for each in classes:
            if amounts.setdefault(each, amount) != amount:
                raise ValueError(f"it gives {'the other streets' if each == OTHERS else each} two values")
    if waiting:
        raise ValueError(f"write a number for all streets, or one for a class, as in {waiting[0]}=7")
    return amounts


def _date(value: object) -> date:
    try:
        return date.fromisoformat(str(value).strip()[:10])
    except ValueError:
        raise ValueError("write it as year-month-day, as in 2027-01-04") from None


class InspectRequest(Request):
    crews: Annotated[int, Field(ge=1, le=MOST_ROUTES), Help("How many crews go out each day.", "N")]
    horizon: Annotated[int, Field(ge=1, le=LONGEST_HORIZON), Help("The length of the cycle, in days.", "DAYS")]
    every: Annotated[
        dict[str, Annotated[int, Field(ge=1, le=10**6)]],
        BeforeValidator(_by_class),
        Help(
            "The longest wait in days, as in primary=7 for a class or 28 for the rest.",
            "[CLASS=]DAYS",
            form=Form.TEXTS,
            python='It may be a dict in which None stands for the rest, as in {"primary": 7, None: 28}.',
        ),
    ] = Field(default_factory=dict)
    pace: Annotated[
        Literal["shift", "link"], Help("A day is a shift from the depot and back, or one link, as on track or pipe.")
    ] = "shift"
    depot: Annotated[Position | None, position_help("Where crews start and end.", "near the middle")] = None
    shift: Annotated[Seconds | None, shift_help(USUAL_SHIFT_S, "at --pace link")] = None
    days_off: Annotated[
        Names, Help("Weekdays as in sat,sun, days of the cycle, or dates.", "DAYS", form=Form.TEXTS)
    ] = ()
    start_date: Annotated[
        Annotated[date, Field(le=date(9990, 1, 1)), BeforeValidator(_date)] | None,
        Help("The date of day 1. Without it, day 1 is a Monday.", "YYYY-MM-DD", form=Form.TEXT),
    ] = None
    penalty: Annotated[
        dict[str, Annotated[float, Field(ge=0, le=10_000)]],
        BeforeValidator(_by_class),
        Help(
            "The hours of work worth doing to save a segment one late day, by class as in --every.",
            "[CLASS=]HOURS",
            form=Form.TEXTS,
            usual=str(USUAL_PENALTY_H),
        ),
    ] = Field(default_factory=dict)
    service_speed: OptionalServiceSpeed = None
    method: Annotated[
        Literal["auto", "exact", "relax-and-fix"], method_help("exact or relax-and-fix, at --pace link")
    ] = "auto"
    parameters: Parameters = Field(default_factory=dict)

    def refuse_clashes(self) -> None:
        if self.pace == "link":
            if self.depot or self.shift:
                unused = "--depot" if self.depot else "--shift"
                raise InputError(f"At --pace link a vehicle covers one link a day and stays there. Leave out {unused}.")
            self.refuse_from_plan("--pace link")
        elif self.method != "auto":
            raise InputError(f"--method {self.method} solves the model of one link a day. Add --pace link.")
        if not self.working:
            raise InputError("--days-off leaves no day to work on. Give fewer, or a longer --horizon.")
        if self.route_count > MOST_ROUTES:
            raise InputError(
                f"{counted(self.crews, 'crew')} on {counted(len(self.working), 'working day')} would have "
                f"{self.route_count:,} routes, and a plan has at most {MOST_ROUTES:,}. "
                "Shorten --horizon: the calendar repeats."
            )

    @property
    def route_count(self) -> int:
        return self.crews * len(self.working)

    @cached_property
    def dates(self) -> list[str]:
        """The date of each day of the cycle; empty with no start date."""
        if not self.start_date:
            return []
        return [str(self.start_date + timedelta(day)) for day in range(self.horizon)]

    @property
    def first_weekday(self) -> int:
        """Monday is 0."""
        return self.start_date.weekday() if self.start_date else 0

    @cached_property
    def working(self) -> list[int]:
        """The days on which crews go out, counted from 0."""
        off = {day for name in self.days_off for day in self._days_named(name)}
        return [day for day in range(self.horizon) if day not in off]

    def _days_named(self, name: str) -> list[int]:
        """The days of the cycle that a weekday, a day's number or a date stands for."""
        for weekday, full_name in enumerate(_WEEKDAYS):
            if len(name) > 1 and full_name.startswith(name):
                return [day for day in range(self.horizon) if (day + self.first_weekday) % 7 == weekday]
        number = re.fullmatch(r"0*(\d{1,9})", name)
        if number and 1 <= int(number[1]) <= self.horizon:
            return [int(number[1]) - 1]
        if name in self.dates:
            return [self.dates.index(name)]
        dates = f"from {self.dates[0]} to {self.dates[-1]}" if self.dates else "together with --start-date"
        raise InputError(
            f"--days-off {name}: give weekdays as in sat,sun, days from 1 to {self.horizon}, or dates {dates}."
        )

"""When crews set out, and on which day."""

import datetime
from typing import Annotated

from pydantic import BeforeValidator, Field

from arcgis_route.base.clock import DAY_S, read_time
from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Form, Group, Help, Options

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def weekday_number(name: str) -> int | None:
    """From 0 for Monday. Two letters of the name will do. None if it is no weekday."""
    start = name.strip().lower().removesuffix(".")
    return next((number for number, day in enumerate(WEEKDAYS) if len(start) > 1 and day.startswith(start)), None)


def _weekday(value: object) -> str:
    number = weekday_number(str(value))
    if number is None:
        raise ValueError("write a day of the week, such as tue or Tuesday")
    return WEEKDAYS[number]


def _start_s(value: object) -> float:
    return read_time(value) % DAY_S


class ClockOptions(Options):
    start_time: Annotated[
        Annotated[float, BeforeValidator(_start_s)] | None,  # in seconds after midnight
        Field(exclude=True),
        Help(
            "When crews set out, as in 06:30. It gives the plan a clock, so that hours and windows are kept.",
            "HH:MM",
            Group.CLOCK,
            Form.TEXT,
            usual="no clock",
            python="It may be a datetime.time.",
        ),
    ] = None
    date: Annotated[
        datetime.date | None,
        Field(ge=datetime.date(2000, 1, 1), le=datetime.date(2999, 12, 31)),
        Help("The day of the routes, for the rules that depend on it.", "YYYY-MM-DD", Group.CLOCK, Form.TEXT),
    ] = None
    weekday: Annotated[
        Annotated[str, BeforeValidator(_weekday)] | None,
        Help(
            "The day of the week, for routes that repeat, as in tue.",
            "DAY",
            Group.CLOCK,
            Form.TEXT,
            usual="the routes are legal on every day from Monday to Friday",
        ),
    ] = None

    def refuse_clashes(self) -> None:
        if self.date and self.weekday and WEEKDAYS[self.date.weekday()] != self.weekday:
            raise InputError(
                f"--date {self.date} is a {WEEKDAYS[self.date.weekday()].title()}, and --weekday is "
                f"{self.weekday.title()}. Leave one of them out."
            )
        super().refuse_clashes()

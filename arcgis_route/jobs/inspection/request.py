"""What a user asks of `inspect`."""

import math
from collections.abc import Mapping
from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.options import Position
from arcgis_route.demand.work import Rates
from arcgis_route.jobs.request import Request, names_in

LONGEST_HORIZON = 1500
OTHERS = "*"
_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"


def _by_class(value: Any) -> dict[str, str]:
    """Read 28, primary=7, primary,secondary=7, a list of those, or a dict."""
    if isinstance(value, Mapping):
        value = [f"{OTHERS if name is None else name}={item}" for name, item in value.items()]
    found: dict[str, str] = {}
    waiting: list[str] = []
    for part in names_in(value):
        name, equals, amount = (text.strip() for text in part.rpartition("="))
        if not equals and amount[:1].isalpha():
            waiting.append(amount)
            continue
        for each in [*waiting, name] if equals else [OTHERS]:
            if found.setdefault(each, amount) != amount:
                raise ValueError(f"it gives {'the other streets' if each == OTHERS else each} two values")
        waiting *= not equals
    if waiting:
        raise ValueError(f"write a number for all streets, or one for a class, as in {waiting[0]}=7")
    return found


def _date(value: Any) -> date:
    try:
        return date.fromisoformat(str(value).strip()[:10])
    except ValueError:
        raise ValueError("write it as year-month-day, as in 2027-01-04") from None


class InspectRequest(Request):
    crews: int = Field(ge=1, le=5000)
    horizon: int = Field(ge=1, le=LONGEST_HORIZON)
    every: Annotated[dict[str, Annotated[int, Field(ge=1, le=10**6)]], BeforeValidator(_by_class)] = Field(
        default_factory=dict
    )
    penalty: Annotated[dict[str, Annotated[float, Field(ge=0, le=10_000)]], BeforeValidator(_by_class)] = Field(
        default_factory=dict
    )
    pace: Literal["shift", "link"] = "shift"
    depot: Position | None = None
    days_off: Annotated[tuple[str, ...], BeforeValidator(names_in)] = ()
    start_date: Annotated[date, Field(le=date(9990, 1, 1)), BeforeValidator(_date)] | None = None
    service_speed: float | None = Field(None, ge=0.5, le=130)
    method: Literal["auto", "exact", "relax-and-fix"] = "auto"

    @property
    def rates(self) -> Rates:
        return Rates(0, service_kmh=self.service_speed or math.inf)

    @cached_property
    def dates(self) -> list[str]:
        """Empty with no start date."""
        first = self.start_date
        return [str(first + timedelta(day)) for day in range(self.horizon)] if first else []

    @property
    def first_weekday(self) -> int:
        return self.start_date.weekday() if self.start_date else 0

    @cached_property
    def working(self) -> Array:
        """Days, from 0."""
        days, is_off = np.arange(self.horizon), np.zeros(self.horizon, bool)
        for name in self.days_off:
            if weekdays := [i for i, weekday in enumerate(_WEEKDAYS) if len(name) > 1 and weekday.startswith(name)]:
                is_off |= (days + self.first_weekday) % 7 == weekdays[0]
            elif name.isdecimal() and len(name) < 20 and 1 <= int(name) <= self.horizon:
                is_off[int(name) - 1] = True
            elif name in self.dates:
                is_off[self.dates.index(name)] = True
            else:
                dates = f"from {self.dates[0]} to {self.dates[-1]}" if self.dates else "together with --start-date"
                raise InputError(
                    f"--days-off {name}: give weekdays as in sat,sun, days from 1 to {self.horizon}, or dates {dates}."
                )
        if is_off.all():
            raise InputError("--days-off leaves no day to work on. Give fewer, or a longer --horizon.")
        return days[~is_off]

"""Validation of users' options, with errors in their words."""

import math
import re
from datetime import timedelta
from numbers import Real
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from arcgis_route.base.errors import InputError

FLAGS = {"fields": "field", "columns": "column", "parameters": "param", "break_time": "break", "from_plan": "from"}
_DURATION = re.compile(r"(?:([\d.]+)h(?:ours?|rs?)?)?(?:([\d.]+)(?:m(?:in(?:ute)?s?)?|$))?(?:([\d.]+)s)?")


def _seconds(value: Any) -> float:
    """Read 6h, 7h30, 7:30, 450min, a timedelta, or a bare number of hours."""
    if isinstance(value, timedelta):
        return value.total_seconds()
    text = str(value).lower().replace(" ", "").replace(",", ".").replace(":", "h")
    if text.startswith("-"):
        raise ValueError("it must be longer than zero")
    if re.fullmatch(r"\d+\.?\d*", text):
        if float(text) > 24:
            raise ValueError("a bare number means hours, at most 24. Add a unit, as in 6h or 450min")
        return float(text) * 3600
    found = _DURATION.fullmatch(text)
    if not text or not found or any(part.count(".") > 1 or part == "." for part in found.groups("0")):
        raise ValueError("write a length of time such as 6h, 7h30 or 450min")
    hours, minutes, seconds = (float(part) for part in found.groups("0"))
    if found[1] and minutes >= 60:
        raise ValueError("an hour has 60 minutes. Write 7h45, or 7.75 for a decimal")
    return hours * 3600 + minutes * 60 + seconds


def _minutes(value: Any) -> float:
    """As `_seconds`, but a bare number is minutes."""
    return _seconds(f"{value}min" if re.fullmatch(r"\d+[.,]?\d*", str(value).strip()) else value)


def numbers(value: Any, count: int, example: str) -> tuple[float, ...]:
    """Read `count` numbers from a sequence, or from text with commas between them."""
    parts = re.split(r"\s*[,;]\s*|\s+", value.strip(" ()[]")) if isinstance(value, str) else value
    try:
        found = tuple(float(str(part).replace("\N{MINUS SIGN}", "-")) for part in parts)
    except (TypeError, ValueError):
        found = ()
    if len(found) != count or not all(map(math.isfinite, found)):
        raise ValueError(f"write {count} numbers in decimal degrees, as in {example}")
    return found


def _position(value: Any) -> tuple[float, ...]:
    latitude, longitude = numbers(value, 2, "60.1699,24.9384 (latitude first)")
    if abs(latitude) > 90:
        raise ValueError(f"latitude {latitude:g} is out of range. Are latitude and longitude swapped?")
    if abs(longitude) > 180:
        raise ValueError(f"longitude {longitude:g} is out of range: it lies between -180 and 180")
    return latitude, longitude


def _positions(value: Any) -> Any:
    """A list of positions, or one alone."""
    is_one = isinstance(value, str) or (isinstance(value, list | tuple) and any(isinstance(v, Real) for v in value))
    return [value] if is_one else value


def _pairs(value: Any) -> dict[str, str]:
    """Read a dict, `a=b,c=d`, or a list of such texts."""
    if isinstance(value, dict):
        return {str(key): "none" if item is None else str(item) for key, item in value.items()}
    texts = value if isinstance(value, list | tuple) else [value]
    parts = [part.partition("=") for text in texts for part in re.split(r",(?=[^,=]*=)", str(text))]
    if not all(equals for _, equals, _ in parts):
        raise ValueError("write it with an equals sign, as NAME=VALUE")
    return {key.strip(): item.strip() for key, _, item in parts}


Pairs = Annotated[dict[str, str], BeforeValidator(_pairs)]
Seconds = Annotated[float, Field(gt=0, le=1e7), BeforeValidator(_seconds)]
Position = Annotated[tuple[float, float], BeforeValidator(_position)]
Positions = Annotated[tuple[Position, ...], BeforeValidator(_positions)]
Pause = Annotated[float, Field(ge=0, le=86_400), BeforeValidator(_minutes)]


def flag(name: str) -> str:
    """A keyword as the command line spells it."""
    return "--" + FLAGS.get(name, name).replace("_", "-")


class Options(BaseModel):
    """A set of options whose fields are named as on the command line."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def read(cls, **given: Any) -> Self:
        """Validate the options that are not None, reporting every problem at once."""
        try:
            return cls(**{name: value for name, value in given.items() if value is not None})
        except ValidationError as error:
            problems = []
            for problem in error.errors():
                name = str(problem["loc"][0])
                cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "it must")
                cause = cause.replace("Field required", "this job needs it")
                cause += "" if cause.endswith("?") else "."
                shown = problem["input"] if name == "dump" else given.get(name)
                value = "" if shown is None else f" {shown}"
                problems.append(f"{flag(name)}{value}: {cause}")
            raise InputError(" ".join(problems)) from None

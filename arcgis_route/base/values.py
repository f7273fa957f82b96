"""Option values as people type them: lengths of time, positions, lists and pairs.

Each reader raises ValueError with the remedy. `Options` adds the option's name to it.
"""

import math
import re
from datetime import timedelta
from numbers import Real
from typing import Annotated

from pydantic import BeforeValidator, Field

_DURATION = re.compile(r"(?:([\d.]+)h(?:ours?|rs?)?)?(?:([\d.]+)(?:m(?:in(?:ute)?s?)?|$))?(?:([\d.]+)s)?")


def _seconds(value: object) -> float:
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


def _pause_seconds(value: object) -> float:
    """As `_seconds`, but a bare number is minutes."""
    is_bare_number = re.fullmatch(r"\d+[.,]?\d*", str(value).strip())
    return _seconds(f"{value}min" if is_bare_number else value)


def typed_duration(seconds: float) -> str:
    """A length of time as one would type it."""
    if seconds % 3600 == 0:
        return f"{seconds / 3600:g}h"
    return f"{seconds / 60:g}min"


def numbers(value: object, count: int, example: str) -> tuple[float, ...]:
    """Read `count` numbers from a sequence, or from text with commas between them."""
    parts = re.split(r"\s*[,;]\s*|\s+", value.strip(" ()[]")) if isinstance(value, str) else value
    try:
        found = tuple(float(str(part).replace("\N{MINUS SIGN}", "-")) for part in parts)  # type: ignore[attr-defined]
    except (TypeError, ValueError):
        found = ()
    if len(found) != count or not all(map(math.isfinite, found)):
        raise ValueError(f"write {count} numbers in decimal degrees, as in {example}")
    return found


def _position(value: object) -> tuple[float, float]:
    latitude, longitude = numbers(value, 2, "60.1699,24.9384 (latitude first)")
    if abs(latitude) > 90:
        raise ValueError(f"latitude {latitude:g} is out of range. Are latitude and longitude swapped?")
    if abs(longitude) > 180:
        raise ValueError(f"longitude {longitude:g} is out of range: it lies between -180 and 180")
    return latitude, longitude


def _positions(value: object) -> object:
    """Take a list of positions, or one alone."""
    is_one_pair = isinstance(value, list | tuple) and any(isinstance(item, Real) for item in value)
    if isinstance(value, str) or is_one_pair:
        return [value]
    return value


def _texts(value: object) -> list[str]:
    """A repeatable option may also be given once."""
    items = value if isinstance(value, list | tuple) else [value]
    return [str(item) for item in items]


def _pairs(value: object) -> dict[str, str]:
    """Read a dict, `a=b,c=d`, or a list of such texts."""
    if isinstance(value, dict):
        return {str(key): "none" if item is None else str(item) for key, item in value.items()}
    pairs = {}
    for text in _texts(value):
        for part in re.split(r",(?=[^,=]*=)", text):
            key, equals, item = part.partition("=")
            if not equals:
                raise ValueError("write it with an equals sign, as NAME=VALUE")
            pairs[key.strip()] = item.strip()
    return pairs


def names_in(value: object) -> tuple[str, ...]:
    """Read `a,b`, or a list of such texts, in small letters."""
    parts = [part.strip().lower() for text in _texts(value) for part in re.split("[,;]", text)]
    return tuple(part for part in parts if part)


Names = Annotated[tuple[str, ...], BeforeValidator(names_in)]
Pairs = Annotated[dict[str, str], BeforeValidator(_pairs)]
Seconds = Annotated[float, Field(gt=0, le=1e7), BeforeValidator(_seconds)]
Pause = Annotated[float, Field(ge=0, le=86_400), BeforeValidator(_pause_seconds)]  # also in seconds
Position = Annotated[tuple[float, float], BeforeValidator(_position)]  # latitude and longitude
Positions = Annotated[tuple[Position, ...], BeforeValidator(_positions)]

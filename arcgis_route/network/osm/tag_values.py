"""Parse the values of OpenStreetMap tags: lists, conditions and measures."""

import re
from typing import NamedTuple

KMH_PER_MPH = 1.609344
_METRES_PER_FOOT = 0.3048
_METRES_PER_INCH = 0.0254

# What one of each unit comes to. A bare number has the unit "".
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.907185, "lt": 1.016047, "lbs": 0.000453592}
_METRES = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": _METRES_PER_FOOT}
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "mph": KMH_PER_MPH}

_CONDITIONAL = re.compile(r"(?P<value>[^;@]+)@\s*(?P<condition>\([^)]*\)|[^;]*)")
_MEASURE = re.compile(r"(?P<number>\d+(?:[.,]\d+)?)\s*(?P<unit>[a-z/]*)")
_FEET_AND_INCHES = re.compile(r"(?P<feet>\d+(?:\.\d+)?)\s*'\s*(?:(?P<inches>\d+(?:\.\d+)?)\s*(?:\"|'')?)?")


class Conditional(NamedTuple):
    """A value that holds only under some condition, as in `no @ (Mo-Fr 07:00-09:00)`."""

    value: str
    condition: str


def listed(text: str) -> list[str]:
    """The values between a tag's semicolons, in lower case."""
    return [value.strip() for value in text.lower().split(";") if value.strip()]


def conditionals(text: str) -> list[Conditional]:
    """The clauses of a `*:conditional` tag, in lower case."""
    clauses = _CONDITIONAL.findall(text.lower())
    return [Conditional(value.strip(), condition.strip("() ")) for value, condition in clauses]


def possible_values(tags: dict[str, str], key: str) -> list[str]:
    """Every value that a key can have, always or under some condition."""
    sometimes = conditionals(tags.get(f"{key}:conditional", ""))
    return listed(tags.get(key, "")) + [clause.value for clause in sometimes]


def tonnes(text: str) -> float | None:
    """Read a weight such as `7.5` or `3500 kg`, or return None."""
    return _least_measure(text, _TONNES)


def metres(text: str) -> float | None:
    """Read a height or a width such as `3.5` or `11'6"`, or return None."""
    if imperial := _FEET_AND_INCHES.fullmatch(text.strip()):
        feet = float(imperial["feet"])
        inches = float(imperial["inches"] or 0)
        return feet * _METRES_PER_FOOT + inches * _METRES_PER_INCH
    return _least_measure(text, _METRES)


def kmh(text: str) -> float | None:
    """Read a speed such as `50` or `25 mph`, or return None."""
    return _least_measure(text, _KMH)


def _least_measure(text: str, units: dict[str, float]) -> float | None:
    """The least of the listed measures, or None if none can be read."""
    measures = []
    for value in listed(text):
        found = _MEASURE.fullmatch(value)
        if found and found["unit"] in units:
            number = float(found["number"].replace(",", "."))
            measures.append(number * units[found["unit"]])
    return min(measures, default=None)

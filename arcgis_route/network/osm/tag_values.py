"""Parse the values of OpenStreetMap tags: lists, conditional clauses and measures."""

import re
from typing import NamedTuple

KMH_PER_MPH = 1.609344
_METRES_PER_FOOT = 0.3048
_METRES_PER_INCH = 0.0254
_LONGEST_MEASURE = 40  # characters


def _units(spellings: dict[str, float]) -> dict[str, float]:
    return {unit: size for names, size in spellings.items() for unit in names.split()}


# What one of each unit comes to. A "ton" is the least that it can mean.
_TONNES = _units(
    {
        "t to mt tonne tonnes": 1.0,
        "kg kgs": 0.001,
        "st ton tons": 0.907185,
        "lt": 1.016047,
        "lb lbs pound pounds": 0.000453592,
    }
)
_METRES = _units(
    {
        "m meter meters metre metres": 1.0,
        "cm": 0.01,
        "mm": 0.001,
        'in inch inches "': _METRES_PER_INCH,
    }
)
_KMH = _units({"km/h kmh kph kmph": 1.0, "mph": KMH_PER_MPH})

# A bare number this large cannot be in the tag's own unit.
_KILOGRAMS_FROM = 1000
_CENTIMETRES_FROM = 100
_SMALL_UNIT = 0.001  # at most; figures in such a unit run into thousands, and have no three decimals

_PLAIN_MARKS = str.maketrans("\u2032\u2019\u00b4`\u2033\u201d", "''''\"\"")  # primes and curly quotes
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_THOUSANDS = r"[0-9]{1,3}(?:[., ][0-9]{3})+"
_MEASURE = re.compile(rf"(?P<number>{_NUMBER}|{_THOUSANDS})\s*(?P<unit>[a-z/\"]*)\.?")
_FEET_AND_INCHES = re.compile(
    rf"(?P<feet>{_NUMBER})\s*(?:'|ft\.?|feet|foot)[\s-]*(?:(?P<inches>{_NUMBER})\s*(?:\"|''?|in\.?|inch|inches)?)?"
)
_METRES_AND_CENTIMETRES = re.compile(r"([0-9]+) ?m ?([0-9]{2})")  # 3m50
_CLAUSE_START = re.compile(r"(?:^|;)([^;@()]*)@")


class Conditional(NamedTuple):
    """A value that holds only under some condition, as in `no @ (Mo-Fr 07:00-09:00)`."""

    value: str  # in lower case
    condition: str  # without brackets


def listed(text: str) -> list[str]:
    """The values between a tag's semicolons, in lower case."""
    return [value.strip() for value in text.lower().split(";") if value.strip()]


def conditionals(text: str) -> list[Conditional]:
    """The clauses of a `*:conditional` tag. A semicolon ends one only if another `@` follows: brackets are optional."""
    _, *parts = _CLAUSE_START.split(text)
    clauses = []
    for value, condition in zip(parts[::2], parts[1::2], strict=True):
        words = condition.replace("(", " ").replace(")", " ").split()
        clauses.append(Conditional(value.strip().lower(), " ".join(words).strip("; ")))
    return clauses


def tonnes(text: str) -> float | None:
    """Read a weight such as `7.5`, `3500 kg` or `72,000 lbs`, or return None."""
    return _least([_weight(value) for value in listed(text)])


def metres(text: str) -> float | None:
    """Read a size such as `3.5`, `11'6"` or `6 feet`, or return None."""
    return _least([_size(value) for value in listed(text.translate(_PLAIN_MARKS))])


def kmh(text: str) -> float | None:
    """Read a speed such as `50` or `25 mph`, or return None."""
    return _least([_measure(value, _KMH) for value in listed(text)])


def _least(measures: list[float | None]) -> float | None:
    return min((measure for measure in measures if measure is not None), default=None)


def _weight(value: str) -> float | None:
    weight = _measure(value, _TONNES)
    if weight is not None and weight >= _KILOGRAMS_FROM and value.isdecimal():
        return weight * _TONNES["kg"]
    return weight


def _size(value: str) -> float | None:
    if len(value) > _LONGEST_MEASURE:
        return None
    if imperial := _FEET_AND_INCHES.fullmatch(value):
        return _decimal(imperial["feet"]) * _METRES_PER_FOOT + _decimal(imperial["inches"] or "0") * _METRES_PER_INCH
    if metric := _METRES_AND_CENTIMETRES.fullmatch(value):
        return float(f"{metric[1]}.{metric[2]}")
    size = _measure(value, _METRES)
    if size is not None and size >= _CENTIMETRES_FROM and value.isdecimal():
        return size * _METRES["cm"]
    return size


def _measure(value: str, units: dict[str, float]) -> float | None:
    """A number with one of these units, or with none."""
    found = _MEASURE.fullmatch(value) if len(value) <= _LONGEST_MEASURE else None
    if found is None:
        return None
    unit = units.get(found["unit"]) if found["unit"] else 1.0
    if unit is None:
        return None
    number = found["number"]
    if unit <= _SMALL_UNIT and re.fullmatch(_THOUSANDS, number):
        return float(re.sub("[., ]", "", number)) * unit
    return _decimal(number) * unit if re.fullmatch(_NUMBER, number) else None


def _decimal(number: str) -> float:
    return float(number.replace(",", "."))

"""Parse the values of OpenStreetMap tags: lists, conditions and measures."""

import re

_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.907185, "lt": 1.016047, "lbs": 0.000453592}
_METRES = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": 0.3048}
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "mph": 1.609344}


def listed(value: str) -> list[str]:
    return [part.strip() for part in value.lower().split(";") if part.strip()]


def conditions(value: str) -> list[tuple[str, str]]:
    """The (value, condition) pairs of a `*:conditional` tag such as `no @ (Mo-Fr 07:00-09:00)`."""
    pairs = re.findall(r"([^;@]+)@\s*(\([^)]*\)|[^;]*)", value.lower())
    return [(result.strip(), condition.strip("() ")) for result, condition in pairs]


def _measure(value: str, units: dict[str, float]) -> float | None:
    """The least of the listed measures; None if none can be read."""
    found = (re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*([a-z/]*)", part) for part in listed(value))
    return min((float(m[1].replace(",", ".")) * units[m[2]] for m in found if m and m[2] in units), default=None)


def tonnes(value: str) -> float | None:
    return _measure(value, _TONNES)


def metres(value: str) -> float | None:
    if imperial := re.fullmatch(r"(\d+(?:\.\d+)?)\s*'\s*(?:(\d+(?:\.\d+)?)\s*(?:\"|'')?)?", value.strip()):
        return float(imperial[1]) * 0.3048 + float(imperial[2] or 0) * 0.0254
    return _measure(value, _METRES)


def kmh(value: str) -> float | None:
    return _measure(value, _KMH)

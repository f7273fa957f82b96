"""Read the compartments of a split-body truck, as in `refuse 60%; recycling 40%` or `glass 2 t 5 m3`."""

import re
from typing import NamedTuple

from arcgis_route.inputs.fields import plain

KILOGRAMS = {"": 1, "kg": 1, "t": 1000, "lb": 0.45359237, "lbs": 0.45359237}
CUBIC_METRES = {"m3": 1, "cbm": 1, "l": 0.001, "litres": 0.001, "liters": 0.001, "yd3": 0.76455486, "yd": 0.76455486}
EXAMPLE = "refuse 60%; recycling 40%, or refuse 6000 kg 12 m3; recycling 2000 kg 8 m3"

_BETWEEN = re.compile(r"[;|/+]|,(?!\d)")
_NAME = re.compile(r"(?P<name>[^\W\d][^=:]*?)(?:\s*[=:]\s*|\s+(?=\d)|$)")
_AMOUNT = re.compile(r"(?P<number>\d+(?:[.,]\d+)?)\s*(?P<unit>%|[a-z]+3?|)(?:\s+|$)")
_THOUSANDS = re.compile(r"[1-9]\d?[.,]\d{3}")
_ROUNDING = 1.005  # of shares that are meant to add up to the whole


class Compartment(NamedTuple):
    stream: str
    capacity: float | None  # kilograms; None if only the truck's own limit holds
    volume: float | None  # cubic metres; likewise


def read_compartments(text: str, capacity: float, volume: float | None) -> tuple[Compartment, ...]:
    """Raises ValueError with what is wrong. Names with no figures share the truck equally.

    Args:
        text: A cell of the fleet's table.
        capacity: The kilograms that the whole truck holds.
        volume: Its cubic metres, if they are given.
    """
    parts = [part.strip() for part in _BETWEEN.split(text.replace("\N{SUPERSCRIPT THREE}", "3")) if part.strip()]
    compartments = tuple(_read_one(part, capacity, volume, 1 / len(parts)) for part in parts)
    if len({plain(each.stream) for each in compartments}) < len(compartments):
        raise ValueError("names a stream twice. Add the two together.")
    if any((each.capacity or 0) > capacity * _ROUNDING for each in compartments):
        raise ValueError("has a compartment that holds more than the whole truck.")
    if volume and sum(each.volume or 0 for each in compartments) > volume * _ROUNDING:
        raise ValueError("adds up to more than the truck's volume.")
    if sum(float(share.replace(",", ".")) for share in re.findall(r"(\d+(?:[.,]\d+)?)\s*%", text)) > 100 * _ROUNDING:
        raise ValueError("adds up to more than 100%.")
    return compartments


def _read_one(text: str, capacity: float, volume: float | None, equal_share: float) -> Compartment:
    named = _NAME.match(text)
    if not named:
        raise ValueError(f"cannot be read. Write it as {EXAMPLE}.")
    figures = text[named.end() :].lower() or f"{100 * equal_share}%"
    kilograms = None
    cubic_metres = None
    while figures:
        found = _AMOUNT.match(figures)
        if not found or found["unit"] not in ("%", *KILOGRAMS, *CUBIC_METRES) or not _number(found):
            raise ValueError(f"cannot be read. Write it as {EXAMPLE}.")
        if found["unit"] == "%":
            kilograms = capacity * _number(found) / 100
            cubic_metres = volume and volume * _number(found) / 100
        elif found["unit"] in KILOGRAMS:
            kilograms = _number(found) * KILOGRAMS[found["unit"]]
        else:
            cubic_metres = _number(found) * CUBIC_METRES[found["unit"]]
        figures = figures[found.end() :]
    if kilograms is not None and kilograms < 1:
        raise ValueError("has a compartment of under 1 kg. Write a share with its sign, as in 60%.")
    return Compartment(
        named["name"].strip(), kilograms and round(kilograms, 2), cubic_metres and round(cubic_metres, 4)
    )


def _number(found: re.Match[str]) -> float:
    """No compartment holds 6.000 kg or litres to the thousandth."""
    is_small_unit = found["unit"] in ("", "kg", "lb", "lbs", "l", "litres", "liters")
    if is_small_unit and _THOUSANDS.fullmatch(found["number"]):
        return float(re.sub("[.,]", "", found["number"]))
    return float(found["number"].replace(",", "."))

"""Whether the condition after an `@` holds: hours and dates, the size of the truck, and who is travelling and why."""

import operator
import re
from datetime import datetime
from typing import NamedTuple

from arcgis_route.network.osm.hours import Period, Span, spans_of
from arcgis_route.network.osm.tag_values import metres, tonnes
from arcgis_route.request.travel import Travel

# Whom an access value or a condition can name.
CALLERS = frozenset({"destination", "delivery", "loading", "garbage", "waste_collection"})  # a crew, at its work
KEY_HOLDERS = frozenset({"private", "permit", "permit_holder", "customers", "customer", "residents", "employees"})
USERS = frozenset(
    {
        *("foot", "bicycle", "horse", "ski", "snowmobile", "moped", "mofa", "motorcycle", "atv", "golf_cart"),
        *("vehicle", "motor_vehicle", "motorcar", "goods", "hgv", "trailer", "caravan", "hazmat", "hov"),
        *("agricultural", "forestry", "military", "emergency", "psv", "bus", "tourist_bus", "taxi", "disabled"),
    }
)
_OCCASIONS = frozenset({"wet", "snow", "ice", "rain", "fog", "flood", "flooding", "winter", "summer", "event"})
_WORDS = CALLERS | KEY_HOLDERS | USERS | _OCCASIONS

_AND = re.compile(r" and ", re.IGNORECASE)
_OR = re.compile(r"[,;]| or ")
_COMPARISON = re.compile(r"(?P<measure>[a-z]+) ?(?P<sign>[<>]=?|=) ?(?P<figure>.+)")
_SIGNS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}


class Situation(NamedTuple):
    """All that a condition can ask about."""

    travel: Travel
    period: Period
    moment: datetime  # on one of the period's days
    is_calling: bool = False  # the crew has work there, and is not just passing through
    is_occasion: bool = False  # there is snow, a flood, or something else that no calendar foretells


def traveller_keys(travel: Travel) -> tuple[str, ...]:
    """OpenStreetMap's names for the classes that this traveller is in, most specific first."""
    if not travel.drives:
        return ("foot",)
    truck = "hgv" if travel.is_heavy else "goods"
    return (truck, "motorcar", "motor_vehicle", "vehicle")


def own_keys(travel: Travel) -> tuple[str, ...]:
    """The classes whose exemptions the traveller shares. One for motorcars frees cars alone, unlike a ban on them."""
    return tuple(key for key in traveller_keys(travel) if key != "motorcar" or not travel.is_heavy)


def holds(condition: str, situation: Situation) -> bool | None:
    """None if that depends on a part which cannot be read."""
    answers = [_part_holds(part, situation) for part in _AND.split(condition)]
    if False in answers:
        return False
    return None if None in answers else True


def timed_spans(condition: str, period: Period) -> list[tuple[Span, ...]]:
    """For each part of a condition, the spans of time that it names on the days of the period."""
    return [spans_of(part, period) or () for part in _AND.split(condition)]


def _part_holds(part: str, situation: Situation) -> bool | None:
    if comparison := _COMPARISON.fullmatch(part.lower()):
        return _compares(comparison, situation.travel)
    words = {word.strip() for word in _OR.split(part.lower())}
    if not words.isdisjoint(_true_words(situation)):
        return True
    if words <= _WORDS:
        return False
    spans = spans_of(part, situation.period)
    if spans is None:
        return None
    return any(span.holds(situation.moment) for span in spans)


def _true_words(situation: Situation) -> set[str]:
    words = set(own_keys(situation.travel))
    if situation.is_calling:
        words |= CALLERS
    if situation.is_calling and situation.travel.private_roads:
        words |= KEY_HOLDERS
    if situation.is_occasion:
        words |= _OCCASIONS
    return words


def _compares(comparison: re.Match[str], travel: Travel) -> bool | None:
    """A condition such as weight>7.5."""
    measures = {
        "weight": (travel.truck_tonnes, tonnes),
        "weightrating": (travel.truck_tonnes, tonnes),
        "axleload": (travel.axle_tonnes, tonnes),
        "height": (travel.truck_height, metres),
        "length": (travel.length_m, metres),
        "width": (travel.width_m, metres),
    }
    if comparison["measure"] not in measures:
        return None
    if not travel.drives:
        return False
    size, parse = measures[comparison["measure"]]
    figure = parse(comparison["figure"])
    return None if figure is None else _SIGNS[comparison["sign"]](size, figure)

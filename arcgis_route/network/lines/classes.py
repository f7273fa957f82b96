"""A layer's road classes as OpenStreetMap tags, so that one table of travel rules serves both."""

import re
from collections import Counter
from typing import NamedTuple

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import plain
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.rules import ROAD_CLASSES

ORDINARY = "residential"  # the class of a street of which nothing is known

# The classes that are more than a value of `highway` in the table of travel rules.
_SPECIAL: dict[str, Tags] = {
    "alley": {"highway": "service", "service": "alley"},
    "driveway": {"highway": "service", "service": "driveway"},
    "private": {"highway": ORDINARY, "access": "private"},
    "proposed": {"highway": "proposed"},
}
# Patterns that betray a class; the first that matches decides. S1100 and the like are the US Census Bureau's codes.
_WORDS = {
    "proposed": "propos|construction|unbuilt|paper|projetad|proyectad",
    "motorway_link": "ramp|s1630",
    "motorway": "motorway|freeway|interstate|expressway|autopista|autovia|autoestrada|s1100",
    "private": "privat|privad|particular|s1740",
    "secondary": "minorarterial|secondary|secundari",
    "primary": "arteri|primar|principal|highway|rodovia|carretera|s1200",
    "tertiary": "collector|coletor|colector|terciari",
    "alley": "alley|beco|callejon|s1730",
    "driveway": "driveway|parking|s1780",
    "steps": "stair|escad|escaler|s1720",
    "footway": "path|trail|walk|foot|pedestr|peaton|sendero|ciclov|s1710|s1820",
    "track": "track|s1500",
    ORDINARY: "local|residen|street|rua|calle|s1400",
}


class ClassReading(NamedTuple):
    """How a field of road classes was understood."""

    class_of: dict[str, str]  # by the field's value
    summary: str  # in words, for the user to check
    unknown: list[str]  # the values that are not understood, commonest first


def class_tags(name: str) -> Tags:
    """The tags that a way of this class would have."""
    return _SPECIAL.get(name, {"highway": name})


def read_classes(values: list[str], given: dict[str, str]) -> ClassReading:
    """Find the class of each of a field's values. `given` has the classes that the user stated, by value."""
    named = _named_classes(given)
    class_of = {}
    translated = []
    unknown = []
    for value, _count in Counter(values).most_common():
        first_listed, _, _ = value.partition(";")
        word = plain(first_listed)
        name = named.get(word) or _guess_class(word)
        class_of[value] = name or ORDINARY
        if value and name is None:
            unknown.append(value)
        elif value and name != value:
            translated.append(f"{value} = {name}")
    return ClassReading(class_of, ", ".join(translated), unknown)


def _named_classes(given: dict[str, str]) -> dict[str, str]:
    """The class for each word that needs no guessing: the classes' own names, and the user's values."""
    known = {plain(name): name for name in (*ROAD_CLASSES, *_SPECIAL)}
    stated = {}
    for value, name in given.items():
        if plain(name) not in known:
            raise InputError(f"--class-values {value}={name}: the classes are {', '.join(known.values())}.")
        stated[plain(value)] = known[plain(name)]
    return known | stated


def _guess_class(word: str) -> str | None:
    for name, pattern in _WORDS.items():
        if re.search(pattern, word):
            return name
    return None

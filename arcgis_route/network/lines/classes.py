"""A layer's road classes as OpenStreetMap tags, so that one table of travel rules serves both."""

import re
from collections import Counter
from typing import NamedTuple

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import plain, unaccented
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.rules import ROAD_CLASSES

ORDINARY = "residential"  # the class of a street of which nothing is known
NO_STREET = "none"  # the class of a river, a railway or a boundary
PROPOSED = "proposed"

# The classes that are more than a value of `highway` in the table of travel rules.
_SPECIAL: dict[str, Tags] = {
    "alley": {"highway": "service", "service": "alley"},
    "driveway": {"highway": "service", "service": "driveway"},
    "private": {"highway": ORDINARY, "access": "private"},
    PROPOSED: {"highway": "proposed"},
    NO_STREET: {"highway": "no"},
}
_NAMES = {plain(name): name for name in (*ROAD_CLASSES, *_SPECIAL)}
_PRIVATE = r"privat|privad|particular|s1740|\b(pvt|priv|prv)\b"
_UNBUILT = (
    r"propos|construction|unbuilt|\bpaper|projetad|proyectad|planned|future|unopened|unconstructed|vacated|abandoned|"
    r"notbuilt|enprojet"
)
# Patterns that betray a class; the first that matches decides. S1100 and the like are the US Census Bureau's codes,
# in which other letters stand for water, railways and boundaries.
_WORDS = {
    PROPOSED: _UNBUILT,
    "primary_link": "arterialramp",
    "tertiary_link": "collectorramp",
    "motorway_link": "ramp|s1630",
    "motorway": "motorway|freeway|interstate|expressway|autopista|autovia|autoestrada|s1100",
    "private": _PRIVATE,
    "service": "(?<!secondary)accessroad|servicedrive|serviceroad|s1640",
    "secondary": "minorarterial|secondary(?! ?access)|secundari",
    "primary": "arteri|primar|principal|highway|rodovia|carretera|s1200",
    "tertiary": "collector|coletor|colector|terciari",
    "alley": "alley|laneway|secondaryaccess|beco|callejon|s1730",
    "driveway": "driveway|parking|s1750|s1780",
    "steps": r"stair|\bsteps|escad|escaler|s1720",
    "track": "vehiculartrail|4wd|s1500|s1810|^track|(dirt|farm|forest)track",
    "footway": "path|trail|walk|foot|pedestr|peaton|sendero|ciclov|bike|bicycle|s1710|s1820|s1830",
    NO_STREET: r"\b(river|creek|stream|canal|rail|railway|railroad|ferry|shoreline|boundary|runway)\b"
    r"|^[chlpr]\d{4}$|s2000",
    ORDINARY: "local|residen|street|rua|calle|s1400",
}
_DENIED = re.compile(r"\b(non ?|not |nao )(?!built)\w+( highway| road)?")  # Non-Interstate Highway tells no class


class ClassReading(NamedTuple):
    """How a field of road classes was understood."""

    class_of: dict[str, str]  # by the field's value
    summary: str  # in words, for the user to check
    unknown: list[str]  # the values that are not understood, commonest first


def class_tags(name: str) -> Tags:
    """The tags that a way of this class would have."""
    return _SPECIAL.get(name, {"highway": name})


def read_classes(values: list[str], given: dict[str, str]) -> ClassReading:
    """Find the class of each of a field's values. `given` has the classes that a user or a schema states, by value."""
    stated = _stated_classes(given)
    class_of = {}
    translated = []
    unknown = []
    for value, _count in Counter(values).most_common():
        first_listed, _, _ = value.partition(";")
        name = stated.get(plain(first_listed)) or guess_class(first_listed)
        class_of[value] = name or ORDINARY
        if value and name is None:
            unknown.append(value)
        elif value and name != value:
            translated.append(f"{value} = {name}")
    return ClassReading(class_of, ", ".join(translated), unknown)


def guess_class(text: str) -> str | None:
    """The class that a value names or suggests, if any."""
    if plain(text) in _NAMES and plain(text) != NO_STREET:
        return _NAMES[plain(text)]
    return next((name for name, pattern in _WORDS.items() if _says(text, pattern)), None)


def is_private(owner: str) -> bool:
    """Whether a value of the field of owners means a private road."""
    return _says(owner, _PRIVATE) and not _says(owner, "public")


def is_unbuilt(status: str) -> bool:
    """Whether a value of the status field means that there is no road on the ground."""
    return _says(status, _UNBUILT)


def _says(text: str, pattern: str) -> bool:
    """Whether the pattern is in the words that are not denied, with or without the spaces between them."""
    words = re.sub(r"[\W_]+", " ", unaccented(text).casefold())
    words = _DENIED.sub("", words).strip()
    return bool(re.search(pattern, words) or re.search(pattern, words.replace(" ", "")))


def _stated_classes(given: dict[str, str]) -> dict[str, str]:
    stated = {}
    for value, name in given.items():
        if plain(name) not in _NAMES:
            raise InputError(f"--class-values {value}={name}: the classes are {', '.join(_NAMES.values())}.")
        stated[plain(value)] = _NAMES[plain(name)]
    return stated

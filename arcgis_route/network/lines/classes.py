"""A layer's road classes as OpenStreetMap tags, so that one table of travel rules serves both."""

import re
from collections import Counter

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import plain
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.rules import ROAD_CLASSES

ORDINARY = "residential"
_SPECIAL: dict[str, Tags] = {
    "alley": {"highway": "service", "service": "alley"},
    "driveway": {"highway": "service", "service": "driveway"},
    "private": {"highway": ORDINARY, "access": "private"},
    "proposed": {"highway": "proposed"},
}
# The first that matches. S1100 and the like are the US Census Bureau's feature classes.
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


def class_tags(name: str) -> Tags:
    return _SPECIAL.get(name) or {"highway": name}


def read_classes(values: list[str], given: dict[str, str]) -> tuple[dict[str, str], str, list[str]]:
    """The class of each value, the reading in words, and the values that are not understood."""
    known = {plain(name): name for name in (*ROAD_CLASSES, *_SPECIAL)}
    for value, name in given.items():
        if plain(name) not in known:
            raise InputError(f"--class-values {value}={name}: the classes are {', '.join(known.values())}.")
    named = known | {plain(value): known[plain(name)] for value, name in given.items()}
    classes, unknown = {}, []
    for value, _ in Counter(values).most_common():
        word = plain(value.partition(";")[0])
        found = named.get(word) or next((name for name, words in _WORDS.items() if re.search(words, word)), None)
        classes[value] = found or ORDINARY
        unknown += [value] if value and not found else []
    reading = ", ".join(f"{value} = {name}" for value, name in classes.items() if value not in ("", name, *unknown))
    return classes, reading, unknown

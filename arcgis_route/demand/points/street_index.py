"""Find which of the map's streets a user's text names."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from arcgis_route.demand.points.addresses import CORNER_SIGN, Address
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.street_names import (
    COMPASS_WORDS,
    OPTIONAL_WORDS,
    TYPE_WORDS,
    local_keys,
    short_words,
    street_key,
)

_FLAT = re.compile(
    r"(?:\#.*|-|[a-z]?-?\d+-?[a-z]?|[a-df-mo-rt-vx-z]|\(.*|rear|front|side|upper|lower|bsmt|basement|fundos|frente)",
    re.IGNORECASE,
)
# Besides the types, the short forms of the words that end streets' names.
_LAST_WORDS = ("close", "green", "grv", "hl", "hts", "mews", "mnr", "pike", "pt", "rdg", "rise", "row", "run", "vw")
_STARTS_OF_TOWNS = ("north", "south", "east", "west", "st", "saint", "park")  # as in North Andover and St Louis
_ENDS_OF_TOWNS = ("pk", "gdns", "ctr", "cv", "xing")  # types that also end towns' names, as in Oak Park


class Named(NamedTuple):
    """An address whose street has been looked up."""

    address: Address  # whatever its street ran on into has moved to its town
    keys: list[str]  # the `street_key` of each street that fits; none if it was not found


class StreetIndex:
    """The names of the map's streets.

    Args:
        names: The streets' names. Of several spellings of one name, the last is kept.
        cities: The towns that the map's addresses name.
    """

    def __init__(self, names: Iterable[str], cities: Iterable[str]) -> None:
        self.names = {street_key(name): name for name in names if street_key(name)}
        self._cities = {plain(city) for city in cities} - {""}
        self._keys_by_core: dict[frozenset[str], list[str]] = defaultdict(list)
        self._keys_by_local_key: dict[str, list[str]] = defaultdict(list)
        for key, name in sorted(self.names.items()):
            self._keys_by_core[_core(key)].append(key)
            for local_key in local_keys(name):
                self._keys_by_local_key[local_key].append(key)
        self._keys = cache(self._find_keys)
        self.suggestion = cache(self._suggest)

    def first_named(self, readings: Iterable[Address]) -> Named:
        """The first of these readings whose street is on the map, or else the first of all."""
        readings = list(readings)
        for reading in readings:
            named = self.look_up(reading)
            if named.keys:
                return named
        return Named(readings[0], [])

    def look_up(self, address: Address) -> Named:
        """Find the street by its whole text, or else by the longest start that only a flat or a town follows."""
        keys = self._keys(address.street)
        if keys or not address.is_open_ended:
            return Named(address, keys)
        words = re.sub(r"(?=[#(])", " ", address.street).split()
        for length in range(len(words) - 1, 0, -1):
            street = " ".join(words[:length])
            rest = words[length:]
            if self._keys(street) and self._may_follow(street, rest):
                town = " ".join([*rest, address.town]).strip()
                return Named(address._replace(street=street, town=town), self._keys(street))
        return Named(address, [])

    def _find_keys(self, street: str) -> list[str]:
        key = street_key(street)
        if key in self.names:
            return [key]
        spelt_out = [other for other in local_keys(street) if other in self.names]
        return spelt_out or self._keys_by_local_key.get(key) or self._with_words_added(key)

    def _with_words_added(self, key: str) -> list[str]:
        """The keys that add only a type or a compass point to this one.

        `Aberdeen` may be Aberdeen Ave, but Harvard Sq is not Harvard St, and Acorn Dr is not Acorn Park Dr.
        """
        words = Counter(key.split())
        core = _core(key)
        alike = self._keys_by_core.get(core, []) if core else []
        return [other for other in alike if _needed_words(self.names[other]) <= words < Counter(other.split())]

    def _may_follow(self, street: str, rest: list[str]) -> bool:
        """Whether the words after a street's name are a flat or a town, and not the end of another street's name."""
        text = " ".join(rest)
        if CORNER_SIGN.match(f" {text}") and plain(rest[0]) not in COMPASS_WORDS:
            return _is_whole_name(street)
        if _FLAT.fullmatch(rest[0]):
            return not _ends_in_type(rest[1:]) and (_is_whole_name(street) or not rest[0].isdecimal())
        if _goes_on_with_name(rest) or _ends_in_type(rest):
            return False
        if any(plain(" ".join(rest[:length])) in self._cities for length in range(1, len(rest) + 1)):
            return True
        is_one_word = len(short_words(street)) == 1 and street_key(street) in self.names
        return _is_whole_name(street) or (is_one_word and street_key(rest[0]) not in _LAST_WORDS)

    def _suggest(self, street: str) -> str:
        """The name of a street that is spelt nearly like this one, or lacks only its type. It may be empty."""
        key = street_key(street)
        same_initial = [other for other in self.names if other[:1] == key[:1]]
        close = difflib.get_close_matches(key, same_initial, n=1, cutoff=0.85)
        if not close and _core(key):
            alike = self._keys_by_core.get(_core(key), [])
            close = [other for other in alike if set(other.split()) < set(key.split())]
        return self.names[close[0]] if close else ""


def _core(key: str) -> frozenset[str]:
    """The words of a street's key that nobody leaves out."""
    return frozenset(key.split()) - OPTIONAL_WORDS


def _without_compass(name: str) -> list[str]:
    return [word for word in short_words(name) if word not in COMPASS_WORDS]


def _needed_words(name: str) -> Counter[str]:
    """The words in the middle of a name, where even a type is a part of the name itself."""
    return Counter(_without_compass(name)[1:-1])


def _is_whole_name(street: str) -> bool:
    """Whether the name ends in its type. `Rua Sao Joao` does not, and may be the start of Rua Sao Joao Batista."""
    words = short_words(street)
    if len(words) > 2 and words[-1] in COMPASS_WORDS:
        words = words[:-1]
    if len(words) < 2:
        return False
    return words[-1] in TYPE_WORDS or words[-1] in _LAST_WORDS or bool(local_keys(street))


def _goes_on_with_name(rest: list[str]) -> bool:
    """Whether these words begin with a type or a compass point, as those after `Main St` in Main St Ext do."""
    if len(rest) > 1 and plain(rest[0]) in _STARTS_OF_TOWNS and not _FLAT.fullmatch(rest[1]):
        return False
    return street_key(rest[0]) in OPTIONAL_WORDS


def _ends_in_type(rest: list[str]) -> bool:
    # After a town, CT and AL are states.
    if len(rest) > 1 and plain(rest[-1]) in ("ct", "al"):
        return False
    words = _without_compass(" ".join(rest))
    return bool(words) and len(words[-1]) > 1 and words[-1] in TYPE_WORDS and words[-1] not in _ENDS_OF_TOWNS

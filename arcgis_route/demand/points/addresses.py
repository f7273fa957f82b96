"""The ways in which a row's address can be read. Only the map can say which of them is right."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_LONGEST_ADDRESS = 200  # characters; whatever follows is a remark
_UNIT = re.compile(
    r"""
    \b (?: apt | apartment | apto | ap | flat | unit | ste | suite | lot | bldg | building | fl | floor | rm | room
         | spc | space | trlr | shop | depto | piso | bloco | sala | loja )
    (?: [.\s\#]+ [a-z] | [.\s\#]* [a-z]?\d{1,4}[a-z]? ) \b [-/]?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NUMBER = re.compile(
    r"""
    (?<! [^\s,] )
    (?: n[o\u00ba\u00b0.]+ \s? | \# \s? )?             # perhaps a short form of "number"
    (?P<number>
        \d+ (?: \.\d{3} )? [a-z]?                      # 14, 1.250 or 14b
        (?: [-/]\w+ (?: /\d )? | [ ]\d/\d | \.5 | \u00bd )?  # 14-16, 14 1/2 or 14.5
    )
    \.? (?! [^\s,] )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_FLAT_AND_NUMBER = re.compile(r"(?P<flat>\d{1,9})[a-z]?/(?P<number>\d{1,9})[a-z]?", re.IGNORECASE)
# Between the number and the street, any letter but a compass point is a part of the house.
_PART_OF_HOUSE = re.compile(r"(?P<part>[a-df-mo-rt-vx-z]|rear|front|bis|ter|\#\s?\w+),? (?P<street>.+)", re.IGNORECASE)
_NAMED_AFTER_A_DATE = re.compile(r"\d+ de .*\d.*", re.IGNORECASE)  # in `9 de Julio 120`, the 9 is no house number
_LETTER = re.compile(r"[^\W\d_]")
_CORNER_OF = re.compile(
    r"^(?:[ns]\.?[ew]\.? ?)?(?:corner|cnr|intersection|junction|esquina)\.? (?:of |de )?", re.IGNORECASE
)
CORNER_SIGN = re.compile(
    r" ?[&/@+\\] ?| (?:and|at|x|y|e|con|com|esq\.?|esquina(?: con| com)?|ecke)(?= )", re.IGNORECASE
)


class Address(NamedTuple):
    """One reading of an address."""

    street: str
    number: str  # empty if there is none
    town: str = ""  # whatever follows, which may hold a town and a postcode
    is_open_ended: bool = True  # whether `street` may run on into a flat or a town


class Corner(NamedTuple):
    """One reading of a corner."""

    street: str
    cross_street: str


def address_readings(text: str, number: str = "") -> list[Address]:
    """The readings of `14 Aberdeen Ave`, `Rua 7 de Abril, 210` or `Flat 2, 60 Cedar St Millbrook`, the likeliest first.

    There is always at least one.

    Args:
        text: A whole address, or a street.
        number: The house number, if it has a column of its own. Every reading agrees with it.
    """
    text = _tidied(_UNIT.sub(", ", _tidied(text)))
    numbers = list(_NUMBER.finditer(text))
    number_first = [reading for found in numbers for reading in _street_after(text, found)]
    number_last = [reading for found in reversed(numbers) for reading in _street_before(text, found)]
    # In `Rua Flores 10, 90010 Porto Alegre`, the first number is the likelier.
    number_last.sort(key=lambda reading: -reading.town.count(","))
    readings = number_first + number_last if starts_with_number(text) else number_last + number_first
    agreeing = [reading for reading in readings if reading.number.startswith(number)]
    street, _, town = text.partition(",")
    return [*agreeing, Address(street.strip(), number, town.strip())]


def starts_with_number(text: str) -> bool:
    """Whether the text begins with what seems to be a house number."""
    text = _tidied(text)
    return _NUMBER.match(text) is not None and not _NAMED_AFTER_A_DATE.fullmatch(text)


def corner_readings(text: str) -> list[Corner]:
    """The readings of `Alder St & Birch Ave`. A name may itself hold `and`, so there can be several."""
    text = _CORNER_OF.sub("", _tidied(text)).partition(",")[0]
    return [Corner(text[: sign.start()], text[sign.end() :].strip()) for sign in CORNER_SIGN.finditer(text)]


def _tidied(text: str) -> str:
    one_line = re.sub(r"[\r\n]+", ", ", text[:_LONGEST_ADDRESS])
    return " ".join(one_line.split()).strip(", ")


def _street_after(text: str, found: re.Match[str]) -> Iterator[Address]:
    """The readings in which the street follows this number."""
    before = text[: found.start()].rstrip()
    after = text[found.end() :]
    if not before or before.endswith(","):
        after = after.lstrip(", ")  # as in `12, Rue Haute`
    street, _, town = after.strip().partition(",")
    if not _LETTER.search(street):
        return
    number = _without_flat(found["number"])
    yield Address(street.strip(), number, town.strip())
    if parted := _PART_OF_HOUSE.fullmatch(street.strip()):
        yield Address(parted["street"], f"{number} {parted['part']}", town.strip())


def _street_before(text: str, found: re.Match[str]) -> Iterator[Address]:
    """The reading in which the street precedes this number, if there is one."""
    street = text[: found.start()].rstrip(", ").rpartition(",")[2].strip()
    if _LETTER.search(street):
        yield Address(street, found["number"], text[found.end() :].strip(), is_open_ended=False)


def _without_flat(number: str) -> str:
    """In `2/60 Cedar St` the flat comes first, and in `60/2 Cedar St` last."""
    found = _FLAT_AND_NUMBER.fullmatch(number)
    if found and int(found["flat"]) < int(found["number"]):
        return number.partition("/")[2]
    return number

"""Read each row's street and house number, from columns of their own or from a whole address."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.inputs.street_names import with_parts

# In these patterns, [^\W\d] is a letter: a street's name must have one.
_NUMBER_FIRST = re.compile(
    r"""
    (?P<number> \d+[a-z]? (?: [-/]\w+(?:/\d)? | [ ]\d/\d )? )  # 14, 14b, 14-16 or 14 1/2
    ,? \s+
    (?P<street> [^,#]*? [^\W\d] [^,#]*? )
    \s* (?: [,#] | \s(?:apt|unit|ste|suite)\b | $ )            # a flat or a town may follow
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NUMBER_AFTER_COMMA = re.compile(
    r"""
    (?P<street> [^,]* [^\W\d] [^,]* )
    , \s* (?: n[o\u00ba\u00b0.]* \s* )?  # perhaps a short form of "number"
    (?P<number> \d[\w./]* )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NUMBER_AFTER_SPACE = re.compile(
    r"""
    (?P<street> .*? [^\W\d] .*? )
    \s+ (?: n[o\u00ba\u00b0.]+ \s* | \#\s* )?  # perhaps a short form of "number"
    (?P<number> \d[\w./]* )
    \s* (?: , | $ )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NAMED_AFTER_A_DATE = re.compile(r"\d+ de .*\d.*", re.IGNORECASE)  # in `9 de Julio 120`, the 9 is no house number


class Address(NamedTuple):
    street: str
    number: str  # empty if there is none


class Addresses(NamedTuple):
    """The street and the house number of every row, as text."""

    streets: Array
    numbers: Array


def split_address(text: str) -> Address:
    """The street and the number of `14 Aberdeen Ave`, `Rua 7 de Abril, 210` or `Calle Mayor 5`."""
    found = _NUMBER_FIRST.match(text)
    if found and not _NAMED_AFTER_A_DATE.fullmatch(text):
        return Address(found["street"], found["number"])
    found = _NUMBER_AFTER_COMMA.match(text) or _NUMBER_AFTER_SPACE.match(text)
    if found:
        return Address(found["street"].strip(), found["number"])
    return Address(text, "")


def read_addresses(file: PointFile) -> Addresses:
    """Take the street and the number from their own columns where a row has both, or else split its address."""
    streets = with_parts(
        file.text("street"),
        before=[file.text("prefix")],
        after=[file.text("type"), file.text("suffix")],
    )
    numbers = file.text("number")
    whole_addresses = file.text("address")
    split = cache(split_address)
    for row in np.flatnonzero((streets == "") | (numbers == "")).tolist():
        address = split(whole_addresses[row] or streets[row])
        # A number in the row's own column must agree. An empty one agrees with any.
        if address.number and address.number.startswith(numbers[row]):
            streets[row] = address.street
            numbers[row] = address.number
        elif not streets[row]:
            streets[row] = whole_addresses[row]
    return Addresses(streets, numbers + " " + file.text("number_suffix"))

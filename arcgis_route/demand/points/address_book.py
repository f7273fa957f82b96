"""Find an address offline: among the map's addresses, along a layer's address ranges, or at a corner."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from arcgis_route.demand.points.addresses import Address, Corner
from arcgis_route.demand.points.row_addresses import RowAddress
from arcgis_route.demand.points.street_index import Named, StreetIndex
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.street_names import street_key
from arcgis_route.network.street_network import StreetNetwork

_NEAR_NUMBERS = 10  # a number that is not listed may stand beside one that differs by this much
_SAME_PLACE_M = 400  # matches that are farther apart than this are different places
_SAME_CORNER_M = 80  # two divided roads meet at four nodes, which are one corner
_END_MARGIN = 0.1  # of a line's length, to keep corner houses out of the junction
_KERB_M = 3  # how far a house in a range is put from the line, so that it has a side
_HEADING_STEP_M = 0.01
_POSTCODE_LENGTH = 5  # only this much of a postcode is compared, as 21117-1234 lies in 21117

# Where a span's houses stand. For a range, it is the sign of their offset to the left of its line.
_AT_POINT = 0
_ON_LEFT = 1
_ON_RIGHT = -1


class Match(NamedTuple):
    """Where an address is, or why it was not found."""

    xy: tuple[float, float] | None  # metres in the network's plane; None if it was not found
    street: str  # as the map spells it; as it was given if it was not found
    how: str = ""  # "address", "range", "corner" or "nearby number", if it was found
    reason: str = ""  # why not, if it was not


class _Span(NamedTuple):
    """House numbers from `first` to `last` along a line, or one number at a point."""

    street: str
    first: int
    last: int
    shape: shapely.Geometry  # in the network's plane
    side: int
    # These are as `plain` spells them, and empty if they are not known.
    label: str = ""  # the whole house number, such as 12a
    postcode: str = ""
    city: str = ""

    def gap(self, number: int) -> float:
        """How far the number is from those here. Odd and even numbers face each other, and are never near."""
        has_one_parity = self.first % 2 == self.last % 2
        if has_one_parity and number % 2 != self.first % 2:
            return np.inf
        lowest = min(self.first, self.last)
        highest = max(self.first, self.last)
        return max(lowest - number, number - highest, 0)

    def spot(self, number: int) -> tuple[float, float]:
        """Where the house of this number stands, in the network's plane."""
        if self.side == _AT_POINT:
            return self.shape.x, self.shape.y
        along_m = (_END_MARGIN + self._share(number) * (1 - 2 * _END_MARGIN)) * self.shape.length
        here, ahead = shapely.get_coordinates(self.shape.interpolate([along_m, along_m + _HEADING_STEP_M]))
        east, north = ahead - here
        scale = self.side * _KERB_M / (np.hypot(east, north) or 1)
        return here[0] - north * scale, here[1] + east * scale

    def _share(self, number: int) -> float:
        """How far the number is through the range, from 0 to 1."""
        if self.first == self.last:
            return 0.5
        share = (number - self.first) / (self.last - self.first)
        return min(max(share, 0), 1)


def house_number(text: str) -> int | None:
    """The first whole number in the text. It may have a thousands separator, as in 1.250."""
    ungrouped = re.sub(r"(?<=\d)[.,](?=\d{3}\b)", "", text)
    found = re.search(r"\d{1,9}", ungrouped)
    return int(found[0]) if found else None


class AddressBook:
    """The addresses that a network knows, by the `street_key` of their street.

    Args:
        network: The streets, with their addresses and address ranges.
        boundary: The area to serve, in degrees. An address that occurs twice is taken from inside it.
    """

    def __init__(self, network: StreetNetwork, boundary: shapely.Geometry | None) -> None:
        self._network = network
        self._boundary = None if boundary is None else network.plane.to_metres(boundary)
        self._spans: dict[str, list[_Span]] = defaultdict(list)
        for span in (*_address_spans(network), *_range_spans(network)):
            self._spans[street_key(span.street)].append(span)
        self._index = street_index(network)
        keys = np.array([street_key(name) for name in network.column("name")], object)
        self._segments_by_key = pd.Series(keys).groupby(keys).indices

    def find(self, row: RowAddress) -> Match:
        """Look up an address as a user wrote it."""
        named = self._index.first_named(row.readings())
        corners = row.corners()
        for corner in corners:
            if match := self._find_corner(corner):
                return match
        if corners and not named.address.number:
            return Match(
                None, named.address.street, reason="one of the streets of its corner is not found by that name"
            )
        return self._find_house(named, row)

    def _find_house(self, named: Named, row: RowAddress) -> Match:
        street = named.address.street
        label = f"{named.address.number} {row.number_suffix}"
        number = house_number(named.address.number)
        if not self._spans:
            return Match(None, street, reason="no position, and the streets have no addresses")
        if not street_key(street) or number is None:
            return Match(None, street, reason="no position, and no street with a house number")
        if not named.keys:
            likely = self._index.suggestion(street)
            question = f": is it {likely}?" if likely else ""
            return Match(None, street, reason=f"its street is not found by that name{question}")
        on_street = [span for each in named.keys for span in self._spans.get(each, ())]
        if not on_street:
            return Match(None, street, reason="the map has its street, but no house numbers on it")

        number = _number_after_flat(named.address, on_street) or number
        spans = [span for span in on_street if span.gap(number) <= _NEAR_NUMBERS]
        # Towns share street names, so the postcode, the city and the boundary each narrow the choice.
        spans = _in_town(spans, on_street, plain(row.postcode)[:_POSTCODE_LENGTH], lambda span: span.postcode)
        spans = _in_town(spans, on_street, plain(row.city), lambda span: span.city)
        # What follows the street is less sure to be a town, so it only chooses among places that fit.
        town = named.address.town
        spans = _in_town(spans, spans, _postcode_in(town), lambda span: span.postcode)
        spans = _in_town(spans, spans, _city_in(town, spans), lambda span: span.city)
        spans = self._preferably_inside(spans)
        if not spans:
            return Match(None, street, reason="its house number is not on the map")

        spans = _closest(spans, number, plain(label))
        if _are_several_places(spans, number):
            reason = "its address is in several places: add the street's type, a postcode or a city"
            return Match(None, street, reason=reason)
        best = spans[0]
        return Match(best.spot(number), best.street, how=_how_found(best, number))

    def _find_corner(self, corner: Corner) -> Match | None:
        """Where the two streets meet, or why that cannot be said. None if they are not both streets."""
        keys = self._index.look_up(Address(corner.street, "", is_open_ended=False)).keys
        cross_keys = self._index.look_up(Address(corner.cross_street, "")).keys
        if not keys or not cross_keys or keys == cross_keys:
            return None
        crossed = {node for key in cross_keys for node in self._nodes(key)}
        meetings = [
            _Span(self._index.names[key], 0, 0, spot, _AT_POINT)
            for key in keys
            for node, spot in self._nodes(key).items()
            if node in crossed
        ]
        if not meetings:
            return Match(None, corner.street, reason="its two streets do not meet on the map")
        first, *others = self._preferably_inside(meetings)
        if any(first.shape.distance(other.shape) > _SAME_CORNER_M for other in others):
            return Match(None, corner.street, reason="its two streets meet in several places: give its position")
        return Match(first.spot(0), first.street, how="corner")

    def _nodes(self, key: str) -> dict[int, shapely.Point]:
        """The nodes of a street, and where each is in the network's plane."""
        segments = self._segments_by_key.get(key, [])
        lines = self._network.lines_m[segments]
        starts = zip(self._network.column("from_node")[segments], shapely.get_point(lines, 0), strict=True)
        ends = zip(self._network.column("to_node")[segments], shapely.get_point(lines, -1), strict=True)
        return dict(starts) | dict(ends)

    def _preferably_inside(self, spans: list[_Span]) -> list[_Span]:
        if self._boundary is None or len(spans) <= 1:
            return spans
        inside = [span for span in spans if self._boundary.intersects(span.shape)]
        return inside or spans


def street_index(network: StreetNetwork) -> StreetIndex:
    """The names of the network's streets, and of those that only its addresses know."""
    names = [*sorted(set(network.column("name"))), *network.addresses["street"].unique()]
    if len(network.address_ranges):
        names += list(network.address_ranges["street"].unique())
    return StreetIndex(names, network.addresses["city"].unique())


def _address_spans(network: StreetNetwork) -> Iterator[_Span]:
    """A span for each house number of each address. One address may list several, as in `12;14`."""
    if not len(network.addresses):
        return
    spots = network.plane.to_metres(network.addresses.geometry.to_numpy())
    for site, spot in zip(network.addresses.itertuples(), spots, strict=True):
        for label in re.split(r"[;,]", site.housenumber):
            number = house_number(label)
            if number is not None and site.street:
                yield _Span(
                    street=site.street,
                    first=number,
                    last=number,
                    shape=spot,
                    side=_AT_POINT,
                    label=plain(label),
                    postcode=plain(site.postcode),
                    city=plain(site.city),
                )


def _range_spans(network: StreetNetwork) -> Iterator[_Span]:
    if not len(network.address_ranges):
        return
    lines = network.plane.to_metres(network.address_ranges.geometry.to_numpy())
    for row, line in zip(network.address_ranges.itertuples(), lines, strict=True):
        side = _ON_LEFT if row.side == "left" else _ON_RIGHT
        yield _Span(row.street, int(row.first), int(row.last), line, side, postcode=plain(row.postcode))


def _number_after_flat(address: Address, on_street: list[_Span]) -> int | None:
    """In Canada, `2-60 Cedar St` is flat 2 of house 60. Were it a range, its end would do as well as its start.

    In Queens it is one house number, which the map then lists as it is.
    """
    found = re.fullmatch(r"(\d{1,9})[a-z]?-(\d{1,9})", address.number, re.IGNORECASE)
    is_before_street = address.is_open_ended
    if not found or not is_before_street:
        return None
    flat, house = map(int, found.groups())
    is_listed_whole = any(span.first == flat and span.label == plain(address.number) for span in on_street)
    is_short_range = 0 < house - flat <= _NEAR_NUMBERS and (house - flat) % 2 == 0
    is_flat_first = flat < house and not is_listed_whole and not is_short_range
    return house if is_flat_first and any(span.gap(house) == 0 for span in on_street) else None


def _postcode_in(town: str) -> str:
    """The start of the postcode in the end of an address, if it is one of digits."""
    found = re.findall(r"\b\d{4,5}\b(?<!-\d{4})", town)
    return found[-1] if found else ""


def _city_in(town: str, spans: list[_Span]) -> str:
    """The city of any of these spans that the end of an address names."""
    if not town:
        return ""
    words = [plain(word) for word in town.split()]
    phrases = {"".join(words[start:stop]) for stop in range(len(words) + 1) for start in range(stop)}
    return max(sorted(phrases & {span.city for span in spans}), key=len, default="")


def _in_town(spans: list[_Span], on_street: list[_Span], town: str, town_of: Callable[[_Span], str]) -> list[_Span]:
    """If the town has this street, drop the spans that are known to be elsewhere.

    Args:
        spans: The spans to choose among.
        on_street: All the spans of the street, whatever their numbers.
        town: The postcode or the city that the user gave, or "".
        town_of: Gives the same for a span.
    """
    if not town or not any(town_of(span).startswith(town) for span in on_street):
        return spans
    return [span for span in spans if not town_of(span) or town_of(span).startswith(town)]


def _closest(spans: list[_Span], number: int, label: str) -> list[_Span]:
    """The spans that come closest to the number. Those with the very label are first, and then the narrowest."""
    least_gap = min(span.gap(number) for span in spans)
    closest = [span for span in spans if span.gap(number) == least_gap]
    return sorted(closest, key=lambda span: (span.label != label, abs(span.last - span.first)))


def _are_several_places(spans: list[_Span], number: int) -> bool:
    spots = np.array([span.spot(number) for span in spans])
    east_m, north_m = (spots - spots[0]).T
    streets = {street_key(span.street) for span in spans}
    return np.hypot(east_m, north_m).max() > _SAME_PLACE_M or len(streets) > 1


def _how_found(span: _Span, number: int) -> str:
    if span.gap(number) > 0:
        return "nearby number"
    return "address" if span.side == _AT_POINT else "range"

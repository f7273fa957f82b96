"""Find a street and house number offline, among the map's addresses or a layer's address ranges."""

import difflib
import re
from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.street_names import OPTIONAL_WORDS, street_key
from arcgis_route.network.street_network import StreetNetwork

_NEAR_NUMBERS = 10  # a number that is not listed may stand beside one that differs by this much
_SAME_PLACE_M = 400
_END_MARGIN = 0.1  # of a line's length, to keep corner houses out of the junction
_KERB_M = 3


class Match(NamedTuple):
    xy: tuple[float, float] | None  # in the network's plane
    street: str
    how: str  # address, range or nearby number; without `xy`, the reason


class _Span(NamedTuple):
    """House numbers from `first` to `last` along a line, or one number at a point."""

    street: str
    first: int
    last: int
    label: str
    shape: Any
    side: int  # 1 left, -1 right
    postcode: str
    city: str

    def gap(self, number: int) -> float:
        """How far the number is from those here. Odd and even numbers face each other."""
        if self.first % 2 == self.last % 2 != number % 2:
            return np.inf
        return max(min(self.first, self.last) - number, number - max(self.first, self.last), 0)

    def spot(self, number: int) -> tuple[float, float]:
        if not self.side:
            return self.shape.x, self.shape.y
        share = 0.5 if self.first == self.last else min(max((number - self.first) / (self.last - self.first), 0), 1)
        along = (_END_MARGIN + share * (1 - 2 * _END_MARGIN)) * self.shape.length
        (x, y), (ahead_x, ahead_y) = shapely.get_coordinates(self.shape.interpolate([along, along + 0.01])).tolist()
        scale = self.side * _KERB_M / (np.hypot(ahead_x - x, ahead_y - y) or 1)
        return x - (ahead_y - y) * scale, y + (ahead_x - x) * scale


def house_number(text: str) -> int | None:
    found = re.search(r"\d{1,9}", re.sub(r"(?<=\d)[.,](?=\d{3}\b)", "", text))
    return int(found[0]) if found else None


class AddressBook:
    def __init__(self, network: StreetNetwork, boundary: Any) -> None:
        self._spans: dict[str, list[_Span]] = defaultdict(list)
        self._boundary = None if boundary is None else network.plane.to_metres(boundary)
        for site, spot in self._rows(network, network.addresses):
            for label in re.split(r"[;,]", site.housenumber):
                if (number := house_number(label)) is not None and site.street:
                    span = _Span(
                        site.street, number, number, plain(label), spot, 0, plain(site.postcode), plain(site.city)
                    )
                    self._spans[street_key(site.street)].append(span)
        for row, line in self._rows(network, network.address_ranges):
            side = 1 if row.side == "left" else -1
            span = _Span(row.street, int(row.first), int(row.last), "", line, side, plain(row.postcode), "")
            self._spans[street_key(row.street)].append(span)
        self._names = {street_key(name): name for name in set(network.column("name")) if name}
        self._names |= {key: spans[0].street for key, spans in self._spans.items()}
        self._by_core = defaultdict(list)
        for key in sorted(self._names):
            self._by_core[frozenset(key.split()) - OPTIONAL_WORDS].append(key)
        self._suggestion = cache(self._suggest)

    def __bool__(self) -> bool:
        return bool(self._spans)

    @staticmethod
    def _rows(network: StreetNetwork, table: Any) -> Any:
        return (
            zip(table.itertuples(), network.plane.to_metres(table.geometry.to_numpy()), strict=True)
            if len(table)
            else ()
        )

    def find(self, street: str, label: str, postcode: str, city: str) -> Match:
        key, number = street_key(street), house_number(label)
        if not key or number is None:
            return Match(None, street, "no position, and no street with a house number")
        keys = [key] if key in self._names else self._with_words_added(key)
        if not keys:
            return Match(None, street, f"its street is not on the map{self._suggestion(key)}")
        spans = [span for each in keys for span in self._spans.get(each, ()) if span.gap(number) <= _NEAR_NUMBERS]
        spans = self._in_town(spans, keys, plain(postcode), plain(city))
        if not spans:
            return Match(None, street, "its house number is not on the map")
        least = min(span.gap(number) for span in spans)
        spans = [span for span in spans if span.gap(number) == least]
        spans.sort(key=lambda span: (span.label != plain(label), abs(span.last - span.first)))
        spots = np.array([span.spot(number) for span in spans])
        if np.hypot(*(spots - spots[0]).T).max() > _SAME_PLACE_M or len({street_key(s.street) for s in spans}) > 1:
            return Match(None, street, "its address is in several places: add the street's type, a postcode or a city")
        how = "nearby number" if least else "range" if spans[0].side else "address"
        return Match(tuple(spots[0]), spans[0].street, how)

    def _with_words_added(self, key: str) -> list[str]:
        """`Aberdeen` may be Aberdeen Ave, but Harvard Sq is not Harvard St."""
        words = set(key.split())
        others = self._by_core.get(frozenset(words) - OPTIONAL_WORDS, ())
        return [other for other in others if words < set(other.split()) and words - OPTIONAL_WORDS]

    def _in_town(self, spans: list[_Span], keys: list[str], postcode: str, city: str) -> list[_Span]:
        """Towns share street names. If the row's town has this street, the number is sought only there."""
        everywhere = [span for key in keys for span in self._spans.get(key, ())] if postcode or city else []
        for name, wanted in (("postcode", postcode[:5]), ("city", city)):
            if wanted and any(getattr(span, name).startswith(wanted) for span in everywhere):
                spans = [span for span in spans if (getattr(span, name) or wanted).startswith(wanted)]
        if self._boundary is not None and len(spans) > 1:
            return [span for span in spans if self._boundary.intersects(span.shape)] or spans
        return spans

    def _suggest(self, key: str) -> str:
        close = difflib.get_close_matches(key, [name for name in self._names if name[:1] == key[:1]], 1, 0.85)
        return f": is it {self._names[close[0]]}?" if close else ""

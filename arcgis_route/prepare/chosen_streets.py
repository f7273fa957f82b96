"""What `--serve` does to a job's work: only the streets with certain values in certain fields have any."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.demand.attach import NO_SEGMENT
from arcgis_route.demand.demand import Demand
from arcgis_route.inputs.fields import plain, unaccented
from arcgis_route.inputs.table import cell_text
from arcgis_route.network.lines.own_fields import CLASH_PREFIX, SEPARATOR
from arcgis_route.network.street_network import STREET, StreetNetwork
from arcgis_route.prepare.corrected_work import CorrectedAttacher

_NOT_FIELDS = ("geometry", "from_node", "to_node", "length_m")
_MOST_LISTED = 30


class Choice(NamedTuple):
    """The segments that `--serve` picks."""

    is_chosen: Array
    is_outright: Array  # those that are work by length whatever their role, since nothing else can be meant


class ChoosingAttacher(CorrectedAttacher):
    """Leaves out the points on streets that were not chosen, and moves none onto such a street."""

    _is_chosen: Array | bool = True

    def keep_to(self, is_chosen: Array, demand: Demand, serve: tuple[str, ...]) -> Demand:
        """Take the points off all other streets, and give each the reason."""
        self._is_chosen = is_chosen
        is_elsewhere = (self.segment != NO_SEGMENT) & ~is_chosen[self.segment]
        self.segment[is_elsewhere] = NO_SEGMENT
        reasons = demand.reasons.copy()
        reasons[is_elsewhere] = f"its street is not chosen by {as_typed(serve)}"
        return demand._replace(reasons=reasons)

    def move_within_reach(self, is_reachable: Array) -> int:
        return super().move_within_reach(is_reachable & self._is_chosen)


def as_typed(serve: tuple[str, ...]) -> str:
    return " ".join(f"--serve {condition}" for condition in serve)


def choose_streets(network: StreetNetwork, serve: tuple[str, ...]) -> Choice:
    """A segment is chosen if it has, in each field that is named, one of the values given for that field."""
    is_street = network.column("role") == STREET
    is_outright = np.zeros(len(is_street), bool)
    by_field: dict[str, list[Array]] = defaultdict(list)
    for condition in serve:
        field, _, value = condition.partition("=")
        for has_value in _matches(network, field, value):
            by_field[plain(field)].append(has_value)
            if plain(field) == "highway" or not (has_value & is_street).any():
                is_outright |= has_value
    is_chosen = np.ones(len(is_street), bool)
    for alternatives in by_field.values():
        is_chosen &= np.any(alternatives, axis=0)
    if not is_chosen.any():
        raise InputError(f"{as_typed(serve)}: no street has all of these at once. Leave one of the fields out.")
    return Choice(is_chosen, is_outright & is_chosen)


def _matches(network: StreetNetwork, field: str, value: str) -> list[Array]:
    """Mark the segments that have the value. One that none has may be a list, as in 1,2: each then gets its marks."""
    columns = [[cell_text(cell) for cell in network.column(name)] for name in _columns(network, field, value)]
    present = Counter(text for texts in columns for text in texts)
    spellings = {text: {_key(text), *map(_key, text.split(SEPARATOR))} for text in present}

    def having(wanted: str) -> Array:
        key = _key(wanted)
        return np.any([[key in spellings[text] for text in texts] for texts in columns], axis=0)

    if (has_value := having(value)).any():
        return [has_value]
    parts = [part.strip() for part in value.split(",") if part.strip()] or [value]
    marks = [having(part) for part in parts]
    for part, has_part in zip(parts, marks, strict=True):
        if not has_part.any():
            values = [text or "(empty)" for text, _ in Counter(columns[0]).most_common()]
            raise InputError(
                f"--serve {field}={value}: no street has {part or 'nothing'} in {field}. "
                f"Its values are {listing(values, _MOST_LISTED)}."
            )
    return marks


def _columns(network: StreetNetwork, field: str, value: str) -> list[str]:
    """The columns that a field's name may mean: the layer's own, and ours of the same name."""
    names = [name for name in network.segments.columns if name not in _NOT_FIELDS]
    own = [name for name in names if name.startswith(CLASH_PREFIX) and plain(name) == plain(CLASH_PREFIX + field)]
    same = [field] if field in names else [name for name in names if plain(name) == plain(field)]
    if not own and not same:
        shown = dict.fromkeys(name.removeprefix(CLASH_PREFIX) for name in names)
        raise InputError(
            f"--serve {field}={value}: {network.source} has no field {field}. It has {listing(shown, len(shown))}."
        )
    return own + same


def _key(text: str) -> str:
    """Values are compared without case, accents or extra spaces, and 1.0 is 1. Yet 01 is not 1, and -1 is not."""
    key = " ".join(unaccented(text).casefold().split())
    whole, point, decimals = key.partition(".")
    return whole if point and whole.lstrip("-").isdecimal() and not decimals.strip("0") else key

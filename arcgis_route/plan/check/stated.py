"""Compare a figure that the plan states with the one that the checker works out."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Self

import geopandas as gpd

from arcgis_route.plan.schema import records

_ROUNDING = 0.05  # of a sum of metres, seconds, kilograms or money


class Range(NamedTuple):
    """The values that a figure may have, with both ends."""

    least: float
    most: float

    @classmethod
    def around(cls, value: float, tolerance: float = _ROUNDING) -> Self:
        return cls(value - tolerance, value + tolerance)

    def holds(self, stated: object) -> bool:
        return isinstance(stated, int | float) and self.least <= stated <= self.most


def differs(stated: object, actual: float) -> bool:
    """Whether the two are further apart than rounding explains."""
    return not Range.around(actual).holds(stated)


def misstated(label: str, stated: Mapping[str, object], actual: Mapping[str, float | Range]) -> Iterator[str]:
    """A fault for each figure in one part of plan.json that is not what it should be.

    Args:
        label: What a message puts before the figure's name, such as "a total".
        stated: That part of plan.json.
        actual: The checker's own figures, by name. A plain number allows for the rounding of a sum.
    """
    for name, value in actual.items():
        allowed = value if isinstance(value, Range) else Range.around(value)
        if allowed.holds(stated.get(name)):
            continue
        if isinstance(value, Range):
            shown = f"between {round(value.least, 4)} and {round(value.most, 4)}"
        else:
            shown = str(round(value, 2))
        yield f"plan.json gives {label} {name} of {stated.get(name)}, but it is {shown}"


def copy_faults(file: str, table: gpd.GeoDataFrame, copies: list[dict[str, object]], key: str) -> Iterator[str]:
    """A fault for each cell of a layer that plan.json repeats with another value.

    Args:
        file: The layer's file.
        table: The layer.
        copies: Its rows in plan.json, which has one for each row of the layer.
        key: The column that names a row.
    """
    rows = {row[key]: row for row in records(table)}
    for copy in copies:
        row = rows[copy[key]]
        for name, value in copy.items():
            if name in row and value != row[name]:
                yield f"{copy[key]}: {file} gives {name} {row[name]}, but plan.json gives {value}"

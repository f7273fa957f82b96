"""The part of a large file that is read: a box around the work and the depot."""

import math
from typing import Any, NamedTuple

from arcgis_route.base.errors import InputError

_METRES_PER_DEGREE = 111_000


class Window(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, area: Any, buffer_m: float) -> "Window":
        west, south, east, north = area.bounds
        up = buffer_m / _METRES_PER_DEGREE
        across = up / max(math.cos(math.radians(max(abs(south), abs(north)))), 0.01)
        return cls(west - across, south - up, east + across, north + up)


def outside(source: str) -> InputError:
    return InputError(
        f"No street of {source} lies inside the boundary or near it. Check --within or --bbox (west,south,east,north), "
        "and that longitude and latitude are not swapped."
    )

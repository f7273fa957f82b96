"""The part of a large file that is read: a box around the work and the depot."""

import math
from typing import NamedTuple

import shapely

from arcgis_route.base.errors import InputError

METRES_PER_DEGREE = 111_000  # of latitude
_LEAST_COSINE = 0.01  # keeps a box at a pole finite


class Window(NamedTuple):
    """A box in degrees."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, area: shapely.Geometry, buffer_m: float) -> "Window":
        """The bounds of an area, widened on every side by at least the buffer."""
        west, south, east, north = area.bounds
        highest_latitude = max(abs(south), abs(north))
        cosine = max(math.cos(math.radians(highest_latitude)), _LEAST_COSINE)
        up = buffer_m / METRES_PER_DEGREE
        across = up / cosine
        return cls(west - across, south - up, east + across, north + up)


def empty_window_error(source: str) -> InputError:
    """The error for a source that has no street in the window."""
    return InputError(
        f"No street of {source} lies inside the boundary or near it. Check --within or --bbox (west,south,east,north), "
        "and that longitude and latitude are not swapped."
    )

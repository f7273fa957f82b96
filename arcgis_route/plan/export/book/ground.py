"""A plan on a plane in metres, and the part of that plane which a map shows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.plan.contents import Contents

_BORDER_MM = 13  # between the route and the map's edge, for numbers and names
_LARGEST_SCALE = 1500


class Box(NamedTuple):
    """A part of a page, in millimetres."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def shape(self) -> shapely.Polygon:
        return shapely.box(self.left, self.top, self.right, self.bottom)

    def scale_for(self, bounds_m: Array) -> float:
        """The 5000 of 1:5000 at which an extent just fits. `bounds_m` is west, south, east and north."""
        room_mm = np.array([self.width, self.height]) - 2 * _BORDER_MM
        return max(float(((bounds_m[2:] - bounds_m[:2]) * 1000 / room_mm).max()), _LARGEST_SCALE)


@dataclass(frozen=True)
class Frame:
    """Where the ground lies on a page, with north at the top."""

    box: Box
    middle_m: Array
    mm_per_m: float

    @classmethod
    def around(cls, shapes_m: Array, box: Box) -> "Frame":
        bounds = shapely.total_bounds(shapes_m)
        return cls(box, (bounds[:2] + bounds[2:]) / 2, 1000 / box.scale_for(bounds))

    @property
    def view_m(self) -> shapely.Polygon:
        reach = np.array([self.box.width, self.box.height]) / 2 / self.mm_per_m
        return shapely.box(*(self.middle_m - reach), *(self.middle_m + reach))

    def on_page(self, shapes_m: Array) -> Array:
        middle_mm = np.array([self.box.left + self.box.width / 2, self.box.top + self.box.height / 2])
        return shapely.transform(shapes_m, lambda xy: middle_mm + (xy - self.middle_m) * (1, -1) * self.mm_per_m)


class Ground:
    """The plan's streets, on a plane that is true to scale where the first route starts."""

    def __init__(self, plan: Contents) -> None:
        longitude, latitude = plan.steps.geometry.iloc[0].coords[0]
        self._projection = pyproj.Proj(proj="tmerc", lon_0=longitude, lat_0=latitude, ellps="WGS84")
        self.lines_m = self.in_metres(plan.streets.geometry.to_numpy())
        self.segments = plan.streets["segment"].to_numpy(str)
        self.names = plan.streets["name"].fillna("").to_numpy(object)
        self.is_minor = (plan.streets["role"] == "minor").to_numpy()
        self._tree = shapely.STRtree(self.lines_m)

    def in_metres(self, shapes: Array) -> Array:
        return shapely.transform(shapes, lambda xy: np.column_stack(self._projection(*xy.T)))

    def streets_in(self, frame: Frame) -> Array:
        return np.sort(self._tree.query(frame.view_m))

"""Measuring on the globe. Coordinates are longitude, latitude in WGS84 unless a name says metres."""

from typing import TypeVar

import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array, offsets

WGS84 = "EPSG:4326"
GLOBE = pyproj.Geod(ellps="WGS84")
DECIMALS = 7  # of a degree, as in OpenStreetMap: about a centimetre

Shapes = TypeVar("Shapes", bound=shapely.Geometry | Array)  # one geometry, or an array of them


def lengths_m(lines: Array) -> Array:
    """The length of each line over the globe."""
    xy, owner = shapely.get_coordinates(lines, return_index=True)
    _, _, steps_m = GLOBE.inv(xy[:-1, 0], xy[:-1, 1], xy[1:, 0], xy[1:, 1])
    is_within_line = owner[1:] == owner[:-1]
    return np.bincount(owner[1:], weights=np.where(is_within_line, steps_m, 0), minlength=len(lines))


def distances_along(xy: Array) -> Array:
    """How far each vertex of a line on a plane is from the first, along the line."""
    steps = np.hypot(*np.diff(xy, axis=0).T)
    return np.append(0, np.cumsum(steps))


def second_vertices(lines: Array) -> Array:
    """The second vertex of each arc. Arc 2i runs along line i as it is drawn, and arc 2i + 1 against it."""
    xy = shapely.get_coordinates(lines)
    bounds = offsets(shapely.get_num_coordinates(lines))
    second = xy[bounds[:-1] + 1]
    last_but_one = xy[bounds[1:] - 2]
    return np.stack([second, last_but_one], axis=1).reshape(-1, 2)


class LocalPlane:
    """A projection in metres, true to scale around the middle of some geometries."""

    def __init__(self, geometries: shapely.Geometry | Array) -> None:
        west, south, east, north = shapely.total_bounds(geometries)
        # Bounds that straddle the 180th meridian have their middle on the far side of the globe.
        longitude = (west + east) / 2 if east - west < 180 else 180
        latitude = (south + north) / 2
        self._projection = pyproj.Proj(proj="tmerc", lon_0=longitude, lat_0=latitude, ellps="WGS84")

    def to_metres(self, geometries: Shapes) -> Shapes:
        """Project geometries from longitude and latitude onto the plane."""
        return shapely.transform(geometries, lambda xy: np.column_stack(self._projection(*xy.T)))

    def to_degrees(self, geometries: Shapes) -> Shapes:
        """Bring geometries on the plane back to longitude and latitude."""
        return shapely.transform(
            geometries, lambda xy: np.column_stack(self._projection(xy[:, 0], xy[:, 1], inverse=True))
        )

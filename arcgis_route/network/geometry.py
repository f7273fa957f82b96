"""Measuring on the globe. Coordinates are longitude, latitude in WGS84 unless a name says metres."""

from typing import Any

import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array, offsets

WGS84 = "EPSG:4326"
GLOBE = pyproj.Geod(ellps="WGS84")


def lengths_m(lines: Array) -> Array:
    xy, line = shapely.get_coordinates(lines, return_index=True)
    steps = GLOBE.inv(xy[:-1, 0], xy[:-1, 1], xy[1:, 0], xy[1:, 1])[2]
    return np.bincount(line[1:], weights=steps * (line[1:] == line[:-1]), minlength=len(lines))


def end_vertices(lines: Array) -> Array:
    """For arcs 2i (line i as drawn) and 2i + 1 (against it): the second vertex of each."""
    xy = shapely.get_coordinates(lines)
    bounds = offsets(shapely.get_num_coordinates(lines))
    return np.stack([xy[bounds[:-1] + 1], xy[bounds[1:] - 2]], axis=1).reshape(-1, 2)


class LocalPlane:
    """A projection in metres, true to scale around the middle of some geometries."""

    def __init__(self, geometries: Any) -> None:
        west, south, east, north = shapely.total_bounds(geometries)
        # Bounds that straddle the 180th meridian have their middle on the far side of the globe.
        longitude = (west + east) / 2 if east - west < 180 else 180
        self._projection = pyproj.Proj(proj="tmerc", lon_0=longitude, lat_0=(south + north) / 2, ellps="WGS84")

    def to_metres(self, geometries: Any) -> Any:
        return shapely.transform(geometries, lambda xy: np.column_stack(self._projection(*xy.T)))

    def to_degrees(self, geometries: Any) -> Any:
        return shapely.transform(
            geometries, lambda xy: np.column_stack(self._projection(xy[:, 0], xy[:, 1], inverse=True))
        )

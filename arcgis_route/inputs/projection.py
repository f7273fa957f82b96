"""From any coordinate system to longitude and latitude."""

from typing import Any

import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError


def read_crs(value: Any, option: str) -> pyproj.CRS | None:
    try:
        crs = None if value is None else pyproj.CRS.from_user_input(value)
    except pyproj.exceptions.CRSError:
        raise InputError(f"{option} {value}: no such coordinate system. Give its code, as in EPSG:2249.") from None
    return crs if is_known(crs) else None


def is_known(crs: pyproj.CRS | None) -> bool:
    """GIS programs write a placeholder where the coordinate system is unknown."""
    return crs is not None and (crs.is_geographic or crs.is_projected) and "undefined" not in crs.name.lower()


def looks_like_degrees(shapes: Array) -> bool:
    xy = shapely.get_coordinates(shapes)
    xy = xy[np.abs(xy).sum(axis=1) > 0]
    return not len(xy) or bool(np.median(np.abs(xy).max(axis=1)) <= 180)


def to_degrees(shapes: Array, crs: pyproj.CRS | None) -> Array:
    """Two-dimensional and in WGS84. What cannot be projected gets infinite coordinates."""
    if crs is None or crs.equals("EPSG:4326", ignore_axis_order=True):
        return shapely.force_2d(shapes)
    transform = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    return shapely.transform(shapes, lambda xy: np.column_stack(transform(xy[:, 0], xy[:, 1])))

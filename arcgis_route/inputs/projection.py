"""Bring shapes from any coordinate system to longitude and latitude."""

import ast
import warnings

import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError

_WGS84 = "EPSG:4326"


def read_crs(value: object, option: str) -> pyproj.CRS | None:
    """The coordinate system that a user or a file names, or None if there is none or only a placeholder.

    Args:
        value: A code, a definition or anything else that pyproj understands.
        option: Where the value came from, for the message.
    """
    if value is None:
        return None
    try:
        is_printed_dict = isinstance(value, str) and value.startswith(("{'", "{u'"))  # as early osmnx saved it
        with warnings.catch_warnings(action="ignore"):  # pyproj frowns on the old +init=epsg:4326
            crs = pyproj.CRS.from_user_input(ast.literal_eval(str(value)) if is_printed_dict else value)
    except (pyproj.exceptions.CRSError, ValueError, SyntaxError, TypeError):
        raise InputError(f"{option} {value}: no such coordinate system. Give its code, as in EPSG:2249.") from None
    return crs if is_known(crs) else None


def is_known(crs: pyproj.CRS | None) -> bool:
    """Whether this is a real coordinate system. GIS programs write a placeholder where it is unknown."""
    if crs is None or "undefined" in crs.name.lower():
        return False
    return crs.is_geographic or crs.is_projected


def looks_like_degrees(shapes: Array) -> bool:
    """Whether most of the coordinates are small enough to be degrees. Those at 0,0 are not counted."""
    sizes = np.abs(shapely.get_coordinates(shapes)).max(axis=1)
    sizes = sizes[sizes > 0]
    return not len(sizes) or bool(np.median(sizes) <= 180)


def to_degrees(shapes: Array, crs: pyproj.CRS | None) -> Array:
    """The shapes in two dimensions and in WGS84. What cannot be projected gets infinite coordinates.

    With no `crs`, the shapes are taken to be in WGS84 already.
    """
    if crs is None or crs.equals(_WGS84, ignore_axis_order=True):
        return shapely.force_2d(shapes)
    transform = pyproj.Transformer.from_crs(crs, _WGS84, always_xy=True).transform
    return shapely.transform(shapes, lambda xy: np.column_stack(transform(xy[:, 0], xy[:, 1])))

"""Read each row's position from its geometry or its coordinates, or say what is wrong with it."""

from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.values import numbers
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.demand.points.roles import LATITUDE_AND_LONGITUDE, WKT
from arcgis_route.inputs.projection import looks_like_degrees, to_degrees
from arcgis_route.network.street_network import StreetNetwork

_NEAR_DEGREES = 0.2  # beyond any snapping distance
_WRONG_SIGNS = ((-1, 1), (1, -1), (-1, -1))
_LARGEST_DEGREES = (180, 90)


class Positions(NamedTuple):
    xy: Array  # each row's longitude and latitude, or NaN
    reasons: Array  # what is wrong with a row's position; "" if it is near the streets, or is left blank
    messages: list[str]  # how the coordinates were understood


class _Coordinates(NamedTuple):
    xy: Array  # in the file's own coordinate system, or NaN
    is_unreadable: Array  # the rows that hold something which is not a position


class _Extent(NamedTuple):
    """The box around the streets, in degrees."""

    west: float
    south: float
    east: float
    north: float

    def is_near(self, degrees: Array) -> Array:
        longitude, latitude = degrees.T
        has_near_longitude = (self.west - _NEAR_DEGREES <= longitude) & (longitude <= self.east + _NEAR_DEGREES)
        has_near_latitude = (self.south - _NEAR_DEGREES <= latitude) & (latitude <= self.north + _NEAR_DEGREES)
        return has_near_longitude & has_near_latitude


def has_position(xy: Array) -> Array:
    """Mark the rows that have both coordinates."""
    return ~np.isnan(xy[:, 0]) & ~np.isnan(xy[:, 1])


def read_positions(file: PointFile, network: StreetNetwork) -> Positions:
    """Bring the rows' positions to degrees, and check them against the extent of the streets."""
    given = _read_coordinates(file)
    extent = _Extent(*network.segments.total_bounds)
    crs = file.crs
    messages = []
    expects_degrees = crs is None or crs.is_geographic
    if expects_degrees and not looks_like_degrees(shapely.points(given.xy[has_position(given.xy)])):
        crs = _borrowed_crs(file, given.xy, network.source_crs, extent)
        messages.append(f"The points are read in the streets' coordinate system, {crs.name}.")
    degrees = _in_degrees(given.xy, crs)
    reasons = _reasons(given, degrees, crs, extent)
    is_on_earth = (np.abs(degrees) <= _LARGEST_DEGREES).all(axis=1)
    degrees[_is_at_zero(given.xy) | ~is_on_earth] = np.nan
    return Positions(degrees, reasons, messages)


def _borrowed_crs(file: PointFile, xy: Array, crs: pyproj.CRS | None, extent: _Extent) -> pyproj.CRS:
    """Accept the streets' own `crs` for coordinates that are not degrees, if it puts any of them near."""
    if crs is not None and extent.is_near(_in_degrees(xy, crs)).any():
        return crs
    row = int(np.argmax(has_position(xy) & ~_is_at_zero(xy)))
    x, y = xy[row]
    raise InputError(
        f"{file.table.source}, row {file.table.rows[row]}: {x:.10g}, {y:.10g} is no longitude "
        "and latitude. Give the coordinate system, as in --points-crs EPSG:2249, or mend the decimal marks."
    )


def _reasons(given: _Coordinates, degrees: Array, crs: pyproj.CRS | None, extent: _Extent) -> Array:
    """For each row, the first of the usual mistakes that fits it, or ""."""
    is_far = has_position(given.xy) & ~extent.is_near(degrees)
    is_near_if_swapped = extent.is_near(_in_degrees(given.xy[:, ::-1], crs))
    is_near_by_other_signs = np.any([extent.is_near(degrees * signs) for signs in _WRONG_SIGNS], axis=0)
    causes = {
        "its coordinates are not both numbers": given.is_unreadable,
        "at 0,0, which stands for a missing position": _is_at_zero(given.xy),
        "latitude and longitude look swapped": is_far & is_near_if_swapped,
        "a coordinate seems to have the wrong sign": is_far & is_near_by_other_signs,
        "far outside the streets' area": is_far,
    }
    return np.select(list(causes.values()), list(causes), default="").astype(object)


def _is_at_zero(xy: Array) -> Array:
    return (xy == 0).all(axis=1)


def _in_degrees(xy: Array, crs: pyproj.CRS | None) -> Array:
    is_given = has_position(xy)
    degrees = np.full(xy.shape, np.nan)
    degrees[is_given] = shapely.get_coordinates(to_degrees(shapely.points(xy[is_given]), crs))
    return degrees


def _read_coordinates(file: PointFile) -> _Coordinates:
    """Take the positions from two columns, or else from one column, or else from the layer's shapes."""
    table = file.table
    if "latitude" in file.fields:
        x = table.numbers(file.fields["longitude"], is_coordinate=True)
        y = table.numbers(file.fields["latitude"], is_coordinate=True)
        has_only_one = np.isnan(x.values) != np.isnan(y.values)
        return _Coordinates(np.column_stack([x.values, y.values]), x.is_unreadable | y.is_unreadable | has_only_one)

    texts = file.text("position")
    shapes = np.array([_shape(text) for text in texts], object) if "position" in file.fields else table.geometry
    xy = np.full((len(texts), 2), np.nan)
    if shapes is not None:
        # A building's or a parcel's centroid may lie outside it.
        spots, rows = shapely.get_coordinates(shapely.point_on_surface(shapes), return_index=True)
        xy[rows] = np.where(np.isfinite(spots), spots, np.nan)
    return _Coordinates(xy, (texts != "") & ~has_position(xy))


def _shape(text: str) -> shapely.Geometry | None:
    """Read WKT, or `latitude, longitude` as copied from a web map. Anything else gives None."""
    if not text:
        return None
    if not WKT.search(text) and (found := LATITUDE_AND_LONGITUDE.search(text)):
        return shapely.Point(float(found[2]), float(found[1]))
    try:
        latitude, longitude = numbers(text, 2, "")
    except ValueError:
        return shapely.from_wkt(text, on_invalid="ignore")
    return shapely.Point(longitude, latitude)

"""Each row's position from its geometry or its coordinates, or what is wrong with it."""

from typing import Any

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.options import numbers
from arcgis_route.demand.points.point_file import PointFile
from arcgis_route.inputs.projection import looks_like_degrees, to_degrees
from arcgis_route.network.street_network import StreetNetwork

_NEAR_DEGREES = 0.2  # beyond any snapping distance


def read_positions(file: PointFile, network: StreetNetwork) -> tuple[Array, Array, list[str]]:
    """Longitude and latitude (NaN for none), a reason for each row that is not near the streets, and messages."""
    xy, is_unreadable = _coordinates(file)
    is_given, is_zero = ~np.isnan(xy).any(axis=1), (xy == 0).all(axis=1)
    west, south, east, north = network.segments.total_bounds

    def is_near(spots: Array) -> Array:
        margin = _NEAR_DEGREES
        x, y = spots.T
        return (west - margin <= x) & (x <= east + margin) & (south - margin <= y) & (y <= north + margin)

    crs, messages = file.crs, []
    if (crs is None or crs.is_geographic) and not looks_like_degrees(shapely.points(xy[is_given])):
        crs = network.source_crs
        if crs is None or not is_near(_projected(xy, crs)).any():
            at = int(np.argmax(is_given & ~is_zero))
            raise InputError(
                f"{file.table.source}, row {file.table.rows[at]}: {xy[at, 0]:.10g}, {xy[at, 1]:.10g} is no longitude "
                "and latitude. Give the coordinate system, as in --points-crs EPSG:2249, or mend the decimal marks."
            )
        messages.append(f"The points are read in the streets' coordinate system, {crs.name}.")
    degrees = _projected(xy, crs)
    is_far = is_given & ~is_near(degrees)
    lacks_sign = np.any([is_near(degrees * signs) for signs in ((-1, 1), (1, -1), (-1, -1))], axis=0)
    causes = {
        "its coordinates are not both numbers": is_unreadable,
        "at 0,0, which stands for a missing position": is_zero,
        "latitude and longitude look swapped": is_far & is_near(_projected(xy[:, ::-1], crs)),
        "a coordinate seems to have the wrong sign": is_far & lacks_sign,
        "far outside the streets' area": is_far,
    }
    reasons = np.select(list(causes.values()), list(causes), "").astype(object)
    degrees[is_zero | ~(np.abs(degrees) <= (180, 90)).all(axis=1)] = np.nan
    return degrees, reasons, messages


def _projected(xy: Array, crs: Any) -> Array:
    degrees, is_given = np.full(xy.shape, np.nan), ~np.isnan(xy).any(axis=1)
    degrees[is_given] = shapely.get_coordinates(to_degrees(shapely.points(xy[is_given]), crs))
    return degrees


def _coordinates(file: PointFile) -> tuple[Array, Array]:
    """In the file's own system; and the rows whose cells cannot be read."""
    table = file.table
    if "latitude" in file.fields:
        (x, bad_x), (y, bad_y) = (table.numbers(file.fields[role], True) for role in ("longitude", "latitude"))
        return np.column_stack([x, y]), bad_x | bad_y | (np.isnan(x) != np.isnan(y))
    texts = file.text("position")
    shapes = table.geometry if "position" not in file.fields else np.array([_shape(text) for text in texts], object)
    xy = np.full((len(texts), 2), np.nan)
    if shapes is not None:
        # A building's or a parcel's centroid may lie outside it.
        spots, rows = shapely.get_coordinates(shapely.point_on_surface(shapes), return_index=True)
        xy[rows] = np.where(np.isfinite(spots), spots, np.nan)
    return xy, (texts != "") & np.isnan(xy).any(axis=1)


def _shape(text: str) -> shapely.Geometry | None:
    """WKT, or `latitude, longitude` as copied from a web map."""
    try:
        return shapely.Point(numbers(text, 2, "")[::-1])
    except ValueError:
        return shapely.from_wkt(text, on_invalid="ignore") if text else None

"""The checker's own projection."""

import numpy as np
import pyproj
import shapely

from arcgis_route.base.arrays import Array


def in_metres(shapes: Array) -> Array:
    """Project shapes from degrees onto a plane that is true to scale at their first vertex.

    The plan was measured on a plane about the middle of its whole network, which the folder does not record. Whoever
    compares with the plan's figures must allow for the small difference.
    """
    vertices = shapely.get_coordinates(shapes)
    if not len(vertices):
        return shapes
    longitude, latitude = vertices[0].clip((-180, -90), (180, 90))
    project = pyproj.Proj(proj="tmerc", lon_0=longitude, lat_0=latitude, ellps="WGS84")

    def to_metres(xy: Array) -> Array:
        # A position that is not on the globe has no projection, and goes to the origin.
        return np.nan_to_num(np.column_stack(project(*xy.T)), posinf=0, neginf=0)

    return shapely.transform(shapes, to_metres)

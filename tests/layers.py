"""Small street layers, drawn in the metres of tests/town.py."""

import geopandas as gpd
import shapely

from tests.town import lonlat


def line(*points):
    return shapely.LineString([lonlat(*point) for point in points])


def layer(*lines, **fields):
    return gpd.GeoDataFrame(fields, geometry=[line(*points) for points in lines], crs=4326)


def square(**fields):
    """Four streets round a block, drawn anticlockwise."""
    corners = (0, 0), (100, 0), (100, 100), (0, 100), (0, 0)
    return layer(*(corners[i : i + 2] for i in range(4)), **fields)

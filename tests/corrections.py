"""Small layers of corrections, drawn in the metres of tests/town.py."""

import geopandas as gpd
import shapely

from tests.town import lonlat


def point(x, y):
    return shapely.Point(lonlat(x, y))


def box(west, south, east, north):
    return shapely.box(*lonlat(west, south), *lonlat(east, north))


def drawn(*features, **fields):
    """Each feature is a rule and a shape."""
    rules, shapes = zip(*features, strict=True)
    return gpd.GeoDataFrame({"rule": rules, **fields}, geometry=list(shapes), crs=4326)

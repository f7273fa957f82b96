"""A table of features, ready for a GIS format."""

from typing import NamedTuple

import geopandas as gpd


class Layer(NamedTuple):
    table: gpd.GeoDataFrame
    geometry_type: str  # such as "LineString", which an empty table could not tell

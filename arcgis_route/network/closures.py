"""The rows of `StreetNetwork.barriers` and `StreetNetwork.closed_ways`."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.network.geometry import WGS84
from arcgis_route.network.street_network import CLOSURE_COLUMNS


class Closure(NamedTuple):
    """A barrier or a way that the traveller cannot pass."""

    name: str  # of the street
    closed: str  # the reason
    tag: str  # as it is mapped, such as barrier=bollard; "" if the source has no tags
    geometry: shapely.Geometry


def closure_table(closures: list[Closure]) -> gpd.GeoDataFrame:
    """A table with CLOSURE_COLUMNS, in longitude and latitude."""
    columns = {name: np.array([getattr(closure, name) for closure in closures], object) for name in CLOSURE_COLUMNS}
    return gpd.GeoDataFrame(columns, geometry=[closure.geometry for closure in closures], crs=WGS84)

"""A table of features, ready for a GIS format."""

from typing import NamedTuple

import geopandas as gpd

_NARROWER_TYPES = {"int64": "int32", "Int64": "Int32", "bool": "int16", "boolean": "Int16"}
_LARGEST_INT32 = 2**31 - 1


class Layer(NamedTuple):
    table: gpd.GeoDataFrame
    geometry_type: str  # such as "LineString", which an empty table could not tell


def fields_of(table: gpd.GeoDataFrame) -> list[str]:
    return [column for column in table.columns if column != "geometry"]


def with_narrow_types(table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Older ArcGIS has no 64-bit integers and no booleans. A whole number beyond 32 bits is exact as a float."""
    types = {}
    for field in fields_of(table):
        if narrower := _NARROWER_TYPES.get(str(table[field].dtype)):
            is_too_large = narrower.endswith("32") and (table[field].abs() > _LARGEST_INT32).any()
            types[field] = "float64" if is_too_large else narrower
    return table.astype(types)

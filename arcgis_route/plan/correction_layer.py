"""The layer `corrections`. Unlike those of schema.py, it holds points, lines and polygons together."""

import json
from collections.abc import Iterable, Mapping, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array

# docs/corrections.md says what they mean.
CORRECTION_COLUMNS = {
    "source": "object",
    "row": "int64",
    "rule": "object",
    "note": "object",
    "applied": "bool",
    "reason": "object",
    "streets": "object",
    "length_m": "float64",
    "segments": "object",
    "hours": "object",
    "except": "object",
    "speed": "float64",
}

# The types of geometry that it may hold, and the layer that each becomes where a format allows only one.
LAYER_OF_TYPE = {"Point": "correction_points", "LineString": "correction_lines", "Polygon": "correction_polygons"}

NamedArc = tuple[str, str]  # a segment's id, and "forward" or "backward"


def correction_layer(
    rows: Sequence[Mapping[str, object]] = (), shapes: Array | Sequence[shapely.Geometry] = ()
) -> gpd.GeoDataFrame:
    """Build the layer from a row and a shape in WGS84 for each correction. Missing text is None."""
    table = {
        name: pd.Series([row.get(name) for row in rows], dtype=dtype) for name, dtype in CORRECTION_COLUMNS.items()
    }
    return gpd.GeoDataFrame(table, geometry=np.asarray(shapes, object), crs="EPSG:4326")


def arcs_as_text(arcs: Iterable[NamedArc]) -> str:
    """A cell of the column `segments`."""
    return json.dumps(list(arcs), ensure_ascii=False, separators=(",", ":"))

"""GeoPackage."""

from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import pyogrio


def write_geopackage(path: Path, layers: Mapping[str, tuple[gpd.GeoDataFrame, str]], metadata: dict[str, str]) -> None:
    """Write several layers to one file.

    Args:
        path: The file.
        layers: By name, each table and its type of geometry, as in a `Layer`.
        metadata: It is stored with each layer. Its `credit` also becomes the layer's description.
    """
    try:
        for name, (table, geometry_type) in layers.items():
            pyogrio.write_dataframe(
                table,
                path,
                layer=name,
                geometry_type=geometry_type,
                layer_metadata=metadata,
                dataset_options={"VERSION": "1.3"},  # older QGIS and ArcGIS warn of 1.4
                layer_options={"DESCRIPTION": metadata["credit"]},
            )
    except RuntimeError as error:  # GDAL's account of a full disk
        raise OSError(str(error)) from error

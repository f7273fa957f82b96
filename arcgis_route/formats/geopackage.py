"""GeoPackage."""

from pathlib import Path

import geopandas as gpd
import pyogrio


def write_geopackage(path: Path, layers: dict[str, tuple[gpd.GeoDataFrame, str]], metadata: dict[str, str]) -> None:
    """Each layer comes with its type of geometry, which an empty one could not tell. `metadata` has the `credit`."""
    try:
        for name, (table, kind) in layers.items():
            pyogrio.write_dataframe(
                table,
                path,
                layer=name,
                geometry_type=kind,
                layer_metadata=metadata,
                dataset_options={"VERSION": "1.3"},  # older QGIS and ArcGIS warn of 1.4
                layer_options={"DESCRIPTION": metadata["credit"]},
            )
    except RuntimeError as error:  # GDAL's account of a full disk
        raise OSError(str(error)) from error

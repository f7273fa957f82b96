"""GeoPackage."""

from pathlib import Path

import geopandas as gpd
import pyogrio


def write_geopackage(path: Path, line_layers: dict[str, gpd.GeoDataFrame], credit: str) -> None:
    try:
        for name, table in line_layers.items():
            pyogrio.write_dataframe(
                table,
                path,
                layer=name,
                geometry_type="LineString",
                dataset_options={"VERSION": "1.3"},  # older QGIS and ArcGIS warn of 1.4
                layer_options={"DESCRIPTION": credit},
            )
    except RuntimeError as error:  # GDAL's account of a full disk
        raise OSError(str(error)) from error

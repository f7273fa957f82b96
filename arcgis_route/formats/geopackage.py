"""GeoPackage, with styles for QGIS."""

import sqlite3
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pyogrio

from arcgis_route.formats.qgis.look import Look
from arcgis_route.formats.qgis.qml import qml

# The table as QGIS itself makes it, so that users can save styles of their own beside ours.
_STYLE_TABLE = """
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
    f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30),
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))
);
INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)
VALUES ('layer_styles', 'attributes', 'layer_styles', 0);
"""
_ADD_STYLE = """
INSERT INTO layer_styles (
    f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML, useAsDefault
) VALUES ('', '', ?, 'geom', 'arcgis-route', ?, 1)
"""


def write_geopackage(
    path: Path,
    layers: Mapping[str, tuple[gpd.GeoDataFrame, str]],
    metadata: dict[str, str],
    looks: Mapping[str, Look] | None = None,
) -> None:
    """Write several layers to one file.

    Args:
        path: The file.
        layers: By name, each table and its type of geometry, as in a `Layer`.
        metadata: It is stored with each layer. Its `credit` also becomes the layer's description.
        looks: By name, how the layers look in QGIS, from the top of the legend down. It may name absent layers.
    """
    try:
        for name, (table, geometry_type) in layers.items():
            pyogrio.write_dataframe(
                table,
                path,
                layer=name,
                driver="GPKG",
                geometry_type=geometry_type,
                layer_metadata=metadata,
                dataset_options={"VERSION": "1.3"},  # older QGIS and ArcGIS warn of 1.4
                layer_options={"DESCRIPTION": metadata.get("credit", "")},
            )
        if looks:
            _add_styles(path, layers, looks)
    except (RuntimeError, sqlite3.OperationalError) as error:  # GDAL's and SQLite's accounts of a full disk
        raise OSError(str(error)) from error


def _add_styles(path: Path, layers: Mapping[str, tuple[gpd.GeoDataFrame, str]], looks: Mapping[str, Look]) -> None:
    present = [name for name in looks if name in layers]
    styles = [(name, qml(looks[name], layers[name][1], rank)) for rank, name in enumerate(present)]
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(_STYLE_TABLE)
        database.executemany(_ADD_STYLE, styles)

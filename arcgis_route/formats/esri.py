"""Shapefiles and File Geodatabases, whose field names are restricted."""

import warnings
from pathlib import Path

import geopandas as gpd
import pyogrio

from arcgis_route.formats.credit import write_credit
from arcgis_route.formats.csv_table import write_csv
from arcgis_route.formats.layer import Layer
from arcgis_route.formats.names import distinct, field_name
from arcgis_route.formats.xml_text import tag

_SHAPEFILE_NAME_LENGTH = 10
_SHAPEFILE_TEXT_BYTES = 254
_SHORT_NAMES = {"compactness": "compact", "instruction": "instruct", "housenumber": "house_no"}

_GEODATABASE_NAME_LENGTH = 64
_GEODATABASE_OWN_FIELDS = ("objectid", "shape", "shape_length", "shape_area")
_GEODATABASE_KEYWORDS = (
    "add alter and between by column create delete drop exists for from group in insert into is like not null or "
    "order select set table update values where"
)

# Older ArcGIS has no 64-bit integers and no booleans.
_NARROWER_TYPES = {"int64": "int32", "Int64": "Int32", "bool": "int16"}


def write_shapefiles(folder: Path, layers: dict[str, Layer], credit: str) -> list[str]:
    """Make a folder with a shapefile for each layer, and fields.csv, which lists the names that had to change.

    Returns:
        A note for each field whose text was cut.
    """
    folder.mkdir()
    renamed = []
    notes = []
    for name, (table, geometry_type) in layers.items():
        short_names = _shapefile_names(_fields(table))
        for full_name, short_name in short_names.items():
            if short_name != full_name:
                renamed.append({"layer": name, "field": short_name, "full_name": full_name})
        for field in _fields_with_long_text(table):
            table = table.assign(**{field: table[field].map(_cut, na_action="ignore")})
            notes.append(f"{name}.shp: text in {field} was cut to {_SHAPEFILE_TEXT_BYTES} bytes. gpkg keeps it whole.")
        _write(table, short_names, folder / f"{name}.shp", geometry_type=geometry_type, encoding="UTF-8")
    write_csv(folder / "fields.csv", ["layer", "field", "full_name"], renamed)
    write_credit(folder, credit)
    return notes


def write_geodatabase(path: Path, layers: dict[str, Layer], credit: str) -> None:
    """The credit goes where ArcGIS shows it: in each layer's metadata."""
    metadata = f"<metadata><dataIdInfo>{tag('idCredit', credit)}</dataIdInfo></metadata>"
    for name, (table, geometry_type) in layers.items():
        _write(
            table,
            _geodatabase_names(_fields(table)),
            path,
            driver="OpenFileGDB",
            layer=name,
            geometry_type=geometry_type,
            layer_options={"DOCUMENTATION": metadata},
        )


def _fields(table: gpd.GeoDataFrame) -> list[str]:
    return [column for column in table.columns if column != "geometry"]


def _shapefile_names(fields: list[str]) -> dict[str, str]:
    wanted = [_SHORT_NAMES.get(field, field_name(field)) for field in fields]
    return dict(zip(fields, distinct(wanted, _SHAPEFILE_NAME_LENGTH), strict=True))


def _geodatabase_names(fields: list[str]) -> dict[str, str]:
    keywords = _GEODATABASE_KEYWORDS.split()
    wanted = [f"{name}_" if name.lower() in keywords else name for name in map(field_name, fields)]
    return dict(zip(fields, distinct(wanted, _GEODATABASE_NAME_LENGTH, _GEODATABASE_OWN_FIELDS), strict=True))


def _fields_with_long_text(table: gpd.GeoDataFrame) -> list[str]:
    texts = [field for field in _fields(table) if table[field].dtype == object]
    return [field for field in texts if any(_cut(text) != text for text in table[field].dropna())]


def _cut(text: str) -> str:
    """As much as a shapefile holds, without half a character at the end."""
    return text.encode()[:_SHAPEFILE_TEXT_BYTES].decode(errors="ignore")


def _write(table: gpd.GeoDataFrame, new_names: dict[str, str], path: Path, **options: object) -> None:
    types = {name: _NARROWER_TYPES[str(kind)] for name, kind in table.dtypes.items() if str(kind) in _NARROWER_TYPES}
    table = table.astype(types).rename(columns=new_names)
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # remarks on widening fields
            pyogrio.write_dataframe(table, path, **options)
    except RuntimeError as error:  # GDAL's account of a full disk
        raise OSError(str(error)) from error

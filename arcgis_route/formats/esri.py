"""Shapefiles and File Geodatabases, whose field names are restricted."""

import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import pyogrio

from arcgis_route.formats.credit import write_credit
from arcgis_route.formats.csv_table import write_csv
from arcgis_route.formats.names import distinct, field_name
from arcgis_route.formats.xml_text import tag

Layers = dict[str, tuple[gpd.GeoDataFrame, str]]  # each with its type of geometry

_SHORT_NAMES = {"compactness": "compact", "instruction": "instruct", "housenumber": "house_no"}
_SHAPEFILE_TEXT_BYTES = 254
_GEODATABASE_WORDS = (
    "add alter and between by column create delete drop exists for from group in insert into is like not null or "
    "order select set table update values where"
)
_GEODATABASE_FIELDS = "objectid", "shape", "shape_length", "shape_area"


def write_shapefiles(folder: Path, layers: Layers, credit: str) -> list[str]:
    """fields.csv lists the names that had to change. Returns a note for each field whose text was cut."""
    folder.mkdir()
    renamed, notes = [], []
    for name, (table, kind) in layers.items():
        fields = [column for column in table.columns if column != "geometry"]
        short = dict(zip(fields, distinct((_SHORT_NAMES.get(f, field_name(f)) for f in fields), 10), strict=True))
        renamed += [{"layer": name, "field": new, "full_name": old} for old, new in short.items() if old != new]
        for field in (field for field in fields if table[field].dtype == object):
            if not (cut := table[field].map(_cut, na_action="ignore")).dropna().equals(table[field].dropna().map(str)):
                notes.append(
                    f"{name}.shp: text in {field} was cut to {_SHAPEFILE_TEXT_BYTES} bytes. gpkg keeps it whole."
                )
                table = table.assign(**{field: cut})
        _write(_narrow(table).rename(columns=short), folder / f"{name}.shp", geometry_type=kind, encoding="UTF-8")
    write_csv(folder / "fields.csv", ["layer", "field", "full_name"], renamed)
    write_credit(folder, credit)
    return notes


def write_geodatabase(path: Path, layers: Layers, credit: str) -> None:
    """The credit goes where ArcGIS shows it: in each layer's metadata."""
    about = {"DOCUMENTATION": f"<metadata><dataIdInfo>{tag('idCredit', credit)}</dataIdInfo></metadata>"}
    for name, (table, kind) in layers.items():
        fields = [column for column in table.columns if column != "geometry"]
        plain = (f"{own}_" if (own := field_name(f)).lower() in _GEODATABASE_WORDS.split() else own for f in fields)
        names = dict(zip(fields, distinct(plain, 64, _GEODATABASE_FIELDS), strict=True))
        options = {"driver": "OpenFileGDB", "layer": name, "geometry_type": kind, "layer_options": about}
        _write(_narrow(table).rename(columns=names), path, **options)


def _cut(text: str) -> str:
    return text.encode()[:_SHAPEFILE_TEXT_BYTES].decode(errors="ignore")


def _narrow(table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Older ArcGIS has no 64-bit integers and no booleans."""
    kinds = {"int64": "int32", "Int64": "Int32", "bool": "int16"}
    return table.astype({name: kinds[str(kind)] for name, kind in table.dtypes.items() if str(kind) in kinds})


def _write(table: gpd.GeoDataFrame, path: Path, **options: Any) -> None:
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # remarks on widening fields
            pyogrio.write_dataframe(table, path, **options)
    except RuntimeError as error:  # GDAL's account of a full disk
        raise OSError(str(error)) from error

"""Shapefiles, whose field names and texts are short."""

import warnings
from pathlib import Path

import geopandas as gpd
import pyogrio

from arcgis_route.formats.credit import write_credit
from arcgis_route.formats.csv_table import write_csv
from arcgis_route.formats.layer import Layer, fields_of, with_narrow_types
from arcgis_route.formats.names import distinct, field_name

_NAME_LENGTH = 10
_TEXT_BYTES = 254
_SHORT_NAMES = {"compactness": "compact", "instruction": "instruct", "housenumber": "house_no"}


def write_shapefiles(folder: Path, layers: dict[str, Layer], credit: str) -> list[str]:
    """Make a folder with a shapefile for each layer, and fields.csv, which lists the names that had to change.

    Returns:
        A note for each field whose text was cut.
    """
    folder.mkdir()
    renamed = []
    notes = []
    for name, (table, geometry_type) in layers.items():
        short_names = _short_names(fields_of(table))
        for full_name, short_name in short_names.items():
            if short_name != full_name:
                renamed.append({"layer": name, "field": short_name, "full_name": full_name})
        for field in _fields_with_long_text(table):
            table = table.assign(**{field: table[field].map(_cut, na_action="ignore")})
            notes.append(f"{name}.shp: text in {field} was cut to {_TEXT_BYTES} bytes. gpkg keeps it whole.")
        _write(with_narrow_types(table).rename(columns=short_names), geometry_type, folder / f"{name}.shp")
    write_csv(folder / "fields.csv", ["layer", "field", "full_name"], renamed)
    write_credit(folder, credit)
    return notes


def _short_names(fields: list[str]) -> dict[str, str]:
    wanted = [_SHORT_NAMES.get(field, field_name(field)) for field in fields]
    return dict(zip(fields, distinct(wanted, _NAME_LENGTH), strict=True))


def _fields_with_long_text(table: gpd.GeoDataFrame) -> list[str]:
    return [
        field
        for field in fields_of(table)
        if table[field].dtype.kind == "O" and any(_cut(text) != text for text in table[field].dropna())
    ]


def _cut(text: str) -> str:
    """As much as a shapefile holds, without half a character at the end."""
    return text.encode()[:_TEXT_BYTES].decode(errors="ignore")


def _write(table: gpd.GeoDataFrame, geometry_type: str, path: Path) -> None:
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # remarks on widening fields
            pyogrio.write_dataframe(table, path, geometry_type=geometry_type, encoding="UTF-8")
    except RuntimeError as error:  # GDAL's account of a full disk
        raise OSError(str(error)) from error

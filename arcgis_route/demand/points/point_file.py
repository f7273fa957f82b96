"""Read `--points`, and find its columns. Nothing here needs the streets."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.demand.points.columns import count_recognised
from arcgis_route.demand.points.roles import Roles, find_roles
from arcgis_route.inputs.fields import find_column
from arcgis_route.inputs.layer_file import POINTS, POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known, read_crs
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, XLSX_SUFFIXES, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.request.points import PointOptions

_OTHER_SPREADSHEETS = (".xls", ".ods", ".numbers")


@dataclass(frozen=True)
class PointFile:
    """A user's table of meters or bins, with its columns recognised."""

    table: Table
    fields: dict[str, str]  # the column of each role: those of SYNONYMS, "current" and "current_day"
    crs: pyproj.CRS | None  # of the positions, if the user or the file says
    chosen: frozenset[str]  # the roles whose columns the user named
    notes: list[str]  # warnings about how the columns were recognised

    def text(self, role: str) -> Array:
        """The cells of the role's column. They are all empty if it has none."""
        return self.table.text(self.fields.get(role))

    @property
    def is_polygon(self) -> Array:
        """Marks the rows that are buildings or parcels."""
        if self.table.geometry is not None and "latitude" not in self.fields:
            return shapely.get_dimensions(self.table.geometry) == 2
        return np.array(["POLYGON" in text[:20].upper() for text in self.text("position")], bool)

    @property
    def has_addresses(self) -> bool:
        return "street" in self.fields or "address" in self.fields


def read_points(source: object, options: PointOptions, today: Mapping[str, str] | None = None) -> PointFile:
    """Read a table that has a row for each point, and check that it says where they are.

    Args:
        source: The path of a CSV, xlsx or GIS file, or a pandas or geopandas frame or series.
        options: The user's choice of columns, layer, coordinate system and encoding.
        today: By role, the names that may be columns of today's rounds and days.
    """
    table = read_point_table(source, options)
    if not len(table.rows):
        raise InputError(f"{table.source} has no rows. It needs a row of column names, then a row for each point.")
    fields, notes = _find_roles(table, options.columns, today or {})
    crs = read_crs(options.points_crs, "--points-crs")
    # A layer's coordinate system is that of its shapes, and says nothing of columns of latitude and longitude.
    if not crs and "latitude" not in fields and is_known(table.crs):
        crs = table.crs
    file = PointFile(table, fields, crs, frozenset(options.columns), notes)
    if not _says_where(file):
        raise InputError(
            f"{table.source} needs columns for both latitude and longitude, or for street and number, and it has "
            f"{listing(table.columns)}. Name them, as in --column latitude=NAME --column longitude=NAME, "
            "or --column position=NAME or --column address=NAME if one column has it all; "
            "if those are not column names, add a row of them."
        )
    return file


def _find_roles(table: Table, chosen: dict[str, str], today: Mapping[str, str]) -> Roles:
    found = {role: column for role, name in today.items() if (column := find_column(table.columns, name))}
    other_columns = [column for column in table.columns if column not in found.values()]
    roles = find_roles(table, other_columns, chosen, _has_shapes(table))
    roles.fields.update(found)
    return roles


def _has_shapes(table: Table) -> bool:
    return table.geometry is not None and not shapely.is_missing(table.geometry).all()


def _says_where(file: PointFile) -> bool:
    """Whether the file has the means to locate a row. One coordinate without the other is always a mistake."""
    has_latitude = "latitude" in file.fields
    has_longitude = "longitude" in file.fields
    if has_latitude or has_longitude:
        return has_latitude and has_longitude
    return _has_shapes(file.table) or "position" in file.fields or file.has_addresses


def read_point_table(source: object, options: PointOptions) -> Table:
    if isinstance(source, pd.Series):
        source = source.to_frame()
    if isinstance(source, pd.DataFrame):
        return from_frame(source, "the points table")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"points takes a file, a DataFrame or a GeoDataFrame, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.exists():
        raise InputError(f"There is no file {path}. Check the name and the folder.")

    suffix = path.suffix.lower()
    recognised = partial(count_recognised, chosen=list(options.columns.values()))
    if suffix in CSV_SUFFIXES:
        return read_csv_table(path, recognised, options.encoding)
    if suffix in XLSX_SUFFIXES:
        remedy = "Name the one with the points by --points-layer."
        return read_xlsx_table(path, recognised, options.points_layer, remedy)
    if suffix in _OTHER_SPREADSHEETS:
        raise InputError(f"{path} is in a format that is not read. Save it as .xlsx or as CSV.")
    return _read_layer(path, options)


def _read_layer(path: Path, options: PointOptions) -> Table:
    file = LayerFile(path, options.encoding)
    layers = file.holding(POINTS, POLYGONS)
    # A table with no shapes is used only if the user names it, or if there is nothing better.
    if options.points_layer or not layers:
        layers += [layer for layer in file.layers if not layer.kinds]
    if not layers:
        raise InputError(f"{path} holds no points or polygons. Give meters or bins by --points, and streets as AREA.")
    return file.read(file.choose(layers, options.points_layer, "--points-layer"))

"""Read `--points`, and find its columns. Nothing here needs the streets."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.demand.points.columns import SYNONYMS, count_recognised
from arcgis_route.inputs.fields import find_column, find_fields, listing
from arcgis_route.inputs.layer_file import POINTS, POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known, read_crs
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, XLSX_SUFFIXES, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.request.points import PointOptions


@dataclass(frozen=True)
class PointFile:
    table: Table
    fields: dict[str, str]
    crs: Any

    def text(self, role: str) -> Array:
        return self.table.text(self.fields.get(role))

    @property
    def has_addresses(self) -> bool:
        return "street" in self.fields or "address" in self.fields


def read_points(source: Any, options: PointOptions, current: str | None = None) -> PointFile:
    table = _read_table(source, options)
    if not len(table.rows):
        raise InputError(f"{table.source} has no rows. It needs a row of column names, then a row for each point.")
    route = find_column(table.columns, current) if current else None
    if current and not route:
        raise InputError(f"--current {current}: {table.source} has no such column. It has {listing(table.columns)}.")
    others = [column for column in table.columns if column != route]
    fields = find_fields(others, SYNONYMS, options.columns, table.source, "--column")
    has_shapes = table.geometry is not None and not shapely.is_missing(table.geometry).all()
    if has_shapes and "latitude" not in options.columns:
        fields = {role: name for role, name in fields.items() if role not in ("latitude", "longitude", "position")}
    if route:
        fields["current"] = route
    crs = read_crs(options.points_crs, "--points-crs")
    if not crs and "latitude" not in fields and is_known(table.crs):
        crs = table.crs
    file = PointFile(table, fields, crs)
    has_pair = [role in fields for role in ("latitude", "longitude")]
    if any(has_pair) != all(has_pair) or not (
        has_shapes or all(has_pair) or "position" in fields or file.has_addresses
    ):
        raise InputError(
            f"{table.source} needs columns for both latitude and longitude, or for street and number, and it has "
            f"{listing(table.columns)}. Name them, as in --column latitude=NAME --column longitude=NAME; "
            "if those are not column names, add a row of them."
        )
    return file


def _read_table(source: Any, options: PointOptions) -> Table:
    if isinstance(source, pd.DataFrame | pd.Series):
        return from_frame(source.to_frame() if isinstance(source, pd.Series) else source, "the points table")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"points takes a file, a DataFrame or a GeoDataFrame, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.exists():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    recognised = partial(count_recognised, chosen=list(options.columns.values()))
    if path.suffix.lower() in CSV_SUFFIXES:
        return read_csv_table(path, recognised, options.encoding)
    if path.suffix.lower() in XLSX_SUFFIXES:
        return read_xlsx_table(
            path, recognised, options.points_layer, "Name the one with the points by --points-layer."
        )
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path} is in a format that is not read. Save it as .xlsx or as CSV.")
    file = LayerFile(path, options.encoding)
    tables = [layer for layer in file.layers if not layer.kinds]
    layers = (
        file.holding(POINTS, POLYGONS) + tables if options.points_layer else file.holding(POINTS, POLYGONS) or tables
    )
    if not layers:
        raise InputError(f"{path} holds no points or polygons. Give meters or bins by --points, and streets as AREA.")
    return file.read(file.choose(layers, options.points_layer, "--points-layer"))

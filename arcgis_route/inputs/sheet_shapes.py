"""Read a CSV file or a workbook that has each row's shape as text, as open-data portals export them."""

import csv
import re
from collections.abc import Set
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.limits import LARGEST_TEXT
from arcgis_route.inputs.projection import read_crs
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, XLSX_SUFFIXES, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table

SHEET_SUFFIXES = (*CSV_SUFFIXES, *XLSX_SUFFIXES)
ANY_SHAPE = "Point|LineString|Polygon"

_SHAPE_NAMES = {
    *("wkt", "thegeom", "geom", "geometry", "shape", "geoshape", "line", "geometria"),
    *("wktgeom", "geomwkt", "geometrywkt"),
}
_SRID = re.compile(r"^SRID=(\d+);", re.IGNORECASE)
_NO_SHAPE = ("", "null", "none", "na", "nan")


def read_sheet_shapes(
    path: Path, kinds: str, usual_names: Set[str], encoding: str | None = None, sheet: str | None = None
) -> Table | None:
    """The rows with their shapes, or None if no column holds shapes as WKT or GeoJSON.

    Args:
        path: The file.
        kinds: The kinds of shape to look for, as in `Point|LineString`.
        usual_names: Plain names of the other columns, by which the header is found.
        encoding: The code page of a CSV file that is not Unicode.
        sheet: The sheet of a workbook, if the user named one.
    """
    start = re.compile(rf'(SRID=\d+;)?\s*(MULTI)?({kinds})( ?Z?M? ?\(| EMPTY)|\{{.*"(Multi)?({kinds})"', re.I | re.S)

    def count_known(cells: list[str]) -> int:
        """A row that holds a shape is no header."""
        if any(start.match(cell.strip()) for cell in cells):
            return 0
        return sum(plain(cell) in usual_names or plain(cell) in _SHAPE_NAMES for cell in cells)

    if path.suffix.lower() in XLSX_SUFFIXES:
        table = read_xlsx_table(path, count_known, sheet, "Save one as a file of its own, or for streets give --layer.")
    else:
        csv.field_size_limit(LARGEST_TEXT)  # one long line can pass the usual limit
        table = read_csv_table(path, count_known, encoding)
    column = next((name for name in table.columns if any(map(start.match, table.text(name)))), None)
    return _with_shapes(table, column) if column else None


def _with_shapes(table: Table, column: str) -> Table:
    texts = table.text(column)
    shapes = np.array([_shape(text) for text in texts], object)
    for row, text, shape in zip(table.rows, texts, shapes, strict=True):
        if shape is None and plain(text) not in _NO_SHAPE:
            raise InputError(
                f"{table.source}, row {row}: {column} is not a whole shape in WKT or GeoJSON: {text[:40]!r}. "
                "A spreadsheet cuts long cells short, so use the file as it was exported."
            )
    code = next((f"EPSG:{found[1]}" for found in map(_SRID.match, texts) if found), None)
    return replace(
        table,
        cells=table.cells.drop(columns=column),
        geometry=shapely.force_2d(shapes),
        crs=read_crs(code, f"{table.source}: SRID"),
    )


def _shape(text: str) -> shapely.Geometry | None:
    if text.startswith("{"):
        return shapely.from_geojson(text, on_invalid="ignore")
    return shapely.from_wkt(" ".join(_SRID.sub("", text).split()), on_invalid="ignore")

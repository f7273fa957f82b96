"""Read streets from a CSV file or a workbook that has each line as text, as open-data portals export them."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.limits import LARGEST_TEXT
from arcgis_route.inputs.projection import read_crs
from arcgis_route.inputs.sheet_file import XLSX_SUFFIXES, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines.fields import SYNONYMS
from arcgis_route.request.layer import LayerOptions

_SHAPE_NAMES = "wkt thegeom geom geometry shape geoshape wktgeom geomwkt geometrywkt line geometria"
_KNOWN_NAMES = frozenset(" ".join([_SHAPE_NAMES, *SYNONYMS.values()]).split())
_LINE = re.compile(r'(SRID=\d+;)?\s*(MULTI)?LINESTRING\b|\{.*"(Multi)?LineString"', re.IGNORECASE | re.DOTALL)
_SRID = re.compile(r"^SRID=(\d+);", re.IGNORECASE)
_NO_SHAPE = ("", "null", "none", "na", "nan")


def read_sheet_lines(path: Path, options: LayerOptions) -> Table | None:
    """The rows as features, numbered from 1. None if no column holds lines as WKT or GeoJSON."""
    if path.suffix.lower() in XLSX_SUFFIXES:
        table = read_xlsx_table(path, _count_known, options.layer, "Name one by --layer.")
    else:
        csv.field_size_limit(LARGEST_TEXT)  # one long line can pass the usual limit
        table = read_csv_table(path, _count_known, options.encoding)
    column = next((name for name in table.columns if any(map(_LINE.match, table.text(name)))), None)
    if column is None:
        return None

    texts = table.text(column)
    shapes = np.array([_shape(text) for text in texts], object)
    for row, text, shape in zip(table.rows, texts, shapes, strict=True):
        if shape is None and plain(text) not in _NO_SHAPE:
            raise InputError(
                f"{table.source}, row {row}: {column} is not a whole line in WKT or GeoJSON: {text[:40]!r}. "
                "A spreadsheet cuts long cells short, so use the file as it was exported."
            )
    code = next((f"EPSG:{found[1]}" for found in map(_SRID.match, texts) if found), None)
    return replace(
        table,
        cells=table.cells.drop(columns=column),
        rows=np.arange(len(texts)) + 1,
        geometry=shapely.force_2d(shapes),
        crs=read_crs(code, f"{table.source}: SRID"),
    )


def _count_known(cells: list[str]) -> int:
    """How many of a row's cells are usual names of fields. A row that holds a line is no header."""
    if any(_LINE.match(cell.strip()) for cell in cells):
        return 0
    return sum(plain(cell) in _KNOWN_NAMES for cell in cells)


def _shape(text: str) -> shapely.Geometry | None:
    if text.startswith("{"):
        return shapely.from_geojson(text, on_invalid="ignore")
    return shapely.from_wkt(" ".join(_SRID.sub("", text).split()), on_invalid="ignore")

"""Read streets from a CSV file or a workbook that has each line as text."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from arcgis_route.inputs.sheet_shapes import read_sheet_shapes
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines.fields import SYNONYMS
from arcgis_route.request.layer import LayerOptions

_USUAL_NAMES = frozenset(" ".join(SYNONYMS.values()).split())


def read_sheet_lines(path: Path, options: LayerOptions) -> Table | None:
    """The rows as features, numbered from 1. None if no column holds lines as WKT or GeoJSON."""
    table = read_sheet_shapes(path, "LineString", _USUAL_NAMES, options.encoding, options.layer)
    return replace(table, rows=np.arange(len(table.rows)) + 1) if table else None

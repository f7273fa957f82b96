"""Read the sectors that a planner drew or edited."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import find_fields
from arcgis_route.inputs.layer_file import POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.jobs.sectoring.outlines import as_multipolygon
from arcgis_route.network.polygons import read_polygon

DEGREE_GRID = 1e-7
_SYNONYMS = {"sector": "sector setor sectorid route name nome nombre id", "day": "day dia", "day_name": "dayname"}


class Drawn(NamedTuple):
    source: str
    names: list[str]
    shapes: Array  # in WGS84
    apart: Array  # the same, but where two overlap the smaller keeps the land
    days: tuple[int, ...]  # from 1, for each sector; or none at all
    day_names: tuple[str, ...]


def read_drawn(source: Any, encoding: str | None) -> Drawn:
    """Rows with the same name are one sector."""
    table = _read_table(source, encoding)
    fields = find_fields(table.columns, _SYNONYMS, {}, table.source, "--polygons")
    assert table.geometry is not None
    for row in np.flatnonzero(~(shapely.get_dimensions(table.geometry) == 2) | shapely.is_empty(table.geometry))[:1]:
        raise InputError(f"{table.source}, row {table.rows[row]} is no polygon. Draw it, or delete the row.")
    names = table.text(fields.get("sector"))
    spare = (name for number in range(2 * len(names)) if (name := f"S{number + 1}") not in set(names))
    named = pd.Series([name or next(spare) for name in names])
    rows = named.groupby(named, sort=False)
    layer = gpd.GeoSeries(table.geometry, crs=table.crs if is_known(table.crs) else None)
    shapes = [read_polygon(layer.iloc[own.index], f"{table.source}, sector {own.iloc[0]},") for _, own in rows]
    firsts = np.array([own.index[0] for _, own in rows])
    return Drawn(
        table.source, rows.first().tolist(), np.array(shapes), _without_overlaps(shapes), *_days(table, fields, firsts)
    )


def _without_overlaps(drawn: list[Any]) -> Array:
    shapes, taken = shapely.set_precision(np.array(drawn), DEGREE_GRID), shapely.Polygon()
    for index in np.argsort(shapely.area(shapes), kind="stable"):
        shapes[index] = as_multipolygon(shapely.difference(shapes[index], taken, grid_size=DEGREE_GRID))
        taken = as_multipolygon(shapely.union(taken, shapes[index], grid_size=DEGREE_GRID))
    return shapes


def _read_table(source: Any, encoding: str | None) -> Table:
    if isinstance(source, gpd.GeoDataFrame | gpd.GeoSeries):
        table = from_frame(
            source if isinstance(source, gpd.GeoDataFrame) else gpd.GeoDataFrame(geometry=source), "the polygons"
        )
    elif isinstance(source, str | os.PathLike):
        file = LayerFile(Path(source).expanduser(), encoding)
        layers = file.holding(POLYGONS)
        if len(layers) != 1:
            raise InputError(f"{source} holds {len(layers)} polygon layers. Export the sectors to a file of their own.")
        table = file.read(layers[0])
    else:
        raise InputError(f"polygons takes a file or a GeoDataFrame, not a {type(source).__name__}.")
    if not len(table.rows):
        raise InputError(f"{table.source} holds no polygon. Draw one for each sector.")
    return table


def _days(table: Table, fields: dict[str, str], rows: Array) -> tuple[tuple[int, ...], tuple[str, ...]]:
    """`day` holds numbers or names. Numbers take their names from `day_name`."""
    texts, labels = table.text(fields.get("day"))[rows], table.text(fields.get("day_name"))[rows]
    if not any(texts):
        return (), ()
    if not all(texts):
        row = table.rows[rows[list(texts).index("")]]
        raise InputError(
            f"{table.source}, row {row} has no day, and other sectors have. Fill it in, or clear them all."
        )
    if not all(text.isdecimal() and 1 <= int(text) <= 366 for text in texts):
        days, names = pd.factorize(texts)
        return tuple((days + 1).tolist()), tuple(names)
    numbers = np.array(list(map(int, texts)))
    usual = [pd.Series(labels[(numbers == day) & (labels != "")]).mode() for day in range(1, numbers.max() + 1)]
    return tuple(numbers.tolist()), tuple(own[0] if len(own) == 1 else f"Day {n}" for n, own in enumerate(usual, 1))

"""The sectors that a planner drew or edited, with their names and days."""

import os
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import plain
from arcgis_route.inputs.layer_file import POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.network.polygons import read_polygon
from arcgis_route.prepare.drawn_columns import find_drawn_columns, weekday

DEGREE_GRID = 1e-7
_LAST_DAY = 366


@dataclass(frozen=True)
class Drawn:
    source: str
    names: list[str]
    shapes: Array  # in WGS84
    apart: Array  # the same, but where two overlap the smaller keeps the land
    days: tuple[int, ...]  # from 1, for each sector; or none at all
    day_names: tuple[str, ...]
    notes: tuple[str, ...]  # how the columns were read, where that is a guess


def read_drawn(source: object, encoding: str | None, columns: dict[str, str] | None = None) -> Drawn:
    """Rows with the same name are one sector. `columns` are those that the user named, by role."""
    table = _read_table(source, encoding)
    fields, notes = find_drawn_columns(table, columns or {})
    assert table.geometry is not None
    is_polygon = (shapely.get_dimensions(table.geometry) == 2) & ~shapely.is_empty(table.geometry)
    if not is_polygon.all():
        row = table.rows[is_polygon.argmin()]
        raise InputError(f"{table.source}, row {row} is no polygon. Draw it, or delete the row.")
    rows_by_name = _rows_by_name(_names(table, fields))
    layer = gpd.GeoSeries(table.geometry, crs=table.crs if is_known(table.crs) else None)
    shapes = np.array(
        [read_polygon(layer.iloc[rows], f"{table.source}, sector {name},") for name, rows in rows_by_name.items()]
    )
    days, day_names = _days(table, fields, np.array([rows[0] for rows in rows_by_name.values()]))
    return Drawn(table.source, list(rows_by_name), shapes, _without_overlaps(shapes), days, day_names, tuple(notes))


def as_multipolygon(shape: shapely.Geometry | Array) -> shapely.MultiPolygon:
    """The parts that have an area."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area])


def _names(table: Table, fields: dict[str, str]) -> Array:
    """Each row's name. Where a town has a route 1 on each day, the day becomes a part of it."""
    names = table.text(fields.get("sector"))
    days = table.text(fields.get("day"))
    is_from_plan = "day_name" in fields  # there, a polygon is given another's name in order to join it
    if is_from_plan or not all(days):
        return names
    day_counts = pd.Series([plain(day) for day in days]).groupby(names).transform("nunique").to_numpy()
    return np.where((day_counts > 1) & (names != ""), names + " " + days, names)


def _rows_by_name(names: Array) -> dict[str, list[int]]:
    """A row with no name gets one that is not taken."""
    taken = set(names)
    spare = (f"S{number}" for number in count(1) if f"S{number}" not in taken)
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name or next(spare), []).append(row)
    return rows


def _without_overlaps(drawn: Array) -> Array:
    shapes = shapely.set_precision(drawn, DEGREE_GRID)
    taken = shapely.Polygon()
    for index in np.argsort(shapely.area(shapes), kind="stable"):
        shapes[index] = as_multipolygon(shapely.difference(shapes[index], taken, grid_size=DEGREE_GRID))
        taken = as_multipolygon(shapely.union(taken, shapes[index], grid_size=DEGREE_GRID))
    return shapes


def _read_table(source: object, encoding: str | None) -> Table:
    if isinstance(source, gpd.GeoSeries):
        source = gpd.GeoDataFrame(geometry=source)
    if isinstance(source, gpd.GeoDataFrame):
        table = from_frame(source, "the polygons")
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
    """The day of each of these rows, and the days' names. `day` holds names, or numbers that `day_name` names."""
    texts = table.text(fields.get("day"))[rows]
    if not any(texts):
        return (), ()
    if not all(texts):
        row = table.rows[rows[list(texts).index("")]]
        raise InputError(
            f"{table.source}, row {row} has no day, and other sectors have. Fill it in, or clear them all."
        )
    if not all(text.isdecimal() and 1 <= int(text) <= _LAST_DAY for text in texts):
        return _named_days(texts)
    numbers = np.array([int(text) for text in texts])
    labels = table.text(fields.get("day_name"))[rows]
    day_names = []
    for day in range(1, numbers.max() + 1):
        commonest = pd.Series(labels[(numbers == day) & (labels != "")]).mode()
        day_names.append(commonest[0] if len(commonest) == 1 else f"Day {day}")
    return tuple(numbers.tolist()), tuple(day_names)


def _named_days(texts: Array) -> tuple[tuple[int, ...], tuple[str, ...]]:
    """Number the days in the order of the week, or else as they come."""
    spellings: dict[str, str] = {}
    for text in texts:
        spellings.setdefault(text.casefold(), text)
    names = list(spellings.values())
    if all(weekday(name) is not None for name in names):
        names.sort(key=lambda name: weekday(name) or 0)
    return tuple(names.index(spellings[text.casefold()]) + 1 for text in texts), tuple(names)

"""Read a layer of corrections, and refuse a faulty one. No streets are needed for that."""

import difflib
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.inputs.fields import candidates, find_column, plain
from arcgis_route.inputs.layer_file import LINES, POINTS, POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known, looks_like_degrees, to_degrees
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.inputs.unit_cells import numbers_with_units
from arcgis_route.network.corrections.rules import PASSAGE_TOPICS, RULES, SPEED
from arcgis_route.network.geometry import DECIMALS
from arcgis_route.network.own_hours import HOURS_EXAMPLES, standard_hours
from arcgis_route.network.street_network import Correction

_RULE_FIELD = "rule"
_NOTE_FIELDS = "note notes comment comments remark remarks description name"
_HOURS_FIELDS = "hours openinghours"
_SPEED_FIELDS = "speed speedkmh kmh"
_EXEMPT_FIELDS = "except exempt"
_KMH = {"kmh": 1, "kph": 1, "mph": 1.609344}
_SPEEDS_KMH = (0.5, 130)
_RULE_OF_SPELLING = {plain(name): name for name in RULES}
_ALL_RULES = f"The rules are {', '.join(RULES)}."


class CorrectionFile(NamedTuple):
    corrections: tuple[Correction, ...]  # one for each part of each feature, as yet unmatched
    notes: tuple[str, ...]


def read_corrections(source: object, encoding: str | None = None) -> CorrectionFile:
    """Read every layer that has a field `rule`.

    Args:
        source: A GIS file or a GeoDataFrame.
        encoding: The code page of a file that does not name its own.
    """
    tables = [table for table in _read_tables(source, encoding) if len(table.rows)]
    if not tables:
        return CorrectionFile((), ("--corrections: the layer has no features, so nothing is corrected.",))
    if not any(_has_rules(table) for table in tables):
        fields = listing(tables[0].columns) or "no fields"
        raise InputError(f"{tables[0].source} has no field `rule`: it has {fields}. Add one, as text. {_ALL_RULES}")

    corrections = []
    notes = []
    for table in tables:
        if not _has_rules(table):
            notes.append(f"{table.source} has no field `rule`, so it is not read as corrections.")
            continue
        found = list(_corrections(table))
        corrections += found
        notes += table.notes
        without_shape = sorted(set(table.rows.tolist()) - {correction.row for correction in found})
        if without_shape:
            rows = listing(map(str, without_shape))
            notes.append(f"{table.source}, row {rows}: no shape, so it matches nothing. Draw it, or delete the row.")
    return CorrectionFile(tuple(corrections), tuple(notes))


def _read_tables(source: object, encoding: str | None) -> list[Table]:
    if isinstance(source, gpd.GeoDataFrame):
        return [from_frame(source, "the corrections")]
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"corrections takes a file or a GeoDataFrame, not a {type(source).__name__}.")
    file = LayerFile(Path(source).expanduser(), encoding)
    tables = [file.read(layer) for layer in file.layers]
    with_shapes = [table for table in tables if table.geometry is not None]
    if not with_shapes:
        raise InputError(
            f"{source} holds no points, lines or polygons. Draw the corrections in a GIS, "
            "and save them as GeoPackage, GeoJSON or Shapefile."
        )
    return with_shapes


def _has_rules(table: Table) -> bool:
    return find_column(table.columns, _RULE_FIELD) is not None


def _corrections(table: Table) -> Iterator[Correction]:
    texts = table.text(find_column(table.columns, _RULE_FIELD))
    notes = table.text(_column(table, _NOTE_FIELDS))
    hours = table.text(_column(table, _HOURS_FIELDS))
    exempt = table.text(_column(table, _EXEMPT_FIELDS))
    speeds = _speeds_kmh(table)
    for at, (row, shape) in enumerate(zip(table.rows.tolist(), _in_degrees(table), strict=True)):
        where = f"{table.source}, row {row}"
        for part in _parts(shape):
            rule = _read_rule(texts[at], where)
            if shapely.get_dimensions(part) not in RULES[rule].shapes:
                raise InputError(
                    f"{where}: {rule} cannot be a {part.geom_type.lower()}. Draw a line {RULES[rule].line_needed}."
                )
            yield Correction(
                table.source,
                row,
                rule,
                notes[at],
                part,
                hours=_read_hours(hours[at], where),
                exempt=_read_exempt(exempt[at], rule, where),
                speed_kmh=_read_speed(speeds[at], where) if rule == SPEED else 0,
            )


def _column(table: Table, names: str) -> str | None:
    return next(iter(candidates(table.columns, names)), None)


def _speeds_kmh(table: Table) -> Array:
    column = _column(table, _SPEED_FIELDS)
    if column is None:
        return np.full(len(table.rows), np.nan)
    cells = table.cells.assign(**{column: [cell.lower().replace("km/h", "kmh") for cell in table.text(column)]})
    return numbers_with_units(replace(table, cells=cells), column, _KMH, 1).values


def _read_speed(speed_kmh: float, where: str) -> float:
    slowest, fastest = _SPEEDS_KMH
    if not slowest <= speed_kmh <= fastest:
        raise InputError(f"{where}: the rule speed needs a field `speed`, with km/h from {slowest} to {fastest}.")
    return round(float(speed_kmh), 2)


def _read_hours(text: str, where: str) -> str:
    hours = standard_hours(text) if text else ""
    if hours is None:
        raise InputError(f'{where}: its hours "{listing([text])}" cannot be read. Write them as {HOURS_EXAMPLES}.')
    return hours


def _read_exempt(text: str, rule: str, where: str) -> tuple[str, ...]:
    if text and RULES[rule].topic not in PASSAGE_TOPICS:
        raise InputError(f"{where}: the rule {rule} holds for every type of truck. Empty its field `except`.")
    return tuple(name.strip() for name in re.split("[;,]", text) if name.strip())


def _read_rule(text: str, where: str) -> str:
    if plain(text) in _RULE_OF_SPELLING:
        return _RULE_OF_SPELLING[plain(text)]
    if not text:
        raise InputError(f"{where} has no rule. Fill it in, or delete the row. {_ALL_RULES}")
    close = difflib.get_close_matches(plain(text), _RULE_OF_SPELLING, n=1, cutoff=0.75)
    hint = f" Did you mean {_RULE_OF_SPELLING[close[0]]}?" if close else ""
    raise InputError(f'{where}: there is no rule "{listing([text])}".{hint} {_ALL_RULES}')


def _in_degrees(table: Table) -> Array:
    if table.geometry is None:
        raise InputError(f"{table.source} has no geometry column. Name one by set_geometry().")
    crs = table.crs if is_known(table.crs) else None
    if not looks_like_degrees(table.geometry) and (crs is None or crs.is_geographic):
        raise InputError(
            f"{table.source} is not in longitude and latitude and does not say which coordinate system it uses. "
            "Export it again with its CRS (for a Shapefile, keep the .prj file beside it)."
        )
    shapes = to_degrees(table.geometry, crs)
    xy, owner = shapely.get_coordinates(shapes, return_index=True)
    is_on_globe = (np.abs(xy) <= (180, 90)).all(axis=1)
    if not is_on_globe.all():
        raise InputError(
            f"{table.source}, row {table.rows[owner[~is_on_globe][0]]} is not on the globe. "
            "Check the layer's coordinate system, and that longitude and latitude are not swapped."
        )
    return shapely.transform(shapes, lambda xy: xy.round(DECIMALS))


def _parts(shape: shapely.Geometry | None) -> list[shapely.Geometry]:
    """A feature's single points, lines and polygons. Lines that continue each other become one."""
    if shape is None:
        return []
    mended = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    # Twice, since a collection may hold a multi-part shape.
    parts = shapely.get_parts(shapely.get_parts(mended))
    parts = parts[~shapely.is_empty(parts)]
    kinds = shapely.get_dimensions(parts)
    lines = shapely.line_merge(shapely.MultiLineString(list(parts[kinds == LINES])), directed=True)
    return [*parts[kinds == POINTS], *shapely.get_parts(lines), *parts[kinds == POLYGONS]]

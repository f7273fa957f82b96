"""Read the depots and dumps that are given by --sites."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pydantic import TypeAdapter, ValidationError

from arcgis_route.base.arrays import Array
from arcgis_route.base.clock import DAY_S, hours_text, read_time
from arcgis_route.base.errors import InputError
from arcgis_route.base.values import Pause, Position
from arcgis_route.base.wording import listing
from arcgis_route.inputs.fields import Synonyms, find_fields, plain
from arcgis_route.inputs.layer_file import POINTS, POLYGONS, LayerFile
from arcgis_route.inputs.projection import is_known, to_degrees
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, XLSX_SUFFIXES, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.network.own_hours import HOURS_EXAMPLES, standard_hours
from arcgis_route.prepare.spec import Site

_SYNONYMS: Synonyms = {
    "name": "name sitename site facility nome nombre id",
    "kind": "kind type sitetype role category tipo",
    "latitude": "latitude lat latitud y",
    "longitude": "longitude lon lng long longitud x",
    "hours": "hours openinghours horario",
    "opens": "opens open opening earliest",
    "closes": "closes close closing latest",
    "unload_time": "unloadtime unload unloading unloadingtime unloadmin unloadminutes unloadtimemin minutes",
    "unload_s": "unloads unloadseconds unloadtimes",
    "streams": "streams stream accepts takes",
}
_KNOWN = {name for names in _SYNONYMS.values() for name in names.split()}
_DEPOT = re.compile("depot|yard|garage|base|both")
_DUMP = re.compile("dump|landfill|transfer|disposal|^tip|incinerator|mrf|aterro|vertedero|both")
_MOST_SITES = 40


class SiteFile(NamedTuple):
    source: str  # the table's name, for messages
    depots: tuple[Site, ...]
    dumps: tuple[Site, ...]  # a site may be both
    notes: tuple[str, ...]


def read_sites(source: object, encoding: str | None) -> SiteFile:
    """Read a table or a layer that has a row for each depot and dump.

    Args:
        source: The path of a CSV, xlsx or GIS file, or a DataFrame or a GeoDataFrame.
        encoding: The code page of a file that does not name its own.
    """
    table = _read_table(source, encoding)
    fields = find_fields(table.columns, _SYNONYMS, {}, table.source, "--sites")
    has_positions = table.geometry is not None or {"latitude", "longitude"} <= fields.keys()
    if not len(table.rows) or "kind" not in fields or not has_positions:
        raise InputError(
            f"{table.source} needs a row for each depot and dump, under the columns name, kind (depot or dump), "
            f"latitude and longitude. It has {len(table.rows)} rows under {listing(table.columns)}."
        )
    if len(table.rows) > _MOST_SITES:
        raise InputError(f"{table.source} has over {_MOST_SITES} rows. List only the depots and dumps of this plan.")

    depots: list[Site] = []
    dumps: list[Site] = []
    for at, position in enumerate(_positions(table, fields)):
        cells = {role: table.text(fields.get(role))[at] for role in _SYNONYMS}
        where = f"{table.source}, row {table.rows[at]}"
        kinds = {"Depot": (_DEPOT, depots), "Dump": (_DUMP, dumps)}
        matching = {word: sites for word, (pattern, sites) in kinds.items() if pattern.search(plain(cells["kind"]))}
        if not matching:
            raise InputError(f'{where}: its kind is "{listing([cells["kind"]])}". Write depot, dump or both.')
        for word, sites in matching.items():
            site = _site(cells, position, where, cells["name"] or f"{word} {len(sites) + 1}")
            if twin := next((other for other in sites if plain(other.name) == plain(site.name)), None):
                raise InputError(f"{twin.option} and {site.option} are two {word.lower()}s of one name. Rename one.")
            sites.append(site)

    notes = list(table.notes)
    if unused := [column for column in table.columns if column not in fields.values()]:
        notes.append(f"{table.source}: not used: {listing(unused)}. The columns that count are {listing(_SYNONYMS)}.")
    return SiteFile(table.source, tuple(depots), tuple(dumps), tuple(notes))


def _site(cells: dict[str, str], position: object, where: str, name: str) -> Site:
    try:
        latitude, longitude = TypeAdapter(Position).validate_python(position)
    except ValidationError as error:
        raise InputError(f"{where}: its position cannot be used: {_cause(error)}.") from None
    return Site(
        position=(latitude, longitude),
        option=f"{where} ({listing([name])})",
        name=name,
        hours=_hours(cells, where),
        unload_s=_unload_s(cells, where),
        streams=tuple(stream.strip() for stream in re.split("[;,|/+]", cells["streams"]) if stream.strip()),
    )


def _hours(cells: dict[str, str], where: str) -> str:
    text = cells["hours"]
    if cells["opens"] or cells["closes"]:
        if text:
            raise InputError(f"{where} has its hours twice. Give either hours, or opens and closes.")
        try:
            span = (read_time(cells["opens"] or "0"), read_time(cells["closes"]) if cells["closes"] else DAY_S)
        except ValueError as error:
            raise InputError(f"{where}: for when it opens and closes, {error}.") from None
        text = hours_text([span])
    hours = standard_hours(text) if text else ""
    if hours is None:
        raise InputError(f'{where}: its hours "{listing([text])}" cannot be read. Write them as {HOURS_EXAMPLES}.')
    return hours


def _unload_s(cells: dict[str, str], where: str) -> float | None:
    text = cells["unload_time"] or (cells["unload_s"] and f"{cells['unload_s']}s")
    # A spreadsheet stores 0:20 as a time of day, with its seconds.
    text = re.sub(r"^(\d+:\d\d):00$", r"\1", text)
    try:
        return TypeAdapter(Pause).validate_python(text) if text else None
    except ValidationError as error:
        raise InputError(f'{where}: its unloading time is "{listing([text])}": {_cause(error)}.') from None


def _cause(error: ValidationError) -> str:
    return error.errors()[0]["msg"].removeprefix("Value error, ").replace("Input should", "it must").rstrip("?")


def _positions(table: Table, fields: dict[str, str]) -> Array:
    """A latitude and a longitude for each row. They are NaN where it has none."""
    if table.geometry is None:
        columns = [table.numbers(fields[role], is_coordinate=True).values for role in ("latitude", "longitude")]
        return np.column_stack(columns)
    spots = to_degrees(shapely.point_on_surface(table.geometry), table.crs if is_known(table.crs) else None)
    xy, rows = shapely.get_coordinates(spots, return_index=True)
    positions = np.full((len(table.rows), 2), np.nan)
    positions[rows] = xy[:, ::-1]
    return positions


def _count_recognised(cells: list[str]) -> int:
    return len(_KNOWN.intersection(map(plain, cells)))


def _read_table(source: object, encoding: str | None) -> Table:
    if isinstance(source, pd.DataFrame):
        return from_frame(source, "the sites table")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"sites takes a file, a DataFrame or a GeoDataFrame, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.exists():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    if path.suffix.lower() in CSV_SUFFIXES:
        return read_csv_table(path, _count_recognised, encoding)
    if path.suffix.lower() in XLSX_SUFFIXES:
        return read_xlsx_table(path, _count_recognised, None, "Save the one with the sites as a file of its own.")
    file = LayerFile(path, encoding)
    layers = file.holding(POINTS, POLYGONS)
    if len(layers) != 1:
        raise InputError(f"{path} has {len(layers)} layers of points. Save the depots and dumps as one, on their own.")
    return file.read(layers[0])

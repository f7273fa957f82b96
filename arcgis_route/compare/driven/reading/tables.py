"""The fixes in a tracker's CSV file or workbook, or in a DataFrame."""

import warnings
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.compare.driven.reading import columns
from arcgis_route.compare.driven.reading.fixes import Fixes, Locale, Reading
from arcgis_route.compare.driven.reading.positions import coordinates, in_degrees, is_given, pairs
from arcgis_route.compare.driven.reading.times import Times, read_times
from arcgis_route.inputs.column_words import column_words
from arcgis_route.inputs.fields import describe
from arcgis_route.inputs.limits import LARGEST_TEXT, check_size
from arcgis_route.inputs.projection import read_crs, to_degrees
from arcgis_route.inputs.sheet_file import Recogniser, read_csv_table, read_xlsx_table
from arcgis_route.inputs.table import Table, from_frame
from arcgis_route.request.driven import DrivenRequest


def read_csv(path: Path, name: str, request: DrivenRequest, locale: Locale) -> Reading:
    """`name` is that of the vehicle, unless a column tells."""
    return _read_table(read_csv_table(path, _recogniser(request), request.encoding), name, request, locale)


def read_frame(frame: pd.DataFrame, name: str, request: DrivenRequest, locale: Locale) -> Reading:
    table = from_frame(frame, name)
    if table.geometry is not None:
        table = replace(
            table, cells=table.cells.assign(wkt=shapely.to_wkt(to_degrees(table.geometry, table.crs), 7, trim=False))
        )
    return _read_table(table, name, request, locale)


def read_workbook(path: Path, name: str, request: DrivenRequest, locale: Locale) -> Reading:
    """Every sheet of fixes is read, since some trackers write one for each vehicle, or a summary first."""
    titles = _sheet_titles(path)
    reading = Reading()
    faults = []
    for title in titles:
        try:
            table = read_xlsx_table(path, _recogniser(request), title, "Give each sheet a name of its own.")
            reading.add(_read_table(table, title if len(titles) > 1 else name, request, locale))
        except InputError as fault:
            faults.append(fault)
    if not reading.fixes:
        raise InputError(" ".join(map(str, faults[:3])))
    reading.notes += [f"A sheet is left out. {fault}" for fault in faults if " is empty." not in str(fault)]
    return reading


def _sheet_titles(path: Path) -> list[str]:
    import openpyxl  # slow to import, and only workbooks need it

    check_size(path, LARGEST_TEXT, "a workbook")
    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            return [sheet.title for sheet in openpyxl.load_workbook(file, read_only=True).worksheets]
    except (OSError, zipfile.BadZipFile, KeyError, ValueError, TypeError, SyntaxError, EOFError) as error:
        raise InputError(f"{path} cannot be read as a workbook. Save it again as .xlsx, with no password.") from error


def _recogniser(request: DrivenRequest) -> Recogniser:
    return partial(columns.count_recognised, chosen=[name for name in request.columns.values() if not name.isdecimal()])


def _read_table(table: Table, name: str, request: DrivenRequest, locale: Locale) -> Reading:
    source = table.source
    has_header = columns.has_header(table)
    if not has_header:
        table = columns.with_numbered_columns(table)
    if not len(table.rows):
        raise InputError(f"{source} has no rows. It needs a row for each fix.")
    reading = Reading(notes=list(table.notes))
    roles = columns.find_roles(table, request.columns, locale.middle)
    degrees = _degrees(table, roles, request, locale, reading)
    is_usable = ~np.isnan(degrees[:, 0])
    _note_left_out(table, ~is_usable, "no position", reading)

    time_s = None
    if "time" in roles:
        time_s, messages = _times(table, roles, request, locale)
        reading.messages += messages
        _note_left_out(table, is_usable & np.isnan(time_s), "no time that can be read", reading)
        is_usable &= ~np.isnan(time_s)
        time_s = time_s[is_usable]
    table = replace(table, cells=table.cells[is_usable])
    degrees = degrees[is_usable]
    if not len(degrees):
        raise InputError(f"{source} has no row with both a position and a time. Export it again with both.")

    if time_s is not None and "vehicle" not in roles | request.columns:
        hidden = columns.hidden_vehicle_column(table, roles, degrees, time_s)
        roles |= {"vehicle": hidden} if hidden else {}
    vehicles = pd.Series(table.text(roles.get("vehicle"))).replace("", name)
    for vehicle, rows in vehicles.groupby(vehicles).indices.items():
        reading.fixes.append(Fixes(vehicle, degrees[rows], None if time_s is None else time_s[rows]))
    read = f"{counted(len(degrees), 'fix', 'fixes')} of {counted(len(reading.fixes), 'vehicle')}"
    lack = "" if has_header else "It has no header, so its columns are numbered. "
    reading.messages.insert(0, f"{source}: {read}. {lack}The columns are {describe(roles)}; --column changes that.")
    return reading


def _texts(table: Table, column: str) -> pd.Series:
    return pd.Series(table.text(column), dtype=object)


def _degrees(table: Table, roles: dict[str, str], request: DrivenRequest, locale: Locale, reading: Reading) -> Array:
    """Each row's longitude and latitude, or NaN. What had to be mended is added to the reading's notes."""
    if "position" in roles:
        xy = pairs(_texts(table, roles["position"]))
    else:
        xy = np.column_stack([coordinates(_texts(table, roles[role])) for role in ("longitude", "latitude")])
    degrees, mended = in_degrees(xy, read_crs(request.track_crs, "--track-crs"), locale.middle)
    if mended:
        reading.notes.append(f"The positions in {table.source} are read {mended}, which puts them near the plan.")
    is_on_earth = is_given(xy) & (np.abs(degrees) <= (180, 90)).all(axis=1)
    if not is_on_earth.any():
        row = int(is_given(xy).argmax())
        cells = [table.text(roles[role])[row] for role in ("latitude", "longitude", "position") if role in roles]
        raise InputError(
            f"{table.source}, row {table.rows[row]}: {' and '.join(map(repr, cells))} is no latitude and longitude. "
            "Name the right columns by --column, or give the coordinate system, as in --track-crs EPSG:2249."
        )
    return np.where(is_on_earth[:, None], degrees, np.nan)


def _times(table: Table, roles: dict[str, str], request: DrivenRequest, locale: Locale) -> Times:
    texts = _texts(table, roles["time"])
    if "date" in roles:
        dates = _texts(table, roles["date"]).str.replace(r"[ T]\d{1,2}:\d\d.*", "", regex=True)
        texts = (dates + " " + texts).mask((texts == "") | (dates == ""), "")
    if {"utc", "gmt"} & set(column_words(roles["time"])) and not request.time_zone:
        locale = locale._replace(file_zone=ZoneInfo("UTC"))
    times = read_times(texts, locale, table.source, request.date_order)
    if np.isnan(times.time_s).all():
        raise InputError(
            f"{table.source}, row {table.rows[0]}: {texts[0]!r} in {roles['time']} is no date and time. Write it as "
            "2025-03-31 07:15:00, or name the right column by --column time=NAME. "
            "With --column time=none, the rows are taken in their order."
        )
    return times


def _note_left_out(table: Table, is_left_out: Array, lack: str, reading: Reading) -> None:
    if is_left_out.any():
        rows = table.rows[is_left_out]
        reading.notes.append(
            f"{table.source}: left out {counted(len(rows), 'row')} with {lack}, such as row {rows[0]}."
        )

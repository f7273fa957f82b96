"""Read all the tracks that a user gives, and put each vehicle's fixes in order."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from arcgis_route.base.errors import InputError
from arcgis_route.compare.driven.reading.fixes import Fixes, Locale, Reading
from arcgis_route.compare.driven.reading.gpx import read_gpx
from arcgis_route.compare.driven.reading.tables import read_csv, read_frame, read_workbook
from arcgis_route.inputs.sheet_file import CSV_SUFFIXES, XLSX_SUFFIXES
from arcgis_route.request.driven import DrivenRequest

_SUFFIXES = (".gpx", *CSV_SUFFIXES, *XLSX_SUFFIXES)
_MINUTE_S = 60


def read_tracks(sources: Sequence[object], request: DrivenRequest, locale: Locale) -> Reading:
    """Each source is a file, a folder of files, or a DataFrame. The fixes come back in order of time."""
    if not sources:
        raise InputError("Give at least one track: a GPX, CSV or xlsx file, or a folder of them.")
    frames = [source for source in sources if isinstance(source, pd.DataFrame)]
    paths = [path for source in sources if not isinstance(source, pd.DataFrame) for path in _files(source)]
    paths = list({path.resolve(): path for path in paths}.values())
    stems = Counter(path.stem for path in paths)
    reading = Reading()
    for path in paths:
        name = path.stem if stems[path.stem] == 1 else f"{path.resolve().parent.name}/{path.name}"
        reading.add(_read_file(path, name, request, locale))
    for number, frame in enumerate(frames, 1):
        reading.add(read_frame(frame, f"table {number}", request, locale))
    reading.fixes = list(_by_vehicle(reading.fixes))
    return reading


def _files(source: object) -> list[Path]:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A track is a file, a folder or a DataFrame, not a {type(source).__name__}.")
    path = Path(source).expanduser()
    if not path.exists():
        raise InputError(f"There is no file {path}. Check the name and the folder.")
    if not path.is_dir():
        return [path]
    # Excel keeps a lock file beside a workbook that is open, and macOS a hidden twin of each file.
    found = [each for each in sorted(path.iterdir()) if not each.name.startswith(("~$", "."))]
    found = [each for each in found if each.suffix.lower() in _SUFFIXES]
    if not found:
        raise InputError(f"The folder {path} holds no GPX, CSV or xlsx file. Give the one with the tracks.")
    return found


def _read_file(path: Path, name: str, request: DrivenRequest, locale: Locale) -> Reading:
    suffix = path.suffix.lower()
    if suffix in (".gpx", ".xml"):  # some phones add .xml to a download
        return read_gpx(path, name.removesuffix(".gpx"), request.encoding, locale)
    if suffix in XLSX_SUFFIXES:
        return read_workbook(path, name, request, locale)
    if suffix in CSV_SUFFIXES:
        return read_csv(path, name, request, locale)
    raise InputError(f"{path} is in a format that is not read. Export the track as GPX, CSV or xlsx.")


def _by_vehicle(parts: list[Fixes]) -> Iterator[Fixes]:
    """A vehicle's fixes from several files become one row of them."""
    grouped = defaultdict(list)
    for part in parts:
        is_timed = part.time_s is not None and np.ptp(part.time_s) > 0
        grouped[part.vehicle, is_timed].append(part)
    for (vehicle, is_timed), own in sorted(grouped.items()):
        if is_timed:
            yield _in_order(vehicle, own)
        else:
            yield Fixes(vehicle, np.vstack([part.degrees for part in own]), None)


def _in_order(vehicle: str, parts: list[Fixes]) -> Fixes:
    """By time, and without repeats. Fixes of one time keep the order of their file, or its reverse if that falls."""
    tables = []
    for part in parts:
        table = pd.DataFrame(part.degrees).assign(time_s=part.time_s)
        is_newest_first = np.sign(table["time_s"].diff()).sum() < 0
        tables.append(table[::-1] if is_newest_first else table)
    table = pd.concat(tables).drop_duplicates().sort_values("time_s", kind="stable")
    time_s = table.pop("time_s")
    if (time_s % _MINUTE_S == 0).all():
        # Excel drops the seconds when it saves a CSV file again. The fixes of one minute are spread over it.
        same_minute = time_s.groupby(time_s.to_numpy())
        time_s = time_s.to_numpy() + _MINUTE_S * (same_minute.cumcount() / same_minute.transform("size")).to_numpy()
    return Fixes(vehicle, table.to_numpy(), np.asarray(time_s))

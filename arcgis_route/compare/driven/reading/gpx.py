"""The fixes in a GPX file, and the marks in one that a crew's page handed back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.compare.driven.reading.fixes import BLOCKED, NOT_OUT, Fixes, Locale, Mark, Reading
from arcgis_route.compare.driven.reading.positions import coordinates, is_given
from arcgis_route.compare.driven.reading.times import read_times
from arcgis_route.inputs.text_file import read_text

_POINTS = ("trkpt", "rtept", "wpt")
_OVERLAP_S = 60


@dataclass
class _Feature:
    """A track, a route or a waypoint, as the file spells it."""

    tag: str
    name: str
    type: str
    cells: list[tuple[str, str, str]] = field(default_factory=list)  # longitude, latitude and time


def read_gpx(path: Path, name: str, encoding: str | None, locale: Locale) -> Reading:
    """`name` is that of the vehicle, unless the file has tracks of several."""
    text, notes = read_text(path, encoding)
    reading = Reading(notes=list(notes))
    locale = locale._replace(file_zone=ZoneInfo("UTC"))  # as the standard says
    features = list(_features(_parse(path, text, reading)))
    for feature in features:
        if feature.type in (BLOCKED, NOT_OUT):
            fixes = _fixes(feature.name, feature.cells, locale, path)
            time_s = None if fixes.time_s is None else float(fixes.time_s[0])
            if len(fixes.degrees):
                reading.marks.append(Mark(feature.type, name, feature.name, fixes.degrees, time_s))

    lines = [feature for feature in features if feature.cells and feature.type not in (BLOCKED, NOT_OUT)]
    tracks = [feature for feature in lines if feature.tag == "trk"]
    if not tracks:
        # Some loggers write a route, or a waypoint with its time for each fix.
        tracks = [feature for feature in lines if feature.tag == "rte"]
    if not tracks and (cells := [feature.cells[0] for feature in lines if feature.cells[0][2]]):
        tracks = [_Feature("wpt", "", "", cells)]
    found = [_fixes(track.name or f"{name} {at}", track.cells, locale, path) for at, track in enumerate(tracks, 1)]
    found = [fixes for fixes in found if len(fixes.degrees)]
    if not found and not reading.marks:
        raise InputError(f"{path} holds no track. Export the recorded track from the device again, as GPX.")
    reading.fixes = found if _overlap(found) else [fixes._replace(vehicle=name) for fixes in found]

    count = sum(len(fixes.degrees) for fixes in found)
    if lost := sum(len(track.cells) for track in tracks) - count:
        reading.notes.append(f"{path.name}: left out {counted(lost, 'point')} with no position or no time.")
    marks = f" and {counted(len(reading.marks), 'mark')}" if reading.marks else ""
    reading.messages.append(f"{path.name}: {counted(count, 'fix', 'fixes')}{marks}.")
    return reading


def _parse(path: Path, text: str, reading: Reading) -> ElementTree.Element:
    """A logger whose battery dies leaves the file unfinished. What it wrote until then is kept."""
    if "<!ENTITY" in text:
        raise InputError(f"{path} declares XML entities, which no GPX file needs. Export it again.")
    parser: ElementTree.XMLPullParser[ElementTree.Element] = ElementTree.XMLPullParser(["start"])
    root = None
    try:
        parser.feed(text.lstrip())
        for event in parser.read_events():
            if root is None and isinstance(event[-1], ElementTree.Element):
                root = event[-1]
        parser.close()
    except ElementTree.ParseError as error:
        reading.notes.append(f"{path.name} is damaged or cut short at line {error.position[0]}, and is read that far.")
    if root is None or _local(root.tag) != "gpx":
        raise InputError(f"{path} is not a GPX file. Export the track again, as GPX, CSV or xlsx.")
    return root


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _text(node: ElementTree.Element, child: str) -> str:
    return next(((each.text or "").strip() for each in node if _local(each.tag) == child), "")


def _features(root: ElementTree.Element) -> Iterator[_Feature]:
    for node in root:
        points = [each for each in node.iter() if _local(each.tag) in _POINTS]
        cells = [(point.get("lon", ""), point.get("lat", ""), _text(point, "time")) for point in points]
        yield _Feature(_local(node.tag), _text(node, "name"), _text(node, "type"), cells)


def _fixes(vehicle: str, cells: list[tuple[str, str, str]], locale: Locale, path: Path) -> Fixes:
    """Those that are whole. If most have no time, all are taken without."""
    table = pd.DataFrame(cells, columns=["longitude", "latitude", "time"], dtype=object)
    degrees = np.column_stack([coordinates(table["longitude"]), coordinates(table["latitude"])])
    is_whole = is_given(degrees) & (np.abs(degrees) <= (180, 90)).all(axis=1)
    time_s: Array = read_times(table["time"], locale, path.name).time_s
    if not is_whole.any() or np.isnan(time_s[is_whole]).mean() > 0.5:
        return Fixes(vehicle, degrees[is_whole], None)
    is_whole &= ~np.isnan(time_s)
    return Fixes(vehicle, degrees[is_whole], time_s[is_whole])


def _overlap(tracks: list[Fixes]) -> bool:
    """Whether some were recorded at the same time, and so by different vehicles."""
    spans = sorted((track.time_s.min(), track.time_s.max()) for track in tracks if track.time_s is not None)
    return any(later[0] < earlier[1] - _OVERLAP_S for earlier, later in pairwise(spans))

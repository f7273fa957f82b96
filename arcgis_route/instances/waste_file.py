"""Read one of Kim, Kim and Sahoo's waste-collection files: containers with time windows, dumps, and lunch."""

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from arcgis_route.base.errors import InputError
from arcgis_route.instances.lines import END_OF_FILE, line_error, read_lines, read_numbers

_LIMITS = ("the capacity", "the day's load", "the day's stops", "the length of lunch", "the speed")
_LUNCH = 3  # its place among those; it alone may be 0
_COLUMNS = 8


class SiteKind(IntEnum):
    DEPOT = 0
    CUSTOMER = 1
    DUMP = 2


class Site(NamedTuple):
    id: int
    x_ft: float
    y_ft: float
    earliest_s: int
    latest_s: int
    service_s: float
    load: float
    kind: SiteKind


@dataclass(frozen=True)
class WasteFile:
    capacity: float
    day_load: float
    day_stops: int
    lunch_s: float
    miles_per_hour: float
    depot: Site
    customers: list[Site]
    dumps: list[Site]


def read_waste_file(path: Path) -> WasteFile:
    """Five lines that each begin with a limit, a line of headings, and then a line for each site."""
    rows = [(line, text.split()) for line, text in enumerate(read_lines(path), 1) if text.strip(END_OF_FILE)]
    if len(rows) <= len(_LIMITS) or rows[len(_LIMITS)][1][0].upper() != "STOP_ID":
        raise InputError(f"{path} needs five lines before its headings: {', '.join(_LIMITS)}.")
    limits = []
    for number, (name, (line, cells)) in enumerate(zip(_LIMITS, rows, strict=False)):
        (limit,) = read_numbers(path, line, cells, 1)
        if limit < 0 or (limit < 1 and number != _LUNCH):
            raise line_error(path, line, f"{name} cannot be {limit:g}.")
        limits.append(limit)

    sites: dict[int, Site] = {}
    for line, cells in rows[len(_LIMITS) + 1 :]:
        site = _site(path, line, cells)
        if site.id in sites:
            raise line_error(path, line, f"stop {site.id} is there twice. Give each its own id.")
        sites[site.id] = site
    depots, customers, dumps = ([site for site in sites.values() if site.kind == kind] for kind in SiteKind)
    if len(depots) != 1 or not customers or not dumps:
        raise InputError(f"{path} needs one depot (type 0), customers (type 1) and dumps (type 2). Is it whole?")
    capacity, day_load, day_stops, lunch_s, miles_per_hour = limits
    return WasteFile(capacity, day_load, int(day_stops), lunch_s, miles_per_hour, depots[0], customers, dumps)


def _site(path: Path, line: int, cells: list[str]) -> Site:
    name, x, y, earliest, latest, service, load, kind = read_numbers(path, line, cells, _COLUMNS)
    if kind not in tuple(SiteKind):
        raise line_error(path, line, f"a stop's type is 0, 1 or 2, not {kind:g}.")
    if min(earliest, service, load) < 0:
        raise line_error(path, line, "a time or a load is negative.")
    if _seconds(earliest) > _seconds(latest):
        raise line_error(path, line, "the window closes before it opens.")
    return Site(int(name), x, y, _seconds(earliest), _seconds(latest), service, load, SiteKind(int(kind)))


def _seconds(hhmm: float) -> int:
    hours, minutes = divmod(int(hhmm), 100)
    return 3600 * hours + 60 * minutes

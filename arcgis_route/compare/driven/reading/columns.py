"""Which column of a tracker's table is which: by the user's word, by its name, or else by what it holds."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import listing
from arcgis_route.compare.driven.reading.positions import coordinates, is_near, pairs
from arcgis_route.compare.driven.reading.times import looks_like_dates, looks_like_times
from arcgis_route.inputs.column_words import column_words
from arcgis_route.inputs.fields import Synonyms, candidates, find_fields, plain
from arcgis_route.inputs.table import Table

_SYNONYMS: Synonyms = {
    "latitude": "latitude lat latitud gpslatitude gpslat breitengrad breite y northing",
    "longitude": "longitude lon lng long longitud gpslongitude gpslon gpslong langengrad lange x easting",
    "position": "wkt geometry geom latlon latlng latlong coordinates coords coordenadas position posicao posicion gps "
    "location",
    "time": "gpstime gpsdatetime fixtime timestamp datetime dateandtime datahora dataehora fechahora fechayhora time "
    "eventtime localtime devicetime recordedat hora horario zeit uhrzeit heure",
    "date": "date gpsdate data fecha datum day dia",
    "vehicle": "vehicle vehiclename truck truckname unit unitname asset assetname devicename device vehicleid "
    "vehiclenumber vehicleno truckid trucknumber truckno unitid unitnumber assetid fleetnumber registration reg plate "
    "licenseplate licenceplate placa matricula veiculo vehiculo caminhao camion fahrzeug kennzeichen deviceid "
    "trackerid imei vin trackid track crew driver motorista conductor",
}
_ROLE_WORDS = {
    "latitude": {"latitude", "lat", "latitud"},
    "longitude": {"longitude", "lon", "lng", "longitud"},
    "vehicle": {"vehicle", "truck", "asset", "device", "veiculo", "vehiculo", "fahrzeug"},
}
_KNOWN = {name for names in _SYNONYMS.values() for name in names.split()}
_VAGUE_VEHICLE_NAMES = "id name nome nombre"
_SAMPLE_ROWS = 400
_FIXES_FOR_A_VEHICLE = 5  # at least, on average; a column with more values than that numbers the rows


def count_recognised(cells: list[str], chosen: list[str]) -> int:
    """How many of these cells are usual names of columns, or names that the user has `chosen`. A fix has none."""
    if sum(map(_is_coordinate, cells)) > 1 or any(re.search(r"\d:\d\d:\d\d", cell) for cell in cells):
        return 0
    names = _KNOWN | {plain(name) for name in chosen}
    words = set().union(*_ROLE_WORDS.values())
    return sum(plain(cell) in names or bool(words.intersection(column_words(cell))) for cell in cells if cell)


def _is_coordinate(cell: str) -> bool:
    return bool(re.fullmatch(r"\s*-?\d+[.,]\d+\s*", cell))


def has_header(table: Table) -> bool:
    return not any(_is_coordinate(name) or re.search(r"\d:\d\d:\d\d|\d\.\d{4}", name) for name in table.columns)


def with_numbered_columns(table: Table) -> Table:
    """For a file with no header: the row that was taken for one becomes a fix, and the columns are 1, 2 and so on."""
    first_row = ["" if name.startswith("column_") else name for name in table.columns]
    names = [str(number) for number in range(1, len(first_row) + 1)]
    cells = pd.DataFrame([first_row, *table.cells.to_numpy().tolist()], columns=names, dtype=object)
    return replace(table, cells=cells, rows=np.append(table.rows[:1] - 1 if len(table.rows) else 1, table.rows))


def find_roles(table: Table, chosen: dict[str, str], middle: Array) -> dict[str, str]:
    """The column of each role that has one. `middle` is the longitude and latitude of the plan."""
    roles = find_fields(table.columns, dict.fromkeys(_SYNONYMS, ""), chosen, table.source, "--column")
    finder = _Finder(table, roles, declined=chosen.keys() - roles.keys())
    finder.find_position(middle)
    finder.find_time()
    finder.find_vehicle()
    if not ({"latitude", "longitude"} <= roles.keys() or "position" in roles):
        raise InputError(
            f"{table.source} needs columns for latitude and longitude, and it has {listing(table.columns)}. Name them, "
            "as in --column latitude=NAME --column longitude=NAME, or --column position=NAME if one holds both."
        )
    return roles


class _Finder:
    """Adds to `roles`, but for those that the user has `declined`."""

    def __init__(self, table: Table, roles: dict[str, str], declined: set[str]) -> None:
        self._table = table
        self._roles = roles
        self._declined = declined
        sample = table.cells.iloc[:: len(table.cells) // _SAMPLE_ROWS + 1]
        texts = {name: sample[name].str.strip() for name in table.columns}
        self._filled = {name: cells[cells != ""] for name, cells in texts.items() if (cells != "").any()}

    def _free(self) -> list[str]:
        return [name for name in self._filled if name not in self._roles.values()]

    def _named(self, role: str) -> list[str]:
        """The free columns whose names suggest the role, the surest first."""
        words = _ROLE_WORDS.get(role, set())
        by_word = [name for name in self._free() if words.intersection(column_words(name))]
        return candidates(self._free(), _SYNONYMS[role]) + by_word

    def _take(self, role: str, columns: list[str]) -> None:
        if columns and role not in self._declined:
            self._roles.setdefault(role, columns[0])

    def find_position(self, middle: Array) -> None:
        if "position" in self._roles:
            return
        for role in ("latitude", "longitude"):
            self._take(role, self._named(role))
        if "latitude" in self._roles or "longitude" in self._roles:
            return
        decimals = [name for name in self._free() if self._filled[name].map(_is_coordinate).mean() > 0.5]
        if len(decimals) < 2 or self._named("position"):
            with_pairs = [name for name in self._named("position") + self._free() if self._holds_pairs(name)]
            self._take("position", with_pairs)
        if len(decimals) < 2 or "position" in self._roles:
            return
        for role, degrees in (("latitude", middle[1]), ("longitude", middle[0])):
            free = [name for name in decimals if name in self._free()]
            near = [name for name in free if is_near(coordinates(self._filled[name]), degrees).mean() > 0.5]
            self._take(role, near or free)

    def _holds_pairs(self, name: str) -> bool:
        return bool(np.isnan(pairs(self._filled[name])[:, 0]).mean() < 0.5)

    def find_time(self) -> None:
        named = self._named("time") + self._named("date")
        timely = [name for name in named + self._free() if looks_like_times(self._filled[name])]
        self._take("time", timely + named)
        if "time" not in self._roles:
            return
        times = self._filled.get(self._roles["time"])
        if times is not None and not looks_like_dates(times) and times.str.contains(":").any():
            dates = self._named("date") + self._free()
            self._take("date", [name for name in dates if looks_like_dates(self._filled[name])])

    def find_vehicle(self) -> None:
        named = self._named("vehicle") or list(filter(self._repeats, candidates(self._free(), _VAGUE_VEHICLE_NAMES)))
        self._take("vehicle", named)

    def _repeats(self, name: str) -> bool:
        return self._table.cells[name].nunique() * _FIXES_FOR_A_VEHICLE <= len(self._table.cells)


def hidden_vehicle_column(table: Table, roles: dict[str, str], degrees: Array, time_s: Array) -> str | None:
    """A column that parts the fixes into vehicles, whatever its name.

    Taken in order of time, the fixes of a whole fleet leap about the town. Those of one vehicle do not.

    Args:
        table: The fixes.
        roles: The columns that are known to be something else.
        degrees: Each row's longitude and latitude.
        time_s: Each row's time.
    """

    def leaps(groups: Array) -> float:
        order = np.lexsort((time_s, groups))
        steps = np.hypot(*np.diff(degrees[order], axis=0).T)
        return float(steps[np.diff(groups[order]) == 0].sum())

    free = {name: pd.factorize(table.cells[name])[0] for name in table.columns if name not in roles.values()}
    parted = {name: leaps(codes) for name, codes in free.items() if codes.max() * _FIXES_FOR_A_VEHICLE < len(codes)}
    best = min(parted, key=parted.__getitem__, default=None)
    return best if best and parted[best] < leaps(np.zeros(len(time_s))) / 2 else None

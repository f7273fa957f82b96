"""What a street layer's fields say of each feature."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted
from arcgis_route.inputs.fields import describe, find_fields, listing, plain
from arcgis_route.inputs.street_names import with_parts
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines import one_way
from arcgis_route.network.lines.classes import class_tags, read_classes
from arcgis_route.network.lines.fields import SYNONYMS
from arcgis_route.network.osm.rules import BUSY_CLASSES, ROAD_CLASSES, Passage, read_way
from arcgis_route.network.osm.tag_values import kmh
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

_ONE_WAY_TAGS = {one_way.FORWARD: "yes", one_way.BACKWARD: "-1", one_way.BOTH: "no", one_way.CLOSED: "no"}
# A layer exported from OpenStreetMap may carry these too.
_OSM_KEYS = ("access", "foot", "hgv", "junction", "maxheight", "maxweight", "motor_vehicle", "service", "tunnel")
PERIOD_ROLES = "every", "penalty"
_NO = ("", "0", "no", "n", "f", "false", "nao", "none")
_FASTEST_KMH = ROAD_CLASSES["motorway"].truck_kmh
_KMH_PER_MPH = 1.609344


class Attributes:
    """`messages` say how the fields were read, and `notes` what may be wrong with that."""

    def __init__(self, table: Table, options: LayerOptions, travel: Travel, crs: Any) -> None:
        self._table, self._options, self._travel, self._crs = table, options, travel, crs
        self.fields = find_fields(table.columns, SYNONYMS, options.fields, table.source, "--field")
        if "oneway" not in options.fields:
            self.fields.pop("oneway", None)
            if column := one_way.find_one_way_field(table, self.fields):
                self.fields["oneway"] = column
        self.messages = [f"Fields: {describe(self.fields) or 'none recognised'}. --field ROLE=NAME chooses others."]
        self.notes: list[str] = []
        self.names = with_parts(self.text("name"), after=[self.text("type")])

    def text(self, role: str) -> Array:
        return self._table.text(self.fields.get(role))

    def streets(self) -> pd.DataFrame:
        """A row for each feature that can be travelled or has work, indexed by its place in the layer."""
        table, directions = self._table, self._directions()
        keys = [key for key in _OSM_KEYS if key in table.columns and self.fields.get("class") == "highway"]

        @cache
        def passage(name: str, direction: str, *values: str) -> Passage | None:
            tags = {key: value for key, value in zip(keys, values, strict=True) if value} | class_tags(name)
            tags |= {"railway": "rail"} | ({"oneway": _ONE_WAY_TAGS[direction]} if direction else {})
            found = read_way(tags, self._travel)[0]
            if found and direction == one_way.CLOSED:
                return found._replace(
                    forward=False, backward=False, closed=f"closed in the field {self.fields['oneway']}"
                )
            return found

        found = [passage(*row) for row in zip(self._classes(), directions, *map(table.text, keys), strict=True)]
        rows = np.flatnonzero([each is not None for each in found])
        if len(rows) < len(found):
            self.messages.append(
                f"{counted(len(found) - len(rows), 'feature')} of a class not to {self._travel.travel} on."
            )
        streets = pd.DataFrame(filter(None, found), index=rows, columns=list(Passage._fields))
        streets.insert(0, "segment", [f"f{number}" for number in table.rows[rows]])
        is_busy = streets["highway"].isin(BUSY_CLASSES) | self._is_set("busy")[rows]
        speeds = np.where(np.isnan(given := self._speeds()[rows]), streets["speed_kmh"].to_numpy(float), given)
        more = {
            role: read_amounts(table, self.fields[role], role)[rows] for role in PERIOD_ROLES if role in self.fields
        }
        if self._travel.travel == "rail":  # a layer's lines may be track or pipe, in classes of its own
            more["highway"] = np.array([text.lower() or "line" for text in self.text("class")[rows]], object)
        return streets.assign(
            name=self.names[rows], speed_kmh=speeds, busy=is_busy, demand=self._demand()[rows], **more
        )

    def levels(self) -> tuple[Array, Array]:
        """Of each feature, and of its two ends. Text such as `yes` for a bridge counts as level 1."""

        def level(role: str) -> Array:
            values = self._table.numbers(self.fields.get(role), is_coordinate=True)[0]
            return np.where(np.isnan(values), self._is_set(role), values)

        return level("level"), np.column_stack([level("from_level"), level("to_level")])

    def _is_set(self, role: str) -> Array:
        return np.array([plain(text) not in _NO for text in self.text(role)], bool)

    def _directions(self) -> Array:
        """Empty where the class decides."""
        column = self.fields.get("oneway")
        if not self._travel.drives:
            return self._table.text(None)
        if column is None:
            if "oneway" not in self._options.fields:
                self.notes.append("No one-way field was found, so streets are two-way. Name it by --field oneway=NAME.")
            return self._table.text(None)
        meanings, reading = one_way.read_one_way(self._table, column, self._options.oneway_values)
        self.messages.append(f"One-way, from {column}: {reading}. Forward is as the line is drawn.")
        return np.where((self.text("oneway") == "") & (meanings == one_way.BOTH), "", meanings)

    def _classes(self) -> list[str]:
        values = self._table.text(None if self._travel.travel == "rail" else self.fields.get("class")).tolist()
        classes, reading, unknown = read_classes(values, self._options.class_values)
        if reading:
            self.messages.append(f"Classes, from {self.fields['class']}: {reading}.")
        if unknown:
            self.notes.append(
                f"The classes {listing(unknown, 8)} in {self.fields['class']} are taken as ordinary streets. "
                f"Say otherwise as in --class-values {unknown[0]}=primary."
            )
        return [classes[value] for value in values]

    def _speeds(self) -> Array:
        role = "mph" if "mph" in self.fields and "speed" not in self._options.fields else "speed"
        if role not in self.fields or not self._travel.drives:
            return np.full(len(self._table.rows), np.nan)
        column = self.fields[role]
        in_feet = self._crs is not None and "foot" in self._crs.axis_info[0].unit_name
        says_metric = "speed" in self._options.fields or any(unit in plain(column) for unit in ("kmh", "kph"))
        is_mph = role == "mph" or (in_feet and not says_metric)
        other = f"--field {'speed' if is_mph else 'mph'}={column}"
        self.messages.append(f"Speeds in {column} are read as {'mph' if is_mph else 'km/h'}; if not, give {other}.")
        values, has_unit = self._table.numbers(column)
        values = values * (_KMH_PER_MPH if is_mph else 1)
        values[has_unit] = [kmh(text) or np.nan for text in self.text(role)[has_unit]]
        return np.where(values > 0, values.clip(3, _FASTEST_KMH), np.nan)

    def _demand(self) -> Array:
        if "demand" not in self.fields:
            return np.full(len(self._table.rows), np.nan)
        values = read_amounts(self._table, self.fields["demand"], "demand")
        if np.isnan(values).all():
            return values
        if empty := int(np.isnan(values).sum()):
            self.notes.append(f"{counted(empty, 'feature')} with nothing in {self.fields['demand']}: no work there.")
        return np.nan_to_num(values)


def read_amounts(table: Table, column: str | None, role: str) -> Array:
    values, is_text = table.numbers(column)
    if len(bad := np.flatnonzero(is_text | (values < 0) | (values > 1e9))):
        raise InputError(
            f"{table.source}, feature {table.rows[bad[0]]}: {column} is {table.text(column)[bad[0]][:30]!r}, and a "
            f"{'period' if role == 'every' else role} is a number from 0 up. Correct it, or give --field {role}=none."
        )
    return values

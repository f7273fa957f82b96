"""What a street layer's fields say of each feature. A field's role is what it is used for: see fields.py."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyproj

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import counted, listing
from arcgis_route.inputs.fields import describe, find_fields, plain
from arcgis_route.inputs.street_names import with_parts
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines import one_way
from arcgis_route.network.lines.classes import class_tags, read_classes
from arcgis_route.network.lines.drawing import Levels
from arcgis_route.network.lines.fields import SYNONYMS
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.rules import (
    BUSY_CLASSES,
    ROAD_CLASSES,
    SLOWEST_TRUCK_KMH,
    Passage,
    closing_tag,
    has_mouths,
    read_way,
)
from arcgis_route.network.osm.tag_values import KMH_PER_MPH, kmh
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

PERIOD_ROLES = ("every", "penalty")  # the fields that only inspection uses

_ONE_WAY_TAGS = {one_way.FORWARD: "yes", one_way.BACKWARD: "-1", one_way.BOTH: "no", one_way.CLOSED: "no"}
# A layer exported from OpenStreetMap may carry these too.
_OSM_KEYS = ("access", "foot", "hgv", "junction", "maxheight", "maxweight", "motor_vehicle", "service", "tunnel")
_NO = ("", "0", "no", "n", "f", "false", "nao", "none")
_FASTEST_KMH = ROAD_CLASSES["motorway"].truck_kmh
_LARGEST_AMOUNT = 1e9


class ClosedFeature(NamedTuple):
    """Why a feature cannot be travelled."""

    closed: str
    tag: str
    has_mouths: bool  # it is a tunnel or a slip road


class _Reading(NamedTuple):
    passage: Passage | None  # None if the feature is no part of the network
    closure: ClosedFeature | None = None


class Attributes:
    """Reads a layer's fields. Each array has a value for every feature.

    Attributes:
        fields: The name of the field for each role that has one.
        names: The streets' full names.
        messages: How the fields have been read so far.
        notes: What may be wrong with that.
    """

    def __init__(self, table: Table, options: LayerOptions, travel: Travel, crs: pyproj.CRS | None) -> None:
        self._table = table
        self._options = options
        self._travel = travel
        self._crs = crs
        self.fields = find_fields(table.columns, SYNONYMS, options.fields, table.source, "--field")
        if "oneway" not in options.fields:
            # The name alone does not tell: a field called DIR may hold the N of "N Main St".
            self.fields.pop("oneway", None)
            if column := one_way.find_one_way_field(table, self.fields):
                self.fields["oneway"] = column
        self.messages = [f"Fields: {describe(self.fields) or 'none recognised'}. --field ROLE=NAME chooses others."]
        self.notes: list[str] = []
        self.names = with_parts(self.text("name"), after=[self.text("type")])

    def text(self, role: str) -> Array:
        """The cells of the field with this role, or empty texts if there is none."""
        return self._table.text(self.fields.get(role))

    def numbers(self, role: str, is_coordinate: bool = False) -> Array:
        """The values of the field with this role, with NaN for whatever is not a number."""
        values, _ = self._table.numbers(self.fields.get(role), is_coordinate=is_coordinate)
        return values

    def streets(self) -> pd.DataFrame:
        """A row for each feature that can be travelled or has work, indexed by its place in the layer."""
        passages = [reading.passage for reading in self._readings]
        kept = np.flatnonzero([passage is not None for passage in passages])
        if dropped := len(passages) - len(kept):
            self.messages.append(f"{counted(dropped, 'feature')} of a class not to {self._travel.travel} on.")

        streets = pd.DataFrame([passages[feature] for feature in kept], index=kept, columns=list(Passage._fields))
        streets.insert(0, "segment", [f"f{number}" for number in self._table.rows[kept]])
        given_kmh = self._speeds()[kept]
        periods = {
            role: read_amounts(self._table, self.fields[role], role)[kept]
            for role in PERIOD_ROLES
            if role in self.fields
        }
        streets = streets.assign(
            name=self.names[kept],
            speed_kmh=np.where(np.isnan(given_kmh), streets["speed_kmh"].to_numpy(float), given_kmh),
            busy=streets["highway"].isin(BUSY_CLASSES) | self._is_set("busy")[kept],
            demand=self._demand()[kept],
            **periods,
        )
        if self._travel.travel == "rail":  # a layer's lines may be track or pipe, in classes of its own
            streets["highway"] = np.array([text.lower() or "line" for text in self.text("class")[kept]], object)
        return streets

    def closures(self) -> dict[int, ClosedFeature]:
        """The closed features, by their place in the layer, whether they are among the streets or not."""
        return {feature: reading.closure for feature, reading in enumerate(self._readings) if reading.closure}

    def levels(self) -> Levels:
        """The level of each feature, and of its two ends."""
        of_line = self._level("level")
        of_end = np.column_stack([self._level("from_level"), self._level("to_level")])
        return Levels(of_line, of_end)

    def _level(self, role: str) -> Array:
        """Text such as `yes` for a bridge counts as level 1."""
        values = self.numbers(role, is_coordinate=True)
        level_of_text = np.where(self._is_set(role), 1, 0)
        return np.where(np.isnan(values), level_of_text, values)

    def _is_set(self, role: str) -> Array:
        return np.array([plain(text) not in _NO for text in self.text(role)], bool)

    @cached_property
    def _readings(self) -> list[_Reading]:
        """Put each feature to the travel rules as if it were an OpenStreetMap way."""
        is_from_osm = self.fields.get("class") == "highway"
        osm_keys = [key for key in _OSM_KEYS if is_from_osm and key in self._table.columns]
        osm_columns = [self._table.text(key) for key in osm_keys]
        directions = self._directions()
        classes = self._classes()

        @cache  # many features share a few combinations
        def read(road_class: str, direction: str, *osm_values: str) -> _Reading:
            tags = {key: value for key, value in zip(osm_keys, osm_values, strict=True) if value}
            return self._read(tags | class_tags(road_class), direction)

        return [read(*values) for values in zip(classes, directions, *osm_columns, strict=True)]

    def _read(self, tags: Tags, direction: str) -> _Reading:
        tags["railway"] = "rail"  # for travel by rail, every line is track
        if direction:
            tags["oneway"] = _ONE_WAY_TAGS[direction]
        passage, _, left_out = read_way(tags, self._travel)
        if passage and direction == one_way.CLOSED:
            reason = f"closed in the field {self.fields['oneway']}"
            passage = passage._replace(forward=False, backward=False, closed=reason)
            return _Reading(passage, ClosedFeature(reason, "", has_mouths(tags, passage)))
        either = passage or left_out
        if either is None or not either.closed:
            return _Reading(passage)
        return _Reading(
            passage, ClosedFeature(either.closed, closing_tag(tags, self._travel), has_mouths(tags, either))
        )

    def _directions(self) -> Array:
        """One of `one_way.MEANINGS` for each feature, or "" where its class decides."""
        undecided = self._table.text(None)
        if not self._travel.drives:
            return undecided
        column = self.fields.get("oneway")
        if column is None:
            if "oneway" not in self._options.fields:
                self.notes.append("No one-way field was found, so streets are two-way. Name it by --field oneway=NAME.")
            return undecided
        meanings, summary = one_way.read_one_way(self._table, column, self._options.oneway_values)
        self.messages.append(f"One-way, from {column}: {summary}. Forward is as the line is drawn.")
        is_unsaid = (self.text("oneway") == "") & (meanings == one_way.BOTH)
        return np.where(is_unsaid, "", meanings)

    def _classes(self) -> list[str]:
        column = None if self._travel.travel == "rail" else self.fields.get("class")
        values = self._table.text(column).tolist()
        reading = read_classes(values, self._options.class_values)
        if reading.summary:
            self.messages.append(f"Classes, from {column}: {reading.summary}.")
        if reading.unknown:
            self.notes.append(
                f"The classes {listing(reading.unknown, 8)} in {column} are taken as ordinary streets. "
                f"Say otherwise as in --class-values {reading.unknown[0]}=primary."
            )
        return [reading.class_of[value] for value in values]

    def _speeds(self) -> Array:
        """In km/h, or NaN where the layer gives none."""
        role = "mph" if "mph" in self.fields and "speed" not in self._options.fields else "speed"
        if role not in self.fields or not self._travel.drives:
            return np.full(len(self._table.rows), np.nan)
        column = self.fields[role]
        values, has_unit = self._table.numbers(column)
        if role == "mph" or self._suggests_mph(column):
            self.messages.append(f"Speeds in {column} are read as mph; if not, give --field speed={column}.")
            values = values * KMH_PER_MPH
        else:
            self.messages.append(f"Speeds in {column} are read as km/h; if not, give --field mph={column}.")
        values[has_unit] = [kmh(text) or np.nan for text in self.text(role)[has_unit]]
        return np.where(values > 0, values.clip(SLOWEST_TRUCK_KMH, _FASTEST_KMH), np.nan)

    def _suggests_mph(self, column: str) -> bool:
        """A layer that is drawn in feet has its speeds in mph, unless the user or the field's name says otherwise."""
        is_in_feet = self._crs is not None and "foot" in self._crs.axis_info[0].unit_name
        says_metric = "speed" in self._options.fields or any(unit in plain(column) for unit in ("kmh", "kph"))
        return is_in_feet and not says_metric

    def _demand(self) -> Array:
        """All NaN if the layer gives no demand. If it gives some, an empty cell means no work."""
        if "demand" not in self.fields:
            return np.full(len(self._table.rows), np.nan)
        values = read_amounts(self._table, self.fields["demand"], "demand")
        is_empty = np.isnan(values)
        if is_empty.all():
            return values
        if is_empty.any():
            features = counted(int(np.count_nonzero(is_empty)), "feature")
            self.notes.append(f"{features} with nothing in {self.fields['demand']}: no work there.")
        return np.nan_to_num(values)


def read_amounts(table: Table, column: str | None, role: str) -> Array:
    """Read a field of numbers from 0 up, with NaN for an empty cell. Anything else is an error that names the role."""
    values, is_text = table.numbers(column)
    is_bad = is_text | (values < 0) | (values > _LARGEST_AMOUNT)
    if is_bad.any():
        first = int(is_bad.argmax())
        cell = table.text(column)[first][:30]
        amount = "period" if role == "every" else role
        raise InputError(
            f"{table.source}, feature {table.rows[first]}: {column} is {cell!r}, and a "
            f"{amount} is a number from 0 up. Correct it, or give --field {role}=none."
        )
    return values

"""What a street layer's fields say of each feature. A field's role is what it is used for: see fields.py."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.base.wording import counted, listing
from arcgis_route.inputs.fields import candidates, describe, plain
from arcgis_route.inputs.table import Table
from arcgis_route.network.lines import one_way
from arcgis_route.network.lines.amounts import read_amounts
from arcgis_route.network.lines.choose_fields import choose_fields, likely_fields
from arcgis_route.network.lines.classes import PROPOSED, class_tags, is_private, is_unbuilt, read_classes
from arcgis_route.network.lines.drawing import Levels
from arcgis_route.network.lines.fields import FLAGS_PRIVATE
from arcgis_route.network.lines.motorways import MOTORWAY, ORDINARY_ROAD, RAMP
from arcgis_route.network.lines.names import full_names
from arcgis_route.network.lines.own_fields import own_fields
from arcgis_route.network.lines.schemas import by_value, find_schema
from arcgis_route.network.lines.speeds import Whereabouts, read_speeds, suggests_mph
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.osm.rules import (
    BUSY_CLASSES,
    Passage,
    closing_tag,
    has_mouths,
    read_way,
)
from arcgis_route.request.layer import LayerOptions
from arcgis_route.request.travel import Travel

PERIOD_ROLES = ("every", "penalty")  # the fields that only inspection uses

_ONE_WAY_TAGS = {one_way.FORWARD: "yes", one_way.BACKWARD: "-1", one_way.BOTH: "no", one_way.CLOSED: "no"}
# A layer exported from OpenStreetMap may carry these too.
_OSM_KEYS = ("access", "foot", "hgv", "junction", "maxheight", "maxweight", "motor_vehicle", "service", "tunnel")
_NO = ("", "0", "no", "n", "f", "false", "nao", "non", "none", "public")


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

    Args:
        table: The layer.
        options: What the user says of its fields and codes.
        travel: The traveller.
        where: Where the layer is.
        tags: The OpenStreetMap tags of each feature, where its reader has worked some out already.

    Attributes:
        fields: The name of the field for each role that has one.
        names: The streets' full names.
        messages: How the fields have been read so far.
        notes: What may be wrong with that.
    """

    def __init__(
        self, table: Table, options: LayerOptions, travel: Travel, where: Whereabouts, tags: list[Tags] | None = None
    ) -> None:
        self._table = table
        self._options = options
        self._travel = travel
        self._where = where
        self._given_tags = tags or [{}] * len(table.rows)
        self._schema = find_schema(table.columns)
        self.fields = choose_fields(table, self._schema, options.fields)
        self.notes: list[str] = []
        self._leave_out_weights_on_foot()
        heading = f"Fields, as in {self._schema.name}" if self._schema.name else "Fields"
        self.messages = [f"{heading}: {describe(self.fields) or 'none recognised'}. --field ROLE=NAME chooses others."]
        self.names = full_names(table, self.fields)

    def _leave_out_weights_on_foot(self) -> None:
        """A reader's demand is a number of meters, which a field of kilograms does not give."""
        column = self.fields.get("demand", "")
        if self._travel.travel == "walk" and plain(column).endswith("kg") and "demand" not in self._options.fields:
            del self.fields["demand"]
            self.notes.append(
                f"{column} is a weight, so it is not used on foot. To use it, give --field demand={column}."
            )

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
            demand=self._amounts("demand")[kept],
            **periods,
        )
        if "customers" in self.fields:
            streets["customers"] = self._amounts("customers")[kept]
        if self._travel.travel == "rail":  # a layer's lines may be track or pipe, in classes of its own
            streets["highway"] = np.array([text.lower() or "line" for text in self.text("class")[kept]], object)
        return streets.join(own_fields(self._table, self._table.columns))

    def kinds(self) -> Array:
        """Whether each feature is a motorway, a ramp or an ordinary road, as motorways.py numbers them."""
        highways = np.array([reading.passage.highway if reading.passage else "" for reading in self._readings])
        kinds = np.full(len(highways), ORDINARY_ROAD)
        kinds[highways == "motorway"] = MOTORWAY
        if not self._is_from_osm:
            kinds[highways == "motorway_link"] = RAMP
        return kinds

    @property
    def _is_from_osm(self) -> bool:
        return self._schema.is_from_osm or self.fields.get("class") == "highway"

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
        directions = self._directions()

        @cache  # many features share a few combinations
        def read(direction: str, *tags: tuple[str, str]) -> _Reading:
            return self._read(dict(tags), direction)

        return [read(direction, *tags.items()) for direction, tags in zip(directions, self._tags(), strict=True)]

    def _tags(self) -> list[Tags]:
        """All that the fields say of each feature but its direction."""
        tags: list[Tags] = [{} for _ in self._table.rows]
        if self.fields.get("class") == "highway":
            for key in (key for key in _OSM_KEYS if key in self._table.columns):
                for own, value in zip(tags, self._table.text(key), strict=True):
                    if value:
                        own[key] = value
        for rule in self._schema.rules:
            if rule.tags:
                for feature in np.flatnonzero(rule.holds(self._table)):
                    tags[feature].update(rule.tags)
        for feature in np.flatnonzero(self._is_private()):
            tags[feature]["access"] = "private"
        rows = zip(tags, self._classes(), self._given_tags, strict=True)
        return [own | class_tags(road_class) | given for own, road_class, given in rows]

    def _is_private(self) -> Array:
        column = self.fields.get("owner")
        if column is None:
            return np.zeros(len(self._table.rows), bool)
        owners = self.text("owner")
        if plain(column) in FLAGS_PRIVATE:
            is_marked = self._is_set("owner")
        else:
            is_marked = np.isin(owners, [owner for owner in set(owners) if is_private(owner)])
        self.messages.append(f"Private, from {column}: {counted(int(is_marked.sum()), 'feature')}.")
        return is_marked

    def _published(self, role: str, codes: dict[str, list[str]]) -> dict[str, str]:
        """The schema's meanings by value, unless the user has given the role to a field that is not the schema's."""
        usual = candidates(self._table.columns, self._schema.fields.get(role, role))
        is_foreign = role in self._options.fields and self.fields.get(role) not in usual
        return {} if is_foreign else by_value(codes)

    def _note_missing(self, role: str, consequence: str) -> None:
        """Warn a driving job of a role with no field, unless the user has said that there is none."""
        if role in self._options.fields or not self._travel.drives:
            return
        likely = likely_fields(self._table, role, self.fields)
        hint = f" It may be {listing(likely, 4)}." if likely else ""
        self.notes.append(f"{consequence}{hint} Name it by --field {role}=NAME, or give --field {role}=none.")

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
            self._note_missing("oneway", "No one-way field was found, so streets are two-way.")
            return np.full(len(undecided), one_way.BOTH, object) if self._schema.is_two_way else undecided
        stated = self._published("oneway", self._schema.oneway) | self._options.oneway_values
        meanings, summary = one_way.read_one_way(self._table, column, stated)
        self.messages.append(f"One-way, from {column}: {summary}. Forward is as the line is drawn.")
        is_unsaid = (self.text("oneway") == "") & (meanings == one_way.BOTH)
        return np.where(is_unsaid, "", meanings)

    def _classes(self) -> list[str]:
        column = None if self._travel.travel == "rail" else self.fields.get("class")
        values = self._table.text(column).tolist()
        if column is None:
            self._note_missing("class", "No class field was found, so any motorway or path is served as a street.")
        reading = read_classes(values, self._published("class", self._schema.classes) | self._options.class_values)
        if reading.summary:
            self.messages.append(f"Classes, from {column}: {reading.summary}.")
        if reading.unknown:
            self.notes.append(
                f"The classes {listing(reading.unknown, 8)} in {column} are taken as ordinary streets. "
                f'Say otherwise as in --class-values "{reading.unknown[0]}=CLASS", with a class such as primary, '
                "motorway, footway or none."
            )
        classes = np.array([reading.class_of[value] for value in values], object)
        stated = set(map(plain, self._options.class_values))
        is_open_to_rules = np.array([plain(value) not in stated for value in values], bool)
        for rule in self._schema.rules:
            if rule.road_class and column:
                classes[rule.holds(self._table) & is_open_to_rules] = rule.road_class
        classes[self._is_unbuilt()] = PROPOSED
        return classes.tolist()

    def _is_unbuilt(self) -> Array:
        statuses = self.text("status")
        unbuilt = sorted(status for status in set(statuses) if is_unbuilt(status))
        if unbuilt:
            self.messages.append(f"Not built, from {self.fields['status']}: {listing(unbuilt, 8)}.")
        return np.isin(statuses, unbuilt)

    def _speeds(self) -> Array:
        """In km/h, or NaN where the layer gives none."""
        role = "mph" if "mph" in self.fields and "speed" not in self._options.fields else "speed"
        if role not in self.fields or not self._travel.drives:
            return np.full(len(self._table.rows), np.nan)
        column = self.fields[role]
        is_named_as_metric = "speed" in self._options.fields
        is_mph = role == "mph" or (not is_named_as_metric and suggests_mph(column, self._is_from_osm, self._where))
        unit, other_role = ("mph", "speed") if is_mph else ("km/h", "mph")
        self.messages.append(f"Speeds in {column} are read as {unit}; if not, give --field {other_role}={column}.")
        return read_speeds(self._table, column, is_mph)

    def _amounts(self, role: str) -> Array:
        """The demand or the customers. All NaN if the layer gives none; otherwise an empty cell means no work."""
        if role not in self.fields:
            return np.full(len(self._table.rows), np.nan)
        values = read_amounts(self._table, self.fields[role], role)
        is_empty = np.isnan(values)
        if is_empty.all():
            return values
        if is_empty.any():
            features = counted(int(np.count_nonzero(is_empty)), "feature")
            self.notes.append(f"{features} with nothing in {self.fields[role]}: no work there.")
        return np.nan_to_num(values)

"""Cut Overture's transportation segments into plain features, at their connectors and wherever a rule changes.

What Overture calls a segment is a road here, since ours run from junction to junction.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyproj
import shapely
from pydantic import BaseModel

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.inputs.fields import find_column
from arcgis_route.inputs.table import Table
from arcgis_route.network.geometry import WGS84, LocalPlane, distances_along
from arcgis_route.network.lines.drawing import UNKNOWN
from arcgis_route.network.lines.overture_rules import Rule, Step, other_tags, read_access
from arcgis_route.network.lines.schemas import find_schema
from arcgis_route.network.lines.shapes import plain_lines
from arcgis_route.network.osm.extract import Tags
from arcgis_route.network.street_network import ArcPath
from arcgis_route.request.travel import Travel

CREDIT = "© OpenStreetMap contributors, Overture Maps Foundation (ODbL)"

_SAME_SPOT_M = 1  # a cut this near a vertex, or another cut, is at it
_FARTHEST_CONNECTOR_M = 5  # roads that put one connector farther apart have been clipped or redrawn


class _Connector(BaseModel):
    connector_id: str
    at: float


class _Names(BaseModel):
    primary: str | None = None


class _Road(BaseModel):
    """The nested fields of a feature."""

    names: _Names = _Names()
    connectors: list[_Connector] = []
    access_restrictions: list[Rule] = []
    road_flags: list[Rule] = []
    speed_limits: list[Rule] = []
    subclass_rules: list[Rule] = []
    level_rules: list[Rule] = []
    prohibited_transitions: list[Rule] = []

    @property
    def changes(self) -> list[float]:
        """The positions at which a rule begins or ends."""
        rules = self.access_restrictions + self.road_flags + self.subclass_rules
        return [position for rule in rules for position in rule.between or ()]


class _Stretch(NamedTuple):
    """A road from one cut to the next."""

    feature: int
    middle: float  # as a share of the road's length
    xy: Array
    ends: tuple[str, str]  # the connectors, or "" for an end that has none


class Linked(NamedTuple):
    """Overture's roads as a table with a row for each stretch. Arc 2i runs along row i, and 2i + 1 against it."""

    table: Table
    tags: list[Tags]
    known: Array | None  # [row, first or last]: the node, or UNKNOWN. None if the file has no connectors
    banned: list[ArcPath]
    broken: int  # the number of prohibited transitions that cannot be followed


def is_overture(table: Table) -> bool:
    return find_schema(table.columns).name == "Overture"


def link_roads(table: Table, crs: pyproj.CRS | None, travel: Travel) -> Linked:
    """Read a layer of Overture's segments for this traveller."""
    lines = plain_lines(table, crs)
    if travel.travel == "rail":
        lines = lines.where(table.text(find_column(table.columns, "subtype"))[lines.feature] == "rail")
        if not len(lines.shapes):
            raise InputError(f"{table.source} has no segment of the subtype rail. Leave out --travel rail.")
    roads = _read_roads(table)
    plane = LocalPlane(lines.shapes)
    is_whole = np.bincount(lines.feature) == 1
    stretches: list[_Stretch] = []
    for line, line_m, feature in zip(lines.shapes, plane.to_metres(lines.shapes), lines.feature.tolist(), strict=True):
        stretches += _cut(line, line_m, feature, roads[feature] if is_whole[feature] else _Road())

    flat, tags = _flatten(table, roads, stretches, travel)
    if not any(road.connectors for road in roads):
        return Linked(flat, tags, None, [], 0)
    known = _number_connectors(stretches, plane)
    paths = _Paths(stretches, table.text(find_column(table.columns, "id")))
    found = [
        paths.forbidden(feature, rule)
        for feature in np.unique(lines.feature).tolist()
        for rule in roads[feature].prohibited_transitions
        if travel.drives and rule.scope.binds(travel)
    ]
    return Linked(flat, tags, known, [path for each in found for path in each], found.count([]))


def _read_roads(table: Table) -> list[_Road]:
    cells = {name: table.text(find_column(table.columns, name)) for name in _Road.model_fields}
    roads = []
    for feature, number in enumerate(table.rows):
        try:
            values = {name: json.loads(texts[feature]) for name, texts in cells.items() if texts[feature]}
            roads.append(_Road.model_validate({name: value for name, value in values.items() if value}))
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"{table.source}, feature {number}: its names, connectors or rules are not as Overture publishes "
                "them. Give the GeoParquet or GeoJSON as it was downloaded; other formats cut such fields short."
            ) from error
    return roads


def _cut(line: shapely.LineString, line_m: shapely.LineString, feature: int, road: _Road) -> Iterator[_Stretch]:
    xy = shapely.get_coordinates(line)
    along_m = distances_along(shapely.get_coordinates(line_m))
    length_m = float(along_m[-1])

    def snapped(position: float) -> float:
        wanted_m = min(max(position, 0), 1) * length_m
        nearest_m = float(along_m[np.abs(along_m - wanted_m).argmin()])
        return nearest_m if abs(nearest_m - wanted_m) <= _SAME_SPOT_M else wanted_m

    cuts = {0.0: "", length_m: ""} | {snapped(each.at): each.connector_id for each in road.connectors}
    for cut_m in map(snapped, road.changes):
        if all(abs(cut_m - other_m) > _SAME_SPOT_M for other_m in cuts):
            cuts[cut_m] = f"feature {feature} at {cut_m}"
    for start_m, end_m in pairwise(sorted(cuts)):
        at_m = [start_m, *along_m[(along_m > start_m) & (along_m < end_m)], end_m]
        points = np.column_stack([np.interp(at_m, along_m, values) for values in xy.T])
        yield _Stretch(feature, (start_m + end_m) / 2 / length_m, points, (cuts[start_m], cuts[end_m]))


def _flatten(table: Table, roads: list[_Road], stretches: list[_Stretch], travel: Travel) -> tuple[Table, list[Tags]]:
    """A row of plain fields for each stretch, and its tags."""
    features = [stretch.feature for stretch in stretches]
    subclasses = table.text(find_column(table.columns, "subclass"))
    flat_names = table.text(find_column(table.columns, "names.primary"))
    rows = []
    tags = []
    for feature, middle, _, _ in stretches:
        road = roads[feature]
        direction, access = read_access(_covering(road.access_restrictions, middle), travel)
        tags.append(
            access | other_tags(_covering(road.road_flags, middle), _covering(road.speed_limits, middle), travel)
        )
        row = {
            "name": road.names.primary or flat_names[feature],
            "oneway": direction,
            "subclass": _last_value(road.subclass_rules, middle) or subclasses[feature],
            "level": _last_value(road.level_rules, middle),
        }
        rows.append(row)
    own = pd.DataFrame(rows, dtype=object)
    is_nested = {name: any(text.startswith(("{", "[")) for text in table.text(name)) for name in table.columns}
    kept = [name for name in table.columns if not is_nested[name] and name not in own.columns]
    cells = own.join(table.cells[kept].iloc[features].reset_index(drop=True))
    cells["connectors"] = ""  # the schema is still known by it
    shapes = np.array([shapely.LineString(stretch.xy) for stretch in stretches], object)
    return replace(table, cells=cells, rows=table.rows[features], geometry=shapes, crs=pyproj.CRS(WGS84)), tags


def _covering(rules: list[Rule], position: float) -> list[Rule]:
    return [rule for rule in rules if rule.covers(position)]


def _last_value(rules: list[Rule], position: float) -> str:
    covering = _covering(rules, position)
    return str(covering[-1].value or "") if covering else ""


def _number_connectors(stretches: list[_Stretch], plane: LocalPlane) -> Array:
    """The node at each end. Where a connector is missing or misplaced, the lines must tell what meets."""
    names = np.array([name for stretch in stretches for name in stretch.ends], object)
    nodes, _ = pd.factorize(names)
    spots = shapely.points(np.concatenate([stretch.xy[[0, -1]] for stretch in stretches]))
    by_node = pd.DataFrame(shapely.get_coordinates(plane.to_metres(spots))).groupby(nodes)
    spread_m = (by_node.transform("max") - by_node.transform("min")).max(axis=1).to_numpy()
    return np.where((names == "") | (spread_m > _FARTHEST_CONNECTOR_M), UNKNOWN, nodes).reshape(-1, 2)


class _Paths:
    """Follows a prohibited transition over the stretches. `ids` has the id of each feature."""

    def __init__(self, stretches: list[_Stretch], ids: Array) -> None:
        self._stretches = stretches
        self._feature_of_id = {name: feature for feature, name in enumerate(ids)}
        self._rows: dict[int, list[int]] = defaultdict(list)  # by feature
        for row, stretch in enumerate(stretches):
            self._rows[stretch.feature].append(row)

    def forbidden(self, feature: int, rule: Rule) -> list[ArcPath]:
        """The paths that one of a feature's rules forbids. There are none if its roads are missing or do not join."""
        if not rule.sequence:
            return []
        arcs = self._arcs(feature, rule.scope.heading)
        paths: list[ArcPath] = [(arc,) for arc in arcs if self._head(arc) == rule.sequence[0].connector_id]
        for step, following in pairwise(rule.sequence):
            paths = [path + via for path in paths for via in self._along(step, following.connector_id)]
        last = self._leaving(rule.sequence[-1], rule.final_heading)
        return [(*path, arc) for path in paths for arc in last]

    def _along(self, step: Step, connector: str) -> Iterator[ArcPath]:
        """The ways from a step's connector along its road to another connector."""
        for first in self._leaving(step, None):
            heading = "backward" if first % 2 else "forward"
            arcs = self._arcs(self._feature_of_id[step.segment_id], heading)
            onward = arcs[arcs.index(first) :]
            heads = [self._head(arc) for arc in onward]
            if connector in heads:
                yield tuple(onward[: heads.index(connector) + 1])

    def _leaving(self, step: Step, heading: str | None) -> list[int]:
        if step.segment_id not in self._feature_of_id:
            return []
        arcs = self._arcs(self._feature_of_id[step.segment_id], heading)
        return [arc for arc in arcs if self._head(arc ^ 1) == step.connector_id]

    def _arcs(self, feature: int, heading: str | None) -> list[int]:
        """A road's arcs with this heading in the order of travel, or all of them."""
        forward = [2 * row for row in self._rows[feature]]
        backward = [arc + 1 for arc in reversed(forward)]
        return {"forward": forward, "backward": backward, None: forward + backward}[heading]

    def _head(self, arc: int) -> str:
        first, last = self._stretches[arc // 2].ends
        return first if arc % 2 else last

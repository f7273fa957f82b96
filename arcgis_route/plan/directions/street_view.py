"""The streets as a crew sees them where one step meets the next.

Arc 2i runs along street i as it is drawn, and arc 2i + 1 against it, so `arc ^ 1` is an arc's opposite.
"""

from collections import defaultdict
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array

_SIGHT_DEGREES = 15 / 111_000  # a bearing is taken over 15 m, past any kink at the kerb

# The angles of a turn, in degrees from straight ahead.
_DEAD_AHEAD = 10
_STRAIGHT = 25
_SLIGHT = 50
_SHARP = 140
_BACK = 172
_FORK = 40  # two streets that leave within this angle of each other could be mistaken

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_UNNAMED_KINDS = {
    "footway": "path",
    "path": "path",
    "cycleway": "path",
    "bridleway": "path",
    "platform": "path",
    "track": "path",
    "steps": "steps",
    "service": "service_road",
}


class Label(NamedTuple):
    """A street is known by its name, or else by its kind. The other field is empty."""

    name: str
    kind: str


class StreetView:
    """Answers what a crew would see: which street this is, and what sort of turn leads from one arc to another."""

    def __init__(self, streets: gpd.GeoDataFrame, drives: bool) -> None:
        self.drives = drives
        self._segments = pd.Index(streets["segment"])
        self._labels = list(map(_label, streets["name"], streets["highway"]))
        self._is_roundabout = streets["roundabout"].tolist()
        self._has_work = streets["work"].notna().tolist()
        self._heads = streets[["to_node", "from_node"]].to_numpy().ravel().tolist()
        self._bearings = _leaving_bearings(streets.geometry.to_numpy()).tolist()

        is_exit = streets[["forward", "backward"]].to_numpy().ravel()
        if drives:  # a driver does not count driveways and tracks
            is_exit = is_exit & np.repeat(streets["role"].to_numpy() != "minor", 2)
        self._exits: dict[int, list[int]] = defaultdict(list)  # by node
        for arc in np.flatnonzero(is_exit).tolist():
            self._exits[self.tail(arc)].append(arc)
        self._leaving: dict[int, list[int]] = defaultdict(list)  # the same, with the arcs that may not be taken
        for arc in range(len(self._heads)):
            self._leaving[self.tail(arc)].append(arc)

    def arcs(self, steps: gpd.GeoDataFrame) -> list[int]:
        """The arc of each step."""
        streets = self._segments.get_indexer(steps["segment"])
        return (2 * streets + np.where(steps["direction"] == "backward", 1, 0)).tolist()

    def label(self, arc: int) -> Label:
        return self._labels[arc // 2]

    def is_roundabout(self, arc: int) -> bool:
        return self._is_roundabout[arc // 2]

    def has_work(self, arc: int) -> bool:
        return self._has_work[arc // 2]

    def compass(self, arc: int) -> str:
        """The point of the compass that an arc sets off towards."""
        return _COMPASS[round(self._bearings[arc] / 45) % len(_COMPASS)]

    def has_exit(self, arc: int) -> bool:
        """Whether one can leave a roundabout at the end of this arc."""
        return any(not self.is_roundabout(other) for other in self._exits[self._heads[arc]])

    def side_street(self, arc: int) -> str:
        """The name of another street at the end of this arc, or "" if none there has one."""
        names = (self.label(other).name for other in self._leaving[self._heads[arc]])
        return next((name for name in names if name and name != self.label(arc).name), "")

    def turn(self, before: int, after: int) -> str:
        """The key of the turn's phrase. It is "on" where there is no choice, or the same street plainly goes on."""
        if after == before ^ 1:
            return "u_turn"
        angle = self._angle(before, after)
        size = abs(angle)
        is_same_street = self.label(after) == self.label(before)
        others = [arc for arc in self._exits[self._heads[before]] if arc not in (after, before ^ 1)]
        meets = self._heads[before] == self.tail(after)  # or else a few metres of crossing lie between them
        has_choice = bool(others) or not meets

        if meets and size < _SLIGHT:
            branch = self._branch_of_fork(before, after, others)
            if branch:
                return branch
        if is_same_street and (size < _SLIGHT or not has_choice):
            return "on"
        if size < _STRAIGHT:
            return "straight"
        hand = "right" if angle > 0 else "left"
        if size < _SLIGHT:
            return f"slight_{hand}"
        if size > _BACK:
            return "u_turn"
        if size > _SHARP:
            return f"sharp_{hand}"
        return hand

    def _branch_of_fork(self, before: int, after: int, others: list[int]) -> str | None:
        """Which branch to take, if another exit could be mistaken for `after`."""
        if self.label(after) == self.label(before):  # a side road is no rival to the street that one is on
            others = [arc for arc in others if self.label(arc) == self.label(after)]
        angle = self._angle(before, after)
        angles = [self._angle(before, arc) for arc in others]
        rivals = [other for other in angles if abs(other - angle) < _FORK]
        if not rivals:
            return None
        if abs(angle) < _DEAD_AHEAD and min(map(abs, rivals)) > _STRAIGHT:
            return None
        if angle > max(rivals):
            return "keep_right"
        if angle < min(rivals):
            return "keep_left"
        return "straight"

    def tail(self, arc: int) -> int:
        return self._heads[arc ^ 1]

    def _angle(self, before: int, after: int) -> float:
        """In degrees, positive to the right."""
        return (self._bearings[after] - self._bearings[before ^ 1]) % 360 - 180


def _label(name: str | None, highway: str) -> Label:
    if name:
        return Label(name, "")
    if highway.endswith("_link"):
        return Label("", "ramp")
    return Label("", _UNNAMED_KINDS.get(highway, "street"))


def _leaving_bearings(lines: Array) -> Array:
    """For each arc, the degrees clockwise from north in which it sets off."""
    latitude = shapely.get_y(shapely.get_point(lines[0], 0))
    squeeze = np.cos(np.radians(latitude))
    flat = shapely.transform(lines, lambda xy: xy * (squeeze, 1))
    lengths = shapely.length(flat)
    sight = np.minimum(lengths / 2, _SIGHT_DEGREES)
    # Along each line: where the forward arc begins and what it heads for, then the same for the backward arc.
    marks = np.column_stack([np.zeros(len(lines)), sight, lengths, lengths - sight])
    xy = shapely.get_coordinates(shapely.line_interpolate_point(flat[:, None], marks).ravel())
    east, north = (xy[1::2] - xy[::2]).T
    return np.degrees(np.arctan2(east, north)) % 360

"""What a crew sees where one step meets the next. Arc 2i runs along street i as drawn, and 2i + 1 against it."""

from collections import defaultdict

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array

_SIGHT_DEGREES = 15 / 111_000  # a bearing is taken over 15 m, past any kink at the kerb
_STRAIGHT, _SLIGHT, _SHARP, _BACK = 25, 50, 140, 172
_FORK = 40
_COMPASS = "north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"
_UNNAMED = {
    **dict.fromkeys(("footway", "path", "cycleway", "bridleway", "platform", "track"), "path"),
    "steps": "steps",
    "service": "service_road",
}


class Junctions:
    def __init__(self, streets: gpd.GeoDataFrame, drives: bool) -> None:
        self._index, self.drives = pd.Index(streets["segment"]), drives
        kinds = [("ramp" if kind.endswith("_link") else _UNNAMED.get(kind, "street")) for kind in streets["highway"]]
        # A street is known by its name, or else by its kind.
        self.labels = [(name, "") if name else ("", kind) for name, kind in zip(streets["name"], kinds, strict=True)]
        self.is_ring, self.has_work = streets["roundabout"].tolist(), streets["work"].notna().tolist()
        self._heads = streets[["to_node", "from_node"]].to_numpy().ravel().tolist()
        self._bearings = _leaving_bearings(streets.geometry.to_numpy()).tolist()
        is_proper = np.repeat((streets["role"] != "minor").to_numpy() | (not drives), 2)
        self._exits: dict[int, list[int]] = defaultdict(list)
        for arc in np.flatnonzero(streets[["forward", "backward"]].to_numpy().ravel() & is_proper).tolist():
            self._exits[self._heads[arc ^ 1]].append(arc)

    def arcs(self, steps: gpd.GeoDataFrame) -> list[int]:
        return (2 * self._index.get_indexer(steps["segment"]) + (steps["direction"] == "backward").to_numpy()).tolist()

    def compass(self, arc: int) -> str:
        return _COMPASS[round(self._bearings[arc] / 45) % 8]

    def angle(self, before: int, after: int) -> float:
        """Positive to the right."""
        return (self._bearings[after] - self._bearings[before ^ 1]) % 360 - 180

    def has_exit(self, arc: int) -> bool:
        """Whether one can leave a roundabout at the end of this arc."""
        return any(not self.is_ring[other // 2] for other in self._exits[self._heads[arc]])

    def turn(self, before: int, after: int) -> str:
        """`on` where there is no choice, or where the same street plainly goes on."""
        if after == before ^ 1:
            return "u_turn"
        angle, label = self.angle(before, after), self.labels[after // 2]
        hand, is_same = "right" if angle > 0 else "left", label == self.labels[before // 2]
        others = [arc for arc in self._exits[self._heads[before]] if arc not in (after, before ^ 1)]
        if self._heads[before] != self._heads[after ^ 1]:  # with a few metres of crossing between them
            others = [after]
        elif abs(angle) < _SLIGHT:
            # A driveway or a side road is no rival to the street that one is on.
            rivals = [arc for arc in others if not is_same or self.labels[arc // 2] == label]
            forks = [own for arc in rivals if abs((own := self.angle(before, arc)) - angle) < _FORK]
            if forks and not (abs(angle) < 10 and min(map(abs, forks)) > _STRAIGHT):
                return "keep_right" if angle > max(forks) else "keep_left" if angle < min(forks) else "straight"
        if abs(angle) < _STRAIGHT or (is_same and (not others or abs(angle) < _SLIGHT)):
            return "on" if is_same else "straight"
        if abs(angle) > _BACK:
            return "u_turn"
        return f"slight_{hand}" if abs(angle) < _SLIGHT else f"sharp_{hand}" if abs(angle) > _SHARP else hand


def _leaving_bearings(lines: Array) -> Array:
    """For each arc, degrees clockwise from north."""
    squeeze = np.cos(np.radians(shapely.get_y(shapely.get_point(lines[:1], 0))[0]))
    flat = shapely.transform(lines, lambda xy: xy * (squeeze, 1))
    lengths = shapely.length(flat)
    sight = np.minimum(lengths / 2, _SIGHT_DEGREES)
    marks = np.column_stack([0 * sight, sight, lengths, lengths - sight])
    xy = shapely.get_coordinates(shapely.line_interpolate_point(flat[:, None], marks).ravel()).reshape(-1, 2, 2)
    return np.degrees(np.arctan2(*(xy[:, 1] - xy[:, 0]).T)) % 360

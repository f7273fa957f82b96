"""The streets as matching sees them: lines in metres, and what meets where."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.network.street_network import MINOR, StreetNetwork, is_backward

REACH_M = 20  # how far from a street a point or a line may be drawn

_SNAPPED_M = 0.3
_HEADING_M = 5  # a line's heading is taken from this far behind a spot to this far ahead


class Stretch(NamedTuple):
    """Part of an arc. Its ends are in metres from where the arc begins."""

    arc: int
    start_m: float
    end_m: float

    @property
    def segment(self) -> int:
        return self.arc // 2

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m


class Streets:
    """A network, indexed. A site is a position with one node on it, or with several, as at a barrier."""

    def __init__(self, network: StreetNetwork) -> None:
        self.network = network
        self.lines = network.lines_m
        self.length_m = shapely.length(self.lines)
        self.tree = shapely.STRtree(self.lines)
        self.is_minor = network.column("role") == MINOR
        _, self.site = np.unique(network.node_xy, axis=0, return_inverse=True)  # of each node
        self._leaving: dict[int, list[int]] = defaultdict(list)
        for arc, site in enumerate(self.site[network.arc_tail].tolist()):
            self._leaving[site].append(arc)

    def whole(self, arc: int) -> Stretch:
        return Stretch(arc, 0, self.length_m[arc // 2])

    def leaving(self, node: int) -> list[int]:
        """The arcs that leave a node's site, open or not."""
        return self._leaving[self.site[node]]

    def onward(self, arc: int) -> list[int]:
        """The arcs that leave the site where this one ends."""
        return self.leaving(self.network.arc_head[arc])

    def proper(self, arcs: list[int]) -> list[int]:
        """Those of the arcs that are no driveways, aisles or paths."""
        return [arc for arc in arcs if not self.is_minor[arc // 2]]

    def is_barrier(self, node: int) -> bool:
        """Reading makes a closed barrier a separate dead end on each of its sides."""
        tails = self.network.arc_tail[self.leaving(node)].tolist()
        return len(tails) > 1 and len(set(tails)) == len(tails)

    def setting_off(self, arc: int) -> Array:
        """The direction in which an arc begins, as a unit vector."""
        line = self.lines[arc // 2]
        return headings(line.reverse() if is_backward(arc) else line, np.array([_HEADING_M]))[0]


def headings(lines: Array | shapely.LineString, along_m: Array) -> Array:
    """The direction of each line so far along it, as a unit vector."""
    # shapely would measure a negative distance from the line's end.
    behind = shapely.line_interpolate_point(lines, np.maximum(along_m - _HEADING_M, 0))
    ahead = shapely.line_interpolate_point(lines, along_m + _HEADING_M)
    vectors = shapely.get_coordinates(ahead) - shapely.get_coordinates(behind)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(min=1e-9)


def handicapped(apart_m: Array, handicap_m: Array) -> Array:
    """Distances with their streets' handicaps. A shape that was snapped to a street means that one, and has none."""
    return np.where(apart_m < _SNAPPED_M, apart_m, apart_m + handicap_m)


def degrees_between(one: Array, other: Array) -> Array:
    """The angle between unit vectors, from 0 to 180."""
    return np.degrees(np.arccos((one * other).sum(axis=-1).clip(-1, 1)))

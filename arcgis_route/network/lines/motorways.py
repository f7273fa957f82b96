"""Where a motorway meets other lines, in a layer that may draw an overpass just as it draws a junction."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.network.lines.drawing import Drawing

# The kinds of line.
ORDINARY_ROAD = 0
RAMP = 1
MOTORWAY = 2

_STRAIGHT_ON = np.cos(np.radians(135))  # two ends that part at a wider angle are one road
_ALONGSIDE = np.cos(np.radians(35))  # a road that meets another at a sharper angle merges with it


class Motorways:
    """Judges the meetings of a drawing's lines. `kinds` has each line's kind."""

    def __init__(self, drawing: Drawing, kinds: Array) -> None:
        self.kinds = kinds
        inward = np.tile([1, -1], len(kinds))
        steps = drawing.xy_m[drawing.end_vertex + inward] - drawing.xy_m[drawing.end_vertex]
        self._heading = steps / np.hypot(*steps.T).clip(1e-9)[:, None]  # of each end, away from its node

    def part_overpasses(self, node_of_end: Array) -> Array:
        """Give a node of their own to the roads that were cut where they pass over or under a motorway."""
        on_motorway = node_of_end[np.repeat(self.kinds == MOTORWAY, 2)]
        ends_at = defaultdict(list)
        for end in np.flatnonzero(np.isin(node_of_end, on_motorway)).tolist():
            ends_at[node_of_end[end]].append(end)
        parted = node_of_end.copy()
        new_node = node_of_end.max() + 1
        for ends in ends_at.values():
            if crossing := self._crossing_ends(ends):
                parted[crossing] = new_node
                new_node += 1
        return parted

    def may_meet(self, ends: list[int], line: int) -> bool:
        """Whether these ends, which lie together on the side of a line, make a junction with it."""
        if self._through_pairs(ends, MOTORWAY):
            return False
        if self.kinds[line] != MOTORWAY:
            return True
        is_all_ordinary = all(self.kinds[end // 2] == ORDINARY_ROAD for end in ends)
        return not is_all_ordinary and not self._through_pairs(ends, RAMP)

    def _crossing_ends(self, ends: list[int]) -> list[int]:
        """Those of a node's ends that cannot be reached from a motorway that runs through it."""
        motorways = self._through_pairs(ends, MOTORWAY)
        if not motorways:
            return []
        axis = self._heading[motorways[0][0]]
        crossing = {end for end in ends if self.kinds[end // 2] == ORDINARY_ROAD}
        for pair in motorways[1:] + self._through_pairs(ends, RAMP):
            if (np.abs(self._heading[list(pair)] @ axis) < _ALONGSIDE).all():
                crossing.update(pair)
        return sorted(crossing - set(motorways[0]))

    def _through_pairs(self, ends: list[int], kind: int) -> list[tuple[int, int]]:
        """The pairs of ends of this kind that continue each other."""
        pairs = combinations([end for end in ends if self.kinds[end // 2] == kind], 2)
        return [(one, other) for one, other in pairs if self._heading[one] @ self._heading[other] < _STRAIGHT_ON]

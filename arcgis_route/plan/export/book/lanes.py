"""Draw each pass along a street beside it, so that going and coming back can be told apart."""

from collections import Counter

import geopandas as gpd
import numpy as np
import shapely

from arcgis_route.base.arrays import Array

_FIRST_LANE_MM = 0.85
_LANE_MM = 1.4
_MOST_LANES = 4
_DETAIL_MM = 0.25
_SHARPEST_MITRE = -0.5  # the cosine of the turn; a sharper one is squared off
_SIDES = {"right": 1, "left": -1}


def lane_lines(steps: gpd.GeoDataFrame, lines_mm: Array, hand: int) -> list[Array]:
    """For each step, the vertices of its line in its lane. Each begins where the one before it ends.

    Args:
        steps: Consecutive steps of a route.
        lines_mm: Their lines on the page.
        hand: 1 if traffic keeps to the right, or else -1.
    """
    xy, owner = shapely.get_coordinates(shapely.simplify(lines_mm, _DETAIL_MM), return_index=True)
    is_edge = (owner[1:] == owner[:-1]) & (xy[1:] != xy[:-1]).any(axis=1)
    tails = xy[:-1][is_edge]
    heads = xy[1:][is_edge]
    step_of_edge = owner[1:][is_edge]
    along = (heads - tails) / np.hypot(*(heads - tails).T)[:, None]
    to_right = along[:, ::-1] * (-1, 1)  # y runs down the page
    offsets = _offsets_mm(steps, hand)[step_of_edge]
    starts = tails + to_right * offsets[:, None]
    ends = heads + to_right * offsets[:, None]

    cosines = (along[:-1] * along[1:]).sum(axis=1)
    corners = np.flatnonzero((cosines > _SHARPEST_MITRE) & (offsets[:-1] == offsets[1:]))
    outward = (to_right[corners] + to_right[corners + 1]) / (1 + cosines[corners, None])
    ends[corners] = starts[corners + 1] = heads[corners] + outward * offsets[corners, None]

    lines: list[Array] = []
    for step in range(len(steps)):
        own = np.stack([starts[step_of_edge == step], ends[step_of_edge == step]], axis=1).reshape(-1, 2)
        if not len(own):  # a loop that is too small to show
            own = xy[owner == step]
        lines.append(np.vstack([lines[-1][-1], own]) if lines else own)
    return lines


def _offsets_mm(steps: gpd.GeoDataFrame, hand: int) -> Array:
    """To the right of the direction of travel: on the side that is served, or else on the driving side."""
    passes: Counter[tuple[str, int]] = Counter()
    offsets = []
    for segment, direction, served_side in steps[["segment", "direction", "side"]].to_numpy():
        side = _SIDES.get(served_side, hand)
        kerb = segment, side if direction == "forward" else -side
        offsets.append(side * (_FIRST_LANE_MM + _LANE_MM * (passes[kerb] % _MOST_LANES)))
        passes[kerb] += 1
    return np.array(offsets)

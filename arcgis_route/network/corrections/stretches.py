"""The stretches of street that a point, a line or a polygon stands for, without the slips of the hand that drew it."""

from itertools import pairwise

import numpy as np
import shapely

from arcgis_route.network.corrections.streets import Streets, Stretch
from arcgis_route.network.corrections.trace import Chain

_OVERSHOOT_M = 20  # a shape that reaches less far into a street has slipped
_SHORTFALL_M = 15  # a shape that stops this near to a segment's end is meant to reach it
_NEARLY_ALL = 0.75  # of a segment: so much is no slip, however short
_LEAST_M = 1


def along_line(streets: Streets, chains: list[Chain]) -> list[Stretch]:
    """The stretches that a line is meant to cover, given those that it follows."""
    stretches = [stretch for chain in chains for stretch in chain]
    total_m = sum(stretch.length_m for stretch in stretches)
    return _without_slips(streets, stretches, total_m / 3)


def in_polygon(streets: Streets, polygon: shapely.Polygon) -> list[Stretch]:
    """The stretches inside a polygon in metres. Streets that it only clips are left out, if it holds any others."""
    shapely.prepare(polygon)
    stretches = []
    for segment in np.sort(streets.tree.query(polygon, "intersects")).tolist():
        if polygon.contains(streets.lines[segment]):
            stretches.append(streets.whole(2 * segment))
        else:
            stretches += _parts_inside(streets, segment, polygon)
    longest_m = max((stretch.length_m for stretch in stretches), default=0)
    return _without_slips(streets, stretches, longest_m / 2)


def block_of(streets: Streets, segment: int) -> list[Stretch]:
    """A segment and those that continue it, up to the next junction with another street on either side."""
    names = streets.network.column("name")
    is_open = streets.network.is_open
    block = {segment: 2 * segment}
    for arc in (2 * segment, 2 * segment + 1):
        while True:
            onward = [other for other in streets.onward(arc) if other != arc ^ 1]
            if not streets.is_minor[segment]:
                onward = streets.proper(onward)
            if len(onward) != 1:
                break
            arc = onward[0]
            is_alike = names[arc // 2] == names[segment] and is_open[arc // 2] == is_open[segment]
            if arc // 2 in block or not is_alike or streets.is_minor[arc // 2] != streets.is_minor[segment]:
                break
            block[arc // 2] = arc
    return [streets.whole(arc) for arc in block.values()]


def _parts_inside(streets: Streets, segment: int, polygon: shapely.Polygon) -> list[Stretch]:
    line = streets.lines[segment]
    crossings = shapely.points(shapely.get_coordinates(line.intersection(polygon.boundary)))
    marks_m = sorted({0, *shapely.line_locate_point(line, crossings).tolist(), line.length})
    parts = [Stretch(2 * segment, start_m, end_m) for start_m, end_m in pairwise(marks_m)]
    return [part for part in parts if polygon.intersects(line.interpolate(part.start_m + part.length_m / 2))]


def _without_slips(streets: Streets, stretches: list[Stretch], sizeable_m: float) -> list[Stretch]:
    """`sizeable_m` is a good part of the whole shape, so that a small one is not taken for a slip."""
    shortest_m = max(min(_OVERSHOOT_M, sizeable_m), _LEAST_M)
    kept = []
    for stretch in stretches:
        full_m = streets.length_m[stretch.segment]
        if stretch.length_m < min(shortest_m, _NEARLY_ALL * full_m):
            continue
        start_m = 0 if stretch.start_m < _SHORTFALL_M else stretch.start_m
        end_m = full_m if full_m - stretch.end_m < _SHORTFALL_M else stretch.end_m
        kept.append(Stretch(stretch.arc, start_m, end_m))
    return kept

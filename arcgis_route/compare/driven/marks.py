"""What the crews' marks say of the plan's streets and points."""

from dataclasses import replace

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.compare.driven.matching.street_graph import StreetGraph
from arcgis_route.compare.driven.reading.fixes import BLOCKED, NOT_OUT, Mark
from arcgis_route.compare.driven.verdicts import DRIVEN, MISSED, Verdict
from arcgis_route.plan.contents import Contents

BLOCKED_REASON = "the crew marked it as blocked"

_SAME_SPOT_M = 1.0  # the page copies a mark's position from the plan


def with_blocked(verdicts: list[Verdict], marks: list[Mark], graph: StreetGraph) -> list[Verdict]:
    """A blocked street is missed for that reason, unless a track shows that the crew got in after all."""
    lines = [graph.to_metres(mark.degrees) for mark in marks if mark.kind == BLOCKED and len(mark.degrees) > 1]
    if not lines:
        return verdicts
    middles = shapely.line_interpolate_point(graph.lines, 0.5, normalized=True)
    is_blocked = shapely.dwithin(middles, shapely.MultiLineString(lines), 2 * _SAME_SPOT_M)
    return [
        replace(verdict, status=MISSED, reason=BLOCKED_REASON, missed_m=verdict.missed_m or verdict.service.length_m)
        if is_blocked[verdict.service.segment] and verdict.status != DRIVEN
        else verdict
        for verdict in verdicts
    ]


def not_out(plan: Contents, marks: list[Mark], graph: StreetGraph) -> Array:
    """Mark the plan's points that a crew found with nothing out."""
    spots = [mark.degrees[0] for mark in marks if mark.kind == NOT_OUT]
    if not spots:
        return np.zeros(len(plan.points), bool)
    marked = shapely.MultiPoint(graph.to_metres(np.array(spots)))
    return shapely.dwithin(graph.plane.to_metres(plan.points.geometry.to_numpy()), marked, _SAME_SPOT_M)

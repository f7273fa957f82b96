"""How far the routes' territories interlock."""

import numpy as np
import pandas as pd
import shapely

from arcgis_route.plan.check.plane import in_metres
from arcgis_route.plan.check.stated import Range

_SHARE_TOLERANCE = 2e-4  # for rounding, and for the scale of another plane
_EDGE_M = 0.05
_BEND_PER_M = 1e-9  # a straight edge, L long, bends by this times L squared on a plane whose middle is 300 km away


def overlap_range(served: pd.DataFrame) -> Range:
    """The share of the served length whose midpoints lie inside the convex hull of another route's midpoints.

    It is a range because a midpoint on the very edge of a hull, as is common in a grid of streets, falls inside or
    outside by the choice of projection.

    Args:
        served: A row with `route` and `geometry` for each time that a segment is served.
    """
    if served.empty:
        return Range(0, 0)
    lines = in_metres(served["geometry"].to_numpy())
    lengths = shapely.length(lines)
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    owners, names = pd.factorize(served["route"])
    hulls = shapely.convex_hull([shapely.multipoints(middles[owners == owner]) for owner in range(len(names))])
    margins_m = _EDGE_M + _BEND_PER_M * (shapely.length(hulls) / 2) ** 2
    tree = shapely.STRtree(middles)

    def share_inside(grown_by: int) -> float:
        hull, row = tree.query(shapely.buffer(hulls, grown_by * margins_m), "intersects")
        inside = np.unique(row[owners[row] != hull])
        return float(lengths[inside].sum() / lengths.sum()) if len(inside) else 0

    return Range(max(share_inside(-1) - _SHARE_TOLERANCE, 0), share_inside(1) + _SHARE_TOLERANCE)

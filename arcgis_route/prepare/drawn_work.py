"""The work that falls in each of the polygons that a planner drew."""

import numpy as np
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.base.wording import distance
from arcgis_route.prepare.drawn import Drawn
from arcgis_route.prepare.workload import Workload


def sectors_of_work(workload: Workload, drawn: Drawn) -> tuple[Array, list[str]]:
    """The sector of each row of the work, and warnings.

    A row goes by its midpoint: to the smallest polygon that holds it, or else to the nearest.
    """
    network = workload.network
    lines = network.lines_m[workload.work.segment]
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    rows = shapely.STRtree(network.plane.to_metres(drawn.shapes)).query(middles, "intersects")[0]
    if not len(rows):
        raise InputError(
            f"No street with work lies in {drawn.source}. Check the area, and the file's coordinate system."
        )
    polygon_counts = np.bincount(rows, minlength=len(lines))
    is_in_reach = workload.segments_in_reach[workload.work.segment]
    outside_m = shapely.length(lines[is_in_reach & (polygon_counts == 0)]).sum()
    shared_m = shapely.length(lines[is_in_reach & (polygon_counts > 1)]).sum()
    notes = list(drawn.notes)
    if outside_m:
        notes.append(
            f"{distance(outside_m)} of work lies in no polygon, and went to the nearest sector. "
            "To leave it out, give the same file to --within."
        )
    if shared_m:
        notes.append(f"{distance(shared_m)} of work lies where polygons overlap, and went to the smaller one.")
    return shapely.STRtree(network.plane.to_metres(drawn.apart)).nearest(middles), notes

"""Steps that were made on other ground, as arcs of today's streets. Ids change when a street is cut; lines do not."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.arrays import Array
from arcgis_route.editing.ground import Ground

_NO_SEGMENT = -1
_SAME_SPOT_DEGREES = 2e-7  # a saved plan has 7 decimals
_SAME_LINE_M = 0.3
_LEAST_ALIGNMENT = 0.45  # how much of a short stretch must run along a line, so that it is not a crossing street


def arcs_of_steps(ground: Ground, steps: gpd.GeoDataFrame) -> pd.DataFrame:
    """A row for each `arc` that a `step` runs along, in the order of travel. A step may have several, or none."""
    network = ground.workload.network
    lines = steps.geometry.to_numpy()
    segments = np.array([ground.segment_of_id.get(name, _NO_SEGMENT) for name in steps["segment"]], np.int64)
    is_against = (steps["direction"] == "backward").to_numpy()
    as_drawn = np.where(is_against, shapely.reverse(lines), lines)
    is_same = shapely.equals_exact(as_drawn, network.column("geometry")[segments], _SAME_SPOT_DEGREES)
    is_same &= segments != _NO_SEGMENT

    by_id = pd.DataFrame({"step": np.arange(len(steps)), "arc": 2 * segments + is_against, "along": 0.0})[is_same]
    if is_same.all():
        return by_id.drop(columns="along")
    others = np.flatnonzero(~is_same)
    by_line = _along_lines(ground, lines[others])
    found = pd.concat([by_id, by_line.assign(step=others[by_line["step"]])]).sort_values(["step", "along"])

    # A segment whose middle is where two steps meet is found on both.
    routes = steps["route"].to_numpy()[found["step"]]
    is_repeat = (found["arc"].diff() == 0) & (routes == np.roll(routes, 1)) & ~is_same[found["step"]]
    return found[~is_repeat].drop(columns="along").reset_index(drop=True)


def _along_lines(ground: Ground, lines: Array) -> pd.DataFrame:
    """The segments whose middles lie on each of the lines."""
    network = ground.workload.network
    lines = network.plane.to_metres(lines)
    step, segment = shapely.STRtree(network.lines_m).query(lines, "dwithin", _SAME_LINE_M)
    own = network.lines_m[segment]
    before, middle, after = (shapely.line_interpolate_point(own, at, normalized=True) for at in (0.49, 0.5, 0.51))
    first_m = shapely.line_locate_point(lines[step], before)
    last_m = shapely.line_locate_point(lines[step], after)
    is_aligned = np.abs(last_m - first_m) > _LEAST_ALIGNMENT * shapely.distance(before, after)
    is_on_line = shapely.dwithin(middle, lines[step], _SAME_LINE_M)
    found = pd.DataFrame({"step": step, "arc": 2 * segment + (last_m < first_m), "along": first_m})
    return found[is_aligned & is_on_line]

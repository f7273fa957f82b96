"""An earlier plan laid over today's streets and work.

Streets are matched by their lines, since ids change when a street is cut or a layer is edited.
"""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from arcgis_route.base.errors import InputError
from arcgis_route.demand.attach import BOTH, LEFT
from arcgis_route.plan.plan import Plan
from arcgis_route.prepare.workload import Workload

_SAME_LINE_M = 0.3
_LEAST_ALIGNMENT = 0.45  # how much of a short stretch must run along a line, so that it is not a crossing street


class Overlay:
    """Which of the plan's service steps served which row of the work.

    Attributes:
        steps: The plan's service steps. Those that follow each other on one trip share a `stretch`, from 1.
        visits: In the order of the steps, each visit to a `row` of the work: its `step`, `route`, `trip` and
            `stretch`, and the `arc` that it took.
    """

    def __init__(self, workload: Workload, plan: Plan) -> None:
        self.workload = workload
        self.plan = plan
        steps = plan.steps[plan.steps["action"] == "service"].reset_index(drop=True)
        begins_stretch = (steps["seq"].diff() != 1) | (steps["trip"].diff() != 0)
        self.steps = steps.assign(stretch=begins_stretch.cumsum())
        self.visits = self._match()
        if self.visits.empty:
            raise InputError("--from: that plan serves none of these streets. Give a plan of the same area.")

    def once_each(self, visits: pd.DataFrame, column: str) -> pd.DataFrame:
        """Keep the first visit to each row or task; where work repeats, the first of each route."""
        return visits.drop_duplicates([column, "route"] if self.workload.spec.crews.repeats else column)

    def dropped_steps(self) -> gpd.GeoDataFrame:
        """The earlier steps on streets that have no work now."""
        network = self.workload.network
        unmatched = self.steps[~self.steps.index.isin(self.visits["step"])].drop_duplicates(["segment", "side"])
        lines = network.plane.to_metres(unmatched.geometry.to_numpy())
        middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
        work = shapely.multilinestrings(network.lines_m[self.workload.work.segment])
        return unmatched[~shapely.dwithin(work, middles, _SAME_LINE_M)]

    def _match(self) -> pd.DataFrame:
        network = self.workload.network
        work = self.workload.work
        lines = network.lines_m[work.segment]
        old_lines = network.plane.to_metres(self.steps.geometry.to_numpy())
        before, middle, after = (shapely.line_interpolate_point(lines, at, normalized=True) for at in (0.49, 0.5, 0.51))
        row, step = shapely.STRtree(old_lines).query(middle, "dwithin", _SAME_LINE_M)
        first_m = shapely.line_locate_point(old_lines[step], before[row])
        last_m = shapely.line_locate_point(old_lines[step], after[row])
        is_aligned = np.abs(last_m - first_m) > _LEAST_ALIGNMENT * shapely.distance(before, after)[row]
        is_against = last_m < first_m

        old_side = self.steps["side"].to_numpy()[step]
        was_left_as_drawn = (old_side == "left") ^ is_against
        is_same_kerb = (old_side == "both") | (work.side[row] == BOTH) | (was_left_as_drawn == (work.side[row] == LEFT))
        visits = self.steps.iloc[step][["route", "trip", "stretch"]].assign(
            row=row,
            step=step,
            along=first_m,
            arc=np.where(is_against, 2 * work.segment[row] + 1, 2 * work.segment[row]),
            apart=shapely.distance(middle[row], old_lines[step]),
        )
        nearest_first = visits[is_aligned & is_same_kerb].sort_values("apart", kind="stable")
        return self.once_each(nearest_first, "row").sort_values(["step", "along"])

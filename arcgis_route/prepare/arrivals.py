"""When a crew gets to each point, counted from the beginning of the work on its street."""

import numpy as np
import pandas as pd

from arcgis_route.base.arrays import Array
from arcgis_route.demand.work import TIME
from arcgis_route.prepare.workload import Workload


def arrival_offsets(workload: Workload, is_against: Array, row_times: Array) -> Array:
    """For each point, the ticks of travel and of service before it. It means nothing for a point on no street.

    Args:
        workload: The points and their work.
        is_against: For each point, whether its street is served against the direction in which it is drawn.
        row_times: For each point, the ticks that its row of the work takes.
    """
    position = np.nan_to_num(workload.points.position)
    table = pd.DataFrame(
        {
            "row": workload.work.row_of_point,
            "along": np.where(is_against, 1 - position, position),
            "service": workload.demand.amounts[:, TIME],
        }
    )
    services = table.sort_values("along", kind="stable").groupby("row")["service"]
    served_before = services.cumsum().sort_index() - table["service"]
    travel = row_times - services.transform("sum").sort_index()
    return np.rint(served_before + table["along"] * travel).to_numpy(np.int64)

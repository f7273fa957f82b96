"""The tasks of an inspection, each with its period."""

from dataclasses import replace

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.calendar import Calendar
from arcgis_route.network.moves import TICKS_PER_S
from arcgis_route.prepare.blocks import Joining
from arcgis_route.prepare.periods import penalties_h, periods
from arcgis_route.prepare.tasks import Tasks, make_tasks
from arcgis_route.prepare.workload import Workload
from arcgis_route.request.inspect import InspectRequest


def periodic_tasks(workload: Workload, request: InspectRequest, owners: Array | None, joining: Joining) -> Tasks:
    """As `make_tasks`, but no task joins segments with different periods either, and the problem has a calendar."""
    segments = workload.work.segment
    every = periods(workload.network, request)[segments].clip(max=request.horizon)
    hours = penalties_h(workload.network, request)[segments]
    labels = every if owners is None else owners * (request.horizon + 1) + every
    tasks = make_tasks(workload, labels, joining)
    calendar = Calendar(
        horizon=request.horizon,
        working=np.array(request.working, np.int64),
        crews=request.crews,
        every=every[[rows[0] for rows in tasks.rows]],
        penalties=np.rint([hours[rows].sum() * 3600 * TICKS_PER_S for rows in tasks.rows]).astype(np.int64),
    )
    return replace(tasks, problem=replace(tasks.problem, calendar=calendar))

"""Trips as arrays of running sums, from which the cost, time and load of any stretch follow by subtraction.

The sums hold only until a trip changes, so whoever needs them starts with `add_up`.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.state import DEPOT, Instance, State

# The directions in which a stretch can be served.
ALONG = wide(0)  # as it is
AGAINST = wide(1)  # backwards, with each task in its opposite mode

# Mark k of a trip describes the stop at position k, and one more mark follows the last. Pairs are [ALONG, AGAINST].
MARK = np.dtype(
    [
        ("task", "u4"),
        ("mode", "u4"),
        ("cost_before", "i4", 2),  # of stops 0 to k - 1 and the legs that lead to them
        ("time_before", "i4", 2),
        ("cost_upto", "i4", 2),  # the same, and the leg between stops k - 1 and k
        ("time_upto", "i4", 2),
        ("load_before", "i8"),
    ],
    align=True,
)
# The stored form of `slices.Slice`.
SLICE = np.dtype(
    [
        ("trip", "i4"),
        ("start", "i4"),
        ("end", "i4"),
        ("direction", "i4"),
    ],
    align=True,
)
_MOST_SLICES = 5


class RunningSums(NamedTuple):
    """The sums of all trips, and room for one proposed move."""

    marks: Array  # of MARK: [trip, position]
    costs: Array  # of each trip, with its first and last legs
    times: Array
    position: Array  # of each task in its trip
    slices: Array  # of SLICE: [side, i], what each of the move's one or two trips is to be made of
    modes: Array  # one side's slices, written out

    @classmethod
    def empty(cls, task_count: int, trip_count: int) -> "RunningSums":
        return cls(
            marks=np.zeros((trip_count, task_count + 1), MARK),
            costs=np.zeros(trip_count, np.int64),
            times=np.zeros(trip_count, np.int64),
            position=np.zeros(task_count, np.int32),
            slices=np.zeros((2, _MOST_SLICES), SLICE),
            modes=np.zeros(task_count, np.uint32),
        )


@inner
def add_up(instance: Instance, state: State, sums: RunningSums, trip: int) -> None:
    """Work out the running sums of one trip."""
    depot = state.stops[len(instance.tasks) + trip]
    stop = depot
    mark = sums.marks[trip, 0]
    cost = wide(depot["leg"])
    along_exit = wide(depot["exit"])  # of the stop before
    against_entry = wide(DEPOT)  # likewise
    for position in range(state.trips[trip]["size"]):
        task = stop["next"]
        stop = state.stops[task]
        following = sums.marks[trip, position + 1]
        mark["task"] = task
        mark["mode"] = stop["mode"]
        sums.position[task] = position

        along = instance.modes[stop["mode"]]
        against = instance.modes[along["other"]]
        for direction in range(2):
            if direction == ALONG:  # the leg comes from the stop before
                mode = along
                row = along_exit
                column = wide(along["entry"])
            else:  # the leg goes to it
                mode = against
                row = wide(against["exit"])
                column = against_entry
            mark["cost_upto"][direction] = mark["cost_before"][direction] + instance.cost[row, column]
            mark["time_upto"][direction] = mark["time_before"][direction] + instance.time[row, column]
            following["cost_before"][direction] = mark["cost_upto"][direction] + mode["cost"]
            following["time_before"][direction] = mark["time_upto"][direction] + mode["time"]
        following["load_before"] = mark["load_before"] + instance.tasks[task]["load"]
        cost += along["cost"] + stop["leg"]

        mark = following
        along_exit = wide(along["exit"])
        against_entry = wide(against["entry"])
    sums.costs[trip] = cost
    sums.times[trip] = mark["time_before"][ALONG] + instance.time[along_exit, depot["entry"]]

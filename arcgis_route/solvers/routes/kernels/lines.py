"""Routes as arrays of running sums, from which any joining of slices is priced in a few look-ups.

The sums hold only until the next ruin, so each phase that needs them starts with `survey`.
"""

from typing import Any, NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.charges import misfit, sprawl
from arcgis_route.solvers.routes.kernels.edits import change_route, edit_stop
from arcgis_route.solvers.routes.kernels.state import DEPOT, NOW, Instance, State

ALONG, AGAINST = 0, 1

# Mark k of a route describes its stop k; one more mark follows the last. Pairs are [ALONG, AGAINST]:
# the route as it is, and backwards with every stop served its other way.
MARK = np.dtype(
    [
        *(("task", "u4"), ("mode", "u4")),
        *(("cost_before", "i4", 2), ("time_before", "i4", 2)),  # of stops 0 to k - 1 and the legs between them
        *(("cost_upto", "i4", 2), ("time_upto", "i4", 2)),  # the same, and the leg to stop k
        ("load_before", "i8"),
    ],
    align=True,
)
SLICE = np.dtype([("route", "i4"), ("start", "i4"), ("end", "i4"), ("direction", "i4")], align=True)
MOST_SLICES = 5


class Lines(NamedTuple):
    marks: Array  # [route, position]
    costs: Array  # of each route, with its legs from and to the depot
    times: Array
    position: Array  # of each task
    slices: Array  # [0 or 1, i]: what each of two routes is to be made of
    modes: Array  # [0 or 1, position]: the same, written out

    @classmethod
    def empty(cls, tasks: int, routes: int) -> "Lines":
        marks, slices = np.zeros((routes, tasks + 1), MARK), np.zeros((2, MOST_SLICES), SLICE)
        costs, times = np.zeros((2, routes), np.int64)
        return cls(marks, costs, times, np.zeros(tasks, np.int32), slices, np.zeros((2, tasks), np.uint32))


@inner
def survey(instance: Instance, state: State, lines: Lines, route: int) -> None:
    depot = len(instance.tasks) + route
    stop, mark = state.stops[depot], lines.marks[route, 0]
    total, along_exit, against_entry = wide(stop["leg"]), wide(stop["exit"]), wide(DEPOT)
    for position in range(state.routes[route]["size"]):
        task = stop["next"]
        stop, following = state.stops[task], lines.marks[route, position + 1]
        mark["task"], mark["mode"], lines.position[task] = task, stop["mode"], position
        along = instance.modes[stop["mode"]]
        against = instance.modes[along["other"]]
        for direction in range(2):
            mode = against if direction else along
            row, column = (wide(mode["exit"]), against_entry) if direction else (along_exit, wide(mode["entry"]))
            mark["cost_upto"][direction] = mark["cost_before"][direction] + instance.cost[row, column]
            mark["time_upto"][direction] = mark["time_before"][direction] + instance.time[row, column]
            following["cost_before"][direction] = mark["cost_upto"][direction] + mode["cost"]
            following["time_before"][direction] = mark["time_upto"][direction] + mode["time"]
        following["load_before"] = mark["load_before"] + instance.tasks[task]["load"]
        total += along["cost"] + stop["leg"]
        mark, along_exit, against_entry = following, wide(along["exit"]), wide(against["entry"])
    lines.costs[route] = total
    lines.times[route] = mark["time_before"][ALONG] + instance.time[along_exit, state.stops[depot]["entry"]]


@inner
def set_slice(lines: Lines, side: int, index: int, route: int, start: int, end: int, direction: int) -> None:
    part = lines.slices[side, index]
    part["route"], part["start"], part["end"], part["direction"] = route, start, end, direction


@inner
def _end_modes(instance: Instance, lines: Lines, part: Any) -> tuple[Any, Any]:
    """The ways by which a slice is entered and left."""
    first = instance.modes[lines.marks[part["route"], part["start"]]["mode"]]
    last = instance.modes[lines.marks[part["route"], part["end"] - 1]["mode"]]
    if part["direction"] == AGAINST:
        return instance.modes[last["other"]], instance.modes[first["other"]]
    return first, last


@inner
def measure(instance: Instance, lines: Lines, depot: Any, side: int, count: int) -> tuple[int, int, int, int]:
    """The cost, time, load and size of the route made of the first `count` slices of a side."""
    cost, time, load, size, at = wide(0), wide(0), wide(0), wide(0), depot["exit"]
    for index in range(count):
        part = lines.slices[side, index]
        if part["start"] < part["end"]:
            start, end = lines.marks[part["route"], part["start"]], lines.marks[part["route"], part["end"]]
            first, last = _end_modes(instance, lines, part)
            direction = np.uint32(part["direction"])
            cost += instance.cost[at, first["entry"]] + end["cost_before"][direction] - start["cost_upto"][direction]
            time += instance.time[at, first["entry"]] + end["time_before"][direction] - start["time_upto"][direction]
            load += end["load_before"] - start["load_before"]
            size, at = size + part["end"] - part["start"], last["exit"]
    return cost + instance.cost[at, depot["entry"]], time + instance.time[at, depot["entry"]], load, size


@inner
def added_sprawl(instance: Instance, state: State, lines: Lines, part: Any, route: int) -> int:
    """What it adds to move a slice into another route."""
    added = wide(0)
    for position in range(part["start"], part["end"]):
        task = instance.tasks[lines.marks[part["route"], position]["task"]]
        added += sprawl(task, state.routes[route]) - sprawl(task, state.routes[part["route"]])
    return added


@inner
def write_out(instance: Instance, lines: Lines, side: int, count: int) -> int:
    """Turn a side's slices into `lines.ways`, and return how many there are."""
    size = 0
    for index in range(count):
        part = lines.slices[side, index]
        for step in range(part["end"] - part["start"]):
            if part["direction"] == AGAINST:
                mode = instance.modes[lines.marks[part["route"], part["end"] - 1 - step]["mode"]]["other"]
            else:
                mode = lines.marks[part["route"], part["start"] + step]["mode"]
            lines.modes[side, size] = mode
            size += 1
    return size


@inner
def relink(instance: Instance, state: State, lines: Lines, route: int, side: int, size: int) -> None:
    """Make a route of the ways written out for a side. Tasks that it loses must go to another."""
    previous = len(instance.tasks) + route
    depot = before = edit_stop(state, previous)
    cost, time, load = wide(0), wide(0), wide(0)
    for position in range(size):
        mode = instance.modes[lines.modes[side, position]]
        stop = edit_stop(state, wide(mode["task"]))
        stop["mode"], stop["entry"], stop["exit"] = lines.modes[side, position], mode["entry"], mode["exit"]
        task = instance.tasks[mode["task"]]
        if stop["route"] != route:
            state.totals[NOW]["sprawl"] += misfit(instance, state, task, state.routes[route])
            state.totals[NOW]["sprawl"] -= misfit(instance, state, task, state.routes[stop["route"]])
        stop["previous"], stop["route"] = previous, route
        before["next"], before["leg"] = mode["task"], instance.cost[before["exit"], mode["entry"]]
        cost += before["leg"] + mode["cost"]
        time += instance.time[before["exit"], mode["entry"]] + mode["time"]
        load += task["load"]
        before, previous = stop, wide(mode["task"])
    before["next"], before["leg"] = len(instance.tasks) + route, instance.cost[before["exit"], depot["entry"]]
    depot["previous"] = previous
    old = state.routes[route]
    cost += before["leg"] - lines.costs[route]
    time += instance.time[before["exit"], depot["entry"]] - lines.times[route]
    change_route(state, route, cost, time, load - old["load"], size - old["size"])

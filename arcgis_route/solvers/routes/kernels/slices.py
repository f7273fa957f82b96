"""A new trip as a few slices of the present ones: priced in a few look-ups, and built only if it is accepted.

A move changes one trip or two. Each is a *side* of the move, and has a row of `RunningSums.slices`.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.edits import add_to_trip, edit_stop
from arcgis_route.solvers.routes.kernels.running_sums import AGAINST, RunningSums
from arcgis_route.solvers.routes.kernels.sprawl import sprawl
from arcgis_route.solvers.routes.kernels.state import NOW, Instance, State


class Slice(NamedTuple):
    """The stops of a trip at positions `start` to `end` - 1. It may be empty."""

    trip: int
    start: int
    end: int
    direction: int  # ALONG or AGAINST


class TripFigures(NamedTuple):
    cost: int
    time: int
    load: int
    size: int


@inner
def set_slice(slices: Array, side: int, index: int, part: Slice) -> None:
    stored = slices[side, index]
    stored["trip"] = part.trip
    stored["start"] = part.start
    stored["end"] = part.end
    stored["direction"] = part.direction


@inner
def measure(instance: Instance, sums: RunningSums, depot: Record, side: int, slice_count: int) -> TripFigures:
    """The figures of the trip that a side's slices would make, from this depot stop and back to it."""
    cost = wide(0)
    time = wide(0)
    load = wide(0)
    size = wide(0)
    at = depot["exit"]
    for index in range(slice_count):
        part = sums.slices[side, index]
        if part["start"] >= part["end"]:
            continue
        start = sums.marks[part["trip"], part["start"]]
        end = sums.marks[part["trip"], part["end"]]
        first = instance.modes[start["mode"]]
        last = instance.modes[sums.marks[part["trip"], part["end"] - 1]["mode"]]
        direction = np.uint32(part["direction"])
        if direction == AGAINST:
            first, last = instance.modes[last["other"]], instance.modes[first["other"]]
        cost += instance.cost[at, first["entry"]] + end["cost_before"][direction] - start["cost_upto"][direction]
        time += instance.time[at, first["entry"]] + end["time_before"][direction] - start["time_upto"][direction]
        load += end["load_before"] - start["load_before"]
        size += part["end"] - part["start"]
        at = last["exit"]
    cost += instance.cost[at, depot["entry"]]
    time += instance.time[at, depot["entry"]]
    return TripFigures(cost, time, load, size)


@inner
def added_site_charge(site_charges: Array, trips: Array, marks: Array, part: Record, new_trip: int) -> int:
    """What it adds to the site charges of a slice's tasks to move them into another trip."""
    added = wide(0)
    old_slot = trips[part["trip"]]["slot"]
    new_slot = trips[new_trip]["slot"]
    for position in range(part["start"], part["end"]):
        task = marks[part["trip"], position]["task"]
        added += site_charges[task, new_slot] - site_charges[task, old_slot]
    return added


@inner
def write_out(modes: Array, sums: RunningSums, side: int, slice_count: int) -> int:
    """Write the modes of a side's slices into `sums.modes`, and return how many there are."""
    size = 0
    for index in range(slice_count):
        part = sums.slices[side, index]
        for step in range(part["end"] - part["start"]):
            if part["direction"] == AGAINST:
                mark = sums.marks[part["trip"], part["end"] - 1 - step]
                sums.modes[size] = modes[mark["mode"]]["other"]
            else:
                mark = sums.marks[part["trip"], part["start"] + step]
                sums.modes[size] = mark["mode"]
            size += 1
    return size


@inner
def relink(instance: Instance, state: State, sums: RunningSums, trip: int, size: int) -> None:
    """Make the trip serve the first `size` of `sums.modes`. The tasks that it loses must go to another."""
    totals = state.totals[NOW]
    depot_index = len(instance.tasks) + trip
    depot = edit_stop(state, depot_index)
    previous = depot_index
    before = depot
    cost = wide(0)
    time = wide(0)
    load = wide(0)
    for position in range(size):
        mode = instance.modes[sums.modes[position]]
        task = instance.tasks[mode["task"]]
        stop = edit_stop(state, wide(mode["task"]))
        if stop["trip"] != trip:
            totals["sprawl"] += sprawl(instance, state, wide(mode["task"]), state.trips[trip])
            totals["sprawl"] -= sprawl(instance, state, wide(mode["task"]), state.trips[stop["trip"]])
        stop["trip"] = trip
        stop["mode"] = sums.modes[position]
        stop["entry"] = mode["entry"]
        stop["exit"] = mode["exit"]
        stop["previous"] = previous
        before["next"] = mode["task"]
        before["leg"] = instance.cost[before["exit"], mode["entry"]]
        cost += before["leg"] + mode["cost"]
        time += instance.time[before["exit"], mode["entry"]] + mode["time"]
        load += task["load"]
        previous = wide(mode["task"])
        before = stop

    depot["previous"] = previous
    before["next"] = depot_index
    before["leg"] = instance.cost[before["exit"], depot["entry"]]
    cost += before["leg"]
    time += instance.time[before["exit"], depot["entry"]]

    old = state.trips[trip]
    add_to_trip(state, trip, cost - sums.costs[trip], time - sums.times[trip], load - old["load"], size - old["size"])

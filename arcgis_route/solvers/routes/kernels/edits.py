"""The edits that keep a state consistent. Each first saves what it changes, so `undo` is a copy back."""

from arcgis_route.base.arrays import Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.charges import plain_cost, price, strain
from arcgis_route.solvers.routes.kernels.sprawl import sprawl
from arcgis_route.solvers.routes.kernels.state import BEFORE, NOW, UNPLACED, Instance, State

_LATENESS_WEIGHT = 0.001  # late work can be left out, so the best state is one that keeps the other limits


@inner
def edit_stop(state: State, index: int) -> Record:
    """The stop, saved in the undo log so that it may be changed."""
    control = state.control[0]
    stop = state.stops[index]
    if not stop["is_saved"]:
        state.old_stops[control["saved_stop_count"]] = stop
        state.saved_stops[control["saved_stop_count"]] = index
        control["saved_stop_count"] += 1
        stop["is_saved"] = True
    return stop


@inner
def edit_trip(state: State, index: int) -> Record:
    """The trip, saved in the undo log so that it may be changed."""
    control = state.control[0]
    trip = state.trips[index]
    if not trip["is_saved"]:
        state.old_trips[control["saved_trip_count"]] = trip
        state.saved_trips[control["saved_trip_count"]] = index
        control["saved_trip_count"] += 1
        trip["is_saved"] = True
    return trip


@inner
def add_to_trip(state: State, index: int, cost: int, time: int, load: int, size: int) -> None:
    """Add to the sums of a trip and of its route, and keep the totals in step. Amounts may be negative."""
    control = state.control[0]
    totals = state.totals[NOW]
    trip = edit_trip(state, index)
    route = edit_trip(state, wide(trip["route"]))
    vehicle = state.vehicles[route["vehicle"]]

    beyond_capacity = trip["load"] - vehicle["capacity"]
    totals["overload"] += max(beyond_capacity + load, 0) - max(beyond_capacity, 0)
    trip["load"] += load
    trip["size"] += size

    old_time = route["time"]
    new_time = old_time + time
    totals["overtime"] += max(new_time - control["shift"], 0) - max(old_time - control["shift"], 0)
    totals["shortfall"] += max(control["floor"] - new_time, 0) - max(control["floor"] - old_time, 0)
    totals["strain"] += strain(control, new_time) - strain(control, old_time)
    route["time"] = new_time

    task_count = route["task_count"] + size
    totals["routes"] += min(task_count, 1) - min(route["task_count"], 1)
    route["task_count"] = task_count

    route["cost"] += cost
    new_price = price(vehicle, route["cost"], new_time, task_count)
    totals["price"] += new_price - route["price"]
    route["price"] = new_price


@inner
def detour_time(instance: Instance, before: Record, mode: Record, after: Record) -> int:
    """The time that it adds to serve a mode between two stops."""
    there = instance.time[before["exit"], mode["entry"]]
    onward = instance.time[mode["exit"], after["entry"]]
    direct = instance.time[before["exit"], after["entry"]]
    return there + mode["time"] + onward - direct


@inner
def insert(instance: Instance, state: State, task: int, mode_index: int, previous: int) -> None:
    """Serve an unplaced task in the given mode, straight after the stop `previous`."""
    mode = instance.modes[mode_index]
    before = edit_stop(state, previous)
    stop = edit_stop(state, task)
    after = edit_stop(state, wide(before["next"]))
    trip = wide(before["trip"])
    there = instance.cost[before["exit"], mode["entry"]]
    onward = instance.cost[mode["exit"], after["entry"]]
    cost = there + mode["cost"] + onward - before["leg"]
    time = detour_time(instance, before, mode, after)

    stop["trip"] = trip
    stop["mode"] = mode_index
    stop["entry"] = mode["entry"]
    stop["exit"] = mode["exit"]
    stop["previous"] = previous
    stop["next"] = before["next"]
    stop["leg"] = onward
    before["next"] = task
    before["leg"] = there
    after["previous"] = task

    state.totals[NOW]["sprawl"] += sprawl(instance, state, task, state.trips[trip])
    add_to_trip(state, trip, cost, time, instance.tasks[task]["load"], wide(1))


@inner
def remove(instance: Instance, state: State, task: int) -> None:
    """Take a task out of its trip."""
    stop = edit_stop(state, task)
    before = edit_stop(state, wide(stop["previous"]))
    after = edit_stop(state, wide(stop["next"]))
    mode = instance.modes[stop["mode"]]
    trip = wide(stop["trip"])
    direct = instance.cost[before["exit"], after["entry"]]
    cost = before["leg"] + mode["cost"] + stop["leg"] - direct
    time = detour_time(instance, before, mode, after)

    before["next"] = stop["next"]
    before["leg"] = direct
    after["previous"] = stop["previous"]
    stop["trip"] = UNPLACED

    state.totals[NOW]["sprawl"] -= sprawl(instance, state, task, state.trips[trip])
    add_to_trip(state, trip, -cost, -time, -instance.tasks[task]["load"], wide(-1))


@inner
def undo(state: State) -> None:
    """Go back to the state of the last commit."""
    control = state.control[0]
    for i in range(control["saved_stop_count"]):
        state.stops[state.saved_stops[i]] = state.old_stops[i]
    for i in range(control["saved_trip_count"]):
        state.trips[state.saved_trips[i]] = state.old_trips[i]
    control["saved_stop_count"] = 0
    control["saved_trip_count"] = 0
    state.totals[NOW] = state.totals[BEFORE]


@inner
def commit(state: State) -> None:
    """Keep the edits, and the state itself if it is the best so far: least excess, then least cost."""
    control = state.control[0]
    totals = state.totals[NOW]
    for i in range(control["saved_stop_count"]):
        index = state.saved_stops[i]
        state.stops[index]["is_saved"] = False
        if not state.best[index]["is_stale"]:
            state.best[index]["is_stale"] = True
            state.stale_stops[control["stale_stop_count"]] = index
            control["stale_stop_count"] += 1
    for i in range(control["saved_trip_count"]):
        state.trips[state.saved_trips[i]]["is_saved"] = False
    control["saved_stop_count"] = 0
    control["saved_trip_count"] = 0
    state.totals[BEFORE] = totals

    excess = totals["overload"] / control["capacity"] + totals["overtime"] / control["shift"]
    if totals["lateness"] or totals["overflow"] or totals["barred"]:
        excess += totals["barred"] + totals["overflow"] / control["further_capacity"]
        excess += _LATENESS_WEIGHT * totals["lateness"] / control["horizon"]
    cost = plain_cost(totals)
    wins_a_tie = cost < control["best_cost"] or control["keep_latest"] != 0
    if excess < control["best_excess"] or (excess == control["best_excess"] and wins_a_tie):
        control["best_excess"] = excess
        control["best_cost"] = cost
        for i in range(control["stale_stop_count"]):
            index = state.stale_stops[i]
            state.best[index] = state.stops[index]  # which also clears `is_stale`
        control["stale_stop_count"] = 0

"""The arrays that the kernels work on, and the edits that keep them consistent.

Stops 0 to n - 1 are the tasks. Stop n + r is route r's depot, which closes its ring of stops.
Every edit first saves what it changes, so `undo` is a copy back.
"""

from typing import Any, NamedTuple

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.model.compiled import inner, wide

UNPLACED = -1
DEPOT = 0  # its row and its column in the matrices

# Below 1, so that a short route gains by taking on work but never by a detour.
SHORTFALL_WEIGHT = 0.5

# Indices are unsigned, which spares numba its test for negative ones.
# `entry` is a column of the matrices and `exit` a row.
# `other` is the task's opposite way, or this one again if it has none.
PIECE_WAY = np.dtype(
    [("entry", "u4"), ("exit", "u4"), ("cost", "i4"), ("time", "i4"), ("task", "u4"), ("other", "u4")], align=True
)
_SITE = ("x", "f4"), ("y", "f4"), ("pull", "f4")
TASK = np.dtype([("load", "i8"), ("first_way", "u4"), ("end_way", "u4"), ("remoteness", "i8"), *_SITE], align=True)
STOP = np.dtype(
    [
        *(("previous", "u4"), ("next", "u4"), ("route", "i4")),
        *(("way", "u4"), ("entry", "u4"), ("exit", "u4")),
        ("leg", "i4"),  # the cost of going on to the next stop
        ("saved", "u4"),  # whether the undo log has it
    ],
    align=True,
)
ROUTE = np.dtype([("time", "i8"), ("load", "i8"), ("size", "i4"), ("saved", "u4"), *_SITE[:2]], align=True)
TOTALS = np.dtype(
    [
        ("cost", "i8"),
        ("overload", "i8"),
        ("overtime", "i8"),
        ("shortfall", "i8"),
        ("routes", "i8"),
        ("sprawl", "i8"),
        ("strain", "i8"),
    ],
    align=True,
)
CONTROL = np.dtype(
    [
        *(("capacity", "i8"), ("shift", "i8"), ("floor", "i8"), ("route_cost", "i8")),
        ("strain_weight", "f8"),
        *(("load_weight", "f8"), ("time_weight", "f8"), ("temperature", "f8"), ("blink_rate", "f8")),
        *(("random", "u8"), ("spare_route", "i8")),
        *(("saved_stops", "i8"), ("saved_routes", "i8"), ("changed_stops", "i8")),
        *(("within_capacity", "i8"), ("within_shift", "i8")),  # iterations that ended so
        *(("best_excess", "f8"), ("best_cost", "f8")),
        ("keep_latest", "i8"),  # of two states within the limits the later counts as the better
    ],
    align=True,
)
NOW, BEFORE = 0, 1


class Instance(NamedTuple):
    cost: Array
    time: Array
    ways: Array
    tasks: Array
    neighbours: Array  # each task's nearest tasks, nearest first


class State(NamedTuple):
    control: Array  # one record
    totals: Array  # NOW, and BEFORE this iteration
    stops: Array
    routes: Array
    old_stops: Array
    old_routes: Array
    saved_stops: Array
    saved_routes: Array
    best: Array  # the stops of the best state; `saved` marks those that `changed_stops` lists
    changed_stops: Array
    removed: Array
    keys: Array  # by which `removed` is sorted

    @classmethod
    def empty(cls, tasks: int, routes: int) -> "State":
        count = tasks + routes
        stops = np.zeros(count, STOP)
        stops["previous"] = stops["next"] = np.arange(count)
        stops["route"] = np.concatenate([np.full(tasks, UNPLACED), np.arange(routes)])
        return cls(
            control=np.zeros(1, CONTROL),
            totals=np.zeros(2, TOTALS),
            stops=stops,
            routes=np.zeros(routes, ROUTE),
            old_stops=np.zeros(count, STOP),
            old_routes=np.zeros(routes, ROUTE),
            saved_stops=np.zeros(count, np.uint32),
            saved_routes=np.zeros(routes, np.uint32),
            best=stops.copy(),
            changed_stops=np.zeros(count, np.uint32),
            removed=np.zeros(tasks, np.uint32),
            keys=np.zeros(tasks),
        )


@inner
def random_share(control: Any) -> float:
    """Uniform in [0, 1), from Knuth's 64-bit linear congruential generator."""
    control["random"] = control["random"] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return wide(control["random"] >> np.uint64(11)) * 2.0**-53


@inner
def random_below(control: Any, count: int) -> int:
    return wide(random_share(control) * count)


@inner
def penalised_cost(control: Any, totals: Any) -> float:
    breaches = control["load_weight"] * totals["overload"] + control["time_weight"] * totals["overtime"]
    return plain_cost(control, totals) + breaches + control["strain_weight"] * totals["strain"]


@inner
def strain(control: Any, time: int) -> int:
    """It grows faster the longer a route is, so work flows from long routes to far-off short ones."""
    return max(time - control["floor"], 0) ** 2 if control["strain_weight"] else wide(0)


@inner
def plain_cost(control: Any, totals: Any) -> float:
    charges = control["route_cost"] * totals["routes"] + SHORTFALL_WEIGHT * totals["shortfall"]
    return totals["cost"] + totals["sprawl"] + charges


@inner
def sprawl(task: Any, route: Any) -> int:
    """What a task adds by lying away from a route's centre, which stays put while the kernels run."""
    if not task["pull"]:
        return wide(0)
    east, north = task["x"] - route["x"], task["y"] - route["y"]
    return wide(task["pull"] * (east * east + north * north))


@inner
def edit_stop(state: State, index: int) -> Any:
    stop, control = state.stops[index], state.control[0]
    if not stop["saved"]:
        state.old_stops[control["saved_stops"]] = stop
        state.saved_stops[control["saved_stops"]] = index
        control["saved_stops"] += 1
        stop["saved"] = 1
    return stop


@inner
def change_route(state: State, index: int, time: int, load: int, size: int) -> None:
    """Add to a route's sums, and keep the totals in step."""
    route, control, totals = state.routes[index], state.control[0], state.totals[NOW]
    if not route["saved"]:
        state.old_routes[control["saved_routes"]] = route
        state.saved_routes[control["saved_routes"]] = index
        control["saved_routes"] += 1
        route["saved"] = 1
    old_time, old_load = route["time"], route["load"]
    totals["overload"] += max(old_load + load - control["capacity"], 0) - max(old_load - control["capacity"], 0)
    totals["overtime"] += max(old_time + time - control["shift"], 0) - max(old_time - control["shift"], 0)
    totals["shortfall"] += max(control["floor"] - old_time - time, 0) - max(control["floor"] - old_time, 0)
    totals["strain"] += strain(control, old_time + time) - strain(control, old_time)
    totals["routes"] += wide(route["size"] + size > 0) - wide(route["size"] > 0)
    route["time"], route["load"], route["size"] = old_time + time, old_load + load, route["size"] + size


@inner
def detour_time(instance: Instance, before: Any, way: Any, after: Any) -> int:
    time = instance.time
    through = time[before["exit"], way["entry"]] + way["time"] + time[way["exit"], after["entry"]]
    return through - time[before["exit"], after["entry"]]


@inner
def insert(instance: Instance, state: State, task: int, way_index: int, previous: int) -> None:
    way, before = instance.ways[way_index], edit_stop(state, previous)
    stop, after = edit_stop(state, task), edit_stop(state, wide(before["next"]))
    stop["previous"], stop["next"], stop["route"] = previous, before["next"], before["route"]
    stop["way"], stop["entry"], stop["exit"] = way_index, way["entry"], way["exit"]
    stop["leg"] = instance.cost[way["exit"], after["entry"]]
    leg = instance.cost[before["exit"], way["entry"]]
    state.totals[NOW]["cost"] += leg + way["cost"] + stop["leg"] - before["leg"]
    before["leg"], before["next"], after["previous"] = leg, task, task
    state.totals[NOW]["sprawl"] += sprawl(instance.tasks[task], state.routes[stop["route"]])
    time = detour_time(instance, before, way, after)
    change_route(state, wide(stop["route"]), time, instance.tasks[task]["load"], wide(1))


@inner
def remove(instance: Instance, state: State, task: int) -> None:
    stop = edit_stop(state, task)
    before, after = edit_stop(state, wide(stop["previous"])), edit_stop(state, wide(stop["next"]))
    way, leg = instance.ways[stop["way"]], instance.cost[before["exit"], after["entry"]]
    state.totals[NOW]["cost"] += leg - before["leg"] - way["cost"] - stop["leg"]
    before["leg"], before["next"], after["previous"] = leg, stop["next"], stop["previous"]
    state.totals[NOW]["sprawl"] -= sprawl(instance.tasks[task], state.routes[stop["route"]])
    time = detour_time(instance, before, way, after)
    change_route(state, wide(stop["route"]), -time, -instance.tasks[task]["load"], wide(-1))
    stop["route"] = UNPLACED


@inner
def undo(state: State) -> None:
    control = state.control[0]
    for i in range(control["saved_stops"]):
        state.stops[state.saved_stops[i]] = state.old_stops[i]
    for i in range(control["saved_routes"]):
        state.routes[state.saved_routes[i]] = state.old_routes[i]
    control["saved_stops"] = control["saved_routes"] = 0
    state.totals[NOW] = state.totals[BEFORE]


@inner
def commit(state: State) -> None:
    """Keep the edits, and the state itself if it is the best so far: least excess, then least cost."""
    control, totals = state.control[0], state.totals[NOW]
    for i in range(control["saved_stops"]):
        index = state.saved_stops[i]
        state.stops[index]["saved"] = 0
        if not state.best[index]["saved"]:
            state.best[index]["saved"] = 1
            state.changed_stops[control["changed_stops"]] = index
            control["changed_stops"] += 1
    for i in range(control["saved_routes"]):
        state.routes[state.saved_routes[i]]["saved"] = 0
    control["saved_stops"] = control["saved_routes"] = 0
    state.totals[BEFORE] = totals

    excess = totals["overload"] / control["capacity"] + totals["overtime"] / control["shift"]
    cost = plain_cost(control, totals)
    is_cheaper = cost < control["best_cost"] or control["keep_latest"]
    if excess < control["best_excess"] or (excess == control["best_excess"] and is_cheaper):
        control["best_excess"], control["best_cost"] = excess, cost
        for i in range(control["changed_stops"]):
            state.best[state.changed_stops[i]] = state.stops[state.changed_stops[i]]
        control["changed_stops"] = 0

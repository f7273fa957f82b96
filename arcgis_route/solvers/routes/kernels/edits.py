"""The edits that keep a state consistent. Each first saves what it changes, so `undo` is a copy back."""

from typing import Any

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.routes.kernels.charges import misfit, plain_cost, price, strain
from arcgis_route.solvers.routes.kernels.state import BEFORE, NOW, UNPLACED, Instance, State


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
def edit_route(state: State, index: int) -> Any:
    route, control = state.routes[index], state.control[0]
    if not route["saved"]:
        state.old_routes[control["saved_routes"]] = route
        state.saved_routes[control["saved_routes"]] = index
        control["saved_routes"] += 1
        route["saved"] = 1
    return route


@inner
def change_route(state: State, index: int, cost: int, time: int, load: int, size: int) -> None:
    """Add to the sums of a route and its day, and keep the totals in step."""
    control, totals, route = state.control[0], state.totals[NOW], edit_route(state, index)
    day = edit_route(state, wide(route["day"]))
    vehicle, old_time = state.vehicles[day["vehicle"]], day["time"]
    over = route["load"] - vehicle["capacity"]
    totals["overload"] += max(over + load, 0) - max(over, 0)
    totals["overtime"] += max(old_time + time - control["shift"], 0) - max(old_time - control["shift"], 0)
    totals["shortfall"] += max(control["floor"] - old_time - time, 0) - max(control["floor"] - old_time, 0)
    totals["strain"] += strain(control, old_time + time) - strain(control, old_time)
    totals["days"] += wide(day["stops"] + size > 0) - wide(day["stops"] > 0)
    route["load"], route["size"] = route["load"] + load, route["size"] + size
    day["cost"], day["time"], day["stops"] = day["cost"] + cost, old_time + time, day["stops"] + size
    new_price = price(vehicle, day["cost"], day["time"], wide(day["stops"]))
    totals["cost"], day["price"] = totals["cost"] + new_price - day["price"], new_price


@inner
def detour_time(instance: Instance, before: Any, mode: Any, after: Any) -> int:
    time = instance.time
    through = time[before["exit"], mode["entry"]] + mode["time"] + time[mode["exit"], after["entry"]]
    return through - time[before["exit"], after["entry"]]


@inner
def insert(instance: Instance, state: State, task: int, mode_index: int, previous: int) -> None:
    mode, before = instance.modes[mode_index], edit_stop(state, previous)
    stop, after = edit_stop(state, task), edit_stop(state, wide(before["next"]))
    stop["previous"], stop["next"], stop["route"] = previous, before["next"], before["route"]
    stop["mode"], stop["entry"], stop["exit"] = mode_index, mode["entry"], mode["exit"]
    stop["leg"] = instance.cost[mode["exit"], after["entry"]]
    leg = instance.cost[before["exit"], mode["entry"]]
    cost = leg + mode["cost"] + stop["leg"] - before["leg"]
    before["leg"], before["next"], after["previous"] = leg, task, task
    state.totals[NOW]["sprawl"] += misfit(instance, state, instance.tasks[task], state.routes[stop["route"]])
    time = detour_time(instance, before, mode, after)
    change_route(state, wide(stop["route"]), cost, time, instance.tasks[task]["load"], wide(1))


@inner
def remove(instance: Instance, state: State, task: int) -> None:
    stop = edit_stop(state, task)
    before, after = edit_stop(state, wide(stop["previous"])), edit_stop(state, wide(stop["next"]))
    mode, leg = instance.modes[stop["mode"]], instance.cost[before["exit"], after["entry"]]
    cost = leg - before["leg"] - mode["cost"] - stop["leg"]
    before["leg"], before["next"], after["previous"] = leg, stop["next"], stop["previous"]
    state.totals[NOW]["sprawl"] -= misfit(instance, state, instance.tasks[task], state.routes[stop["route"]])
    time = detour_time(instance, before, mode, after)
    change_route(state, wide(stop["route"]), cost, -time, -instance.tasks[task]["load"], wide(-1))
    stop["route"], stop["next"] = UNPLACED, state.routes[stop["route"]]["day"]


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
    cost = plain_cost(totals)
    is_cheaper = cost < control["best_cost"] or control["keep_latest"]
    if excess < control["best_excess"] or (excess == control["best_excess"] and is_cheaper):
        control["best_excess"], control["best_cost"] = excess, cost
        for i in range(control["changed_stops"]):
            state.best[state.changed_stops[i]] = state.stops[state.changed_stops[i]]
        control["changed_stops"] = 0

"""Greedy insertion with blinks."""

import numpy as np

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.charges import SHORTFALL_WEIGHT, misfit, penalised_cost, time_charges
from arcgis_route.solvers.routes.kernels.edits import detour_time, insert
from arcgis_route.solvers.routes.kernels.state import NOW, UNPLACED, Instance, State
from arcgis_route.solvers.routes.kernels.vehicles import spare_day

_NEAREST = 14
_ROUTE_ENDS = 4  # at least 1, or a task whose neighbours are all removed has no place to try
_RUINED_ROUTE_ENDS = 3
_BLINK_RATE = 0.03
# Now and then many places are skipped, to reach routes that need several tasks off their best place.
_WILD_BLINK_RATE, _WILD_SHARE = 0.4, 0.03
_STAY_RATE = 0.5

Choice = tuple[float, int, int]  # the added cost, the way, and the stop to follow


@inner
def reinsert(instance: Instance, state: State, count: int, ceiling: float) -> bool:
    """Place the first `count` removed tasks. Give up once the cost passes the ceiling."""
    control = state.control[0]
    control["blink_rate"] = _WILD_BLINK_RATE if random_share(control) < _WILD_SHARE else _BLINK_RATE
    # Most moves between territories would cut one apart, and take every other gain of the ruin with them.
    stays = control["most_strays"] != UNPLACED and random_share(control) < _STAY_RATE
    for i in range(count):
        task = wide(state.removed[i])
        control["only_day"] = wide(state.stops[task]["next"]) if stays else UNPLACED
        _, mode, previous = cheapest_insertion(instance, state, task)
        insert(instance, state, task, mode, previous)
        if penalised_cost(control, state.totals[NOW]) > ceiling:
            return False
    return True


@inner
def order_removed(instance: Instance, state: State, count: int) -> None:
    """Sort at random, heaviest first, farthest first or nearest first, in SISR's odds of 4:4:2:1."""
    control, removed, keys = state.control[0], state.removed, state.keys
    rule = random_below(control, 11)
    for i in range(count):
        index, key = removed[i], random_share(control)
        task = instance.tasks[index]
        if rule >= 4:
            key += -task["load"] if rule < 8 else -task["remoteness"] if rule < 10 else task["remoteness"]
        at = i
        while at and keys[at - 1] > key:
            removed[at], keys[at] = removed[at - 1], keys[at - 1]
            at -= 1
        removed[at], keys[at] = index, key


@inner
def cheapest_insertion(instance: Instance, state: State, task: int) -> Choice:
    """Try beside the nearest placed tasks, at the ends of a few routes, in an empty day, and in a day's last trip."""
    control, stops = state.control[0], state.stops
    task_count, route_count = len(instance.tasks), len(state.routes)
    best: Choice = (np.inf, wide(0), wide(0))
    wanted = wide(_NEAREST)
    for neighbour in instance.neighbours[task]:
        if stops[neighbour]["route"] != UNPLACED:
            best = _try_beside(instance, state, task, wide(neighbour), best)
            wanted -= 1
            if not wanted:
                break
    route, days = random_below(control, route_count), state.totals[NOW]["days"]
    ends, ruined = min(_ROUTE_ENDS, days), min(_RUINED_ROUTE_ENDS, control["saved_routes"])
    for i in range(ends + ruined + 2):
        if i < ends:
            route = route + 1 if route + 1 < route_count else 0
            while not state.routes[route]["size"]:
                route = route + 1 if route + 1 < route_count else 0
        elif i < ends + ruined:
            route = wide(state.saved_routes[i - ends])
            if not state.routes[state.routes[route]["day"]]["stops"]:
                continue
        elif i == ends + ruined:
            if days == control["days"]:
                continue
            route = spare_day(state)
        elif best[0] == np.inf:
            route = control["only_day"]
        else:
            if route_count == control["days"]:
                continue
            route = wide(state.routes[stops[best[2]]["route"]]["day"])
            route += state.routes[route]["trips"] - 1
        best = _try_beside(instance, state, task, task_count + route, best)
    return best


@inner
def _try_beside(instance: Instance, state: State, task: int, stop: int, best: Choice) -> Choice:
    """The better of `best` and the places just before and just after the stop."""
    control, stops, work = state.control[0], state.stops, instance.tasks[task]
    route = state.routes[stops[stop]["route"]]
    if control["only_day"] != UNPLACED and control["only_day"] != route["day"]:
        return best
    day = state.routes[route["day"]]
    vehicle = state.vehicles[day["vehicle"]]
    overload = min(work["load"], max(route["load"] + work["load"] - vehicle["capacity"], 0))
    fixed = control["load_weight"] * overload + misfit(instance, state, work, route)
    if not day["stops"] and route["day"] != control["paid_day"]:
        fixed += vehicle["fixed"]
    least = fixed - SHORTFALL_WEIGHT * max(control["floor"] - day["time"], 0)
    if least >= best[0]:
        return best
    # Time seldom exceeds cost, so with a rebate on time this still bounds a detour's price from below.
    least_weight = vehicle["cost_weight"] + min(vehicle["time_weight"], 0)
    for previous in (np.uint32(stop), stops[stop]["previous"]):
        before = stops[previous]
        after = stops[before["next"]]
        for mode_index in range(work["first_mode"], work["end_mode"]):
            mode = instance.modes[mode_index]
            detour = instance.cost[before["exit"], mode["entry"]] + instance.cost[mode["exit"], after["entry"]]
            detour += mode["cost"] - before["leg"]
            if least + least_weight * detour < best[0]:
                time = detour_time(instance, before, mode, after)
                added = fixed + vehicle["cost_weight"] * detour + vehicle["time_weight"] * time
                added += time_charges(control, day["time"] + time) - time_charges(control, day["time"])
                if added < best[0] and (best[0] == np.inf or random_share(control) >= control["blink_rate"]):
                    best = (added, wide(mode_index), wide(previous))
    return best

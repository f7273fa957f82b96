"""Greedy insertion with blinks."""

import numpy as np

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.search.state import (
    NOW,
    SHORTFALL_WEIGHT,
    UNPLACED,
    Instance,
    State,
    detour_time,
    insert,
    penalised_cost,
    random_below,
    random_share,
    sprawl,
    strain,
)

_NEAREST = 14
_ROUTE_ENDS = 4  # at least 1, or a task whose neighbours are all removed has no place to try
_RUINED_ROUTE_ENDS = 3
_BLINK_RATE = 0.03
# Now and then many places are skipped, to reach routes that need several tasks off their best place.
_WILD_BLINK_RATE, _WILD_SHARE = 0.4, 0.03

Choice = tuple[float, int, int]  # the added cost, the way, and the stop to follow


@inner
def reinsert(instance: Instance, state: State, count: int, ceiling: float) -> bool:
    """Place the first `count` removed tasks. Give up once the cost passes the ceiling: it only grows."""
    control = state.control[0]
    control["blink_rate"] = _WILD_BLINK_RATE if random_share(control) < _WILD_SHARE else _BLINK_RATE
    for i in range(count):
        task = wide(state.removed[i])
        _, way, previous = cheapest_insertion(instance, state, task)
        insert(instance, state, task, way, previous)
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
    """Try beside the nearest placed tasks, at the ends of a few routes, and in an empty route."""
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
    route = random_below(control, route_count)
    for _ in range(min(_ROUTE_ENDS, state.totals[NOW]["routes"])):
        route = route + 1 if route + 1 < route_count else 0
        while not state.routes[route]["size"]:
            route = route + 1 if route + 1 < route_count else 0
        best = _try_beside(instance, state, task, task_count + route, best)
    for i in range(min(_RUINED_ROUTE_ENDS, control["saved_routes"])):
        if state.routes[state.saved_routes[i]]["size"]:
            best = _try_beside(instance, state, task, task_count + wide(state.saved_routes[i]), best)
    if state.totals[NOW]["routes"] < route_count:
        while state.routes[control["spare_route"]]["size"]:
            control["spare_route"] = (control["spare_route"] + 1) % route_count
        best = _try_beside(instance, state, task, task_count + control["spare_route"], best)
    return best


@inner
def _try_beside(instance: Instance, state: State, task: int, stop: int, best: Choice) -> Choice:
    """The better of `best` and the places just before and just after the stop."""
    control, stops, work = state.control[0], state.stops, instance.tasks[task]
    route = state.routes[stops[stop]["route"]]
    overload = min(work["load"], max(route["load"] + work["load"] - control["capacity"], 0))
    fixed = control["load_weight"] * overload + (0 if route["size"] else control["route_cost"]) + sprawl(work, route)
    shortfall = max(control["floor"] - route["time"], 0)
    least = fixed - SHORTFALL_WEIGHT * shortfall
    if least >= best[0]:
        return best
    for previous in (np.uint32(stop), stops[stop]["previous"]):
        before = stops[previous]
        after = stops[before["next"]]
        for way_index in range(work["first_way"], work["end_way"]):
            way = instance.ways[way_index]
            detour = instance.cost[before["exit"], way["entry"]] + instance.cost[way["exit"], after["entry"]]
            detour += way["cost"] - before["leg"]
            if least + detour < best[0]:
                time = detour_time(instance, before, way, after)
                overtime = max(route["time"] + time - control["shift"], 0) - max(route["time"] - control["shift"], 0)
                added = fixed + detour + control["time_weight"] * overtime - SHORTFALL_WEIGHT * min(time, shortfall)
                added += control["strain_weight"] * (
                    strain(control, route["time"] + time) - strain(control, route["time"])
                )
                if added < best[0] and (best[0] == np.inf or random_share(control) >= control["blink_rate"]):
                    best = (added, wide(way_index), wide(previous))
    return best

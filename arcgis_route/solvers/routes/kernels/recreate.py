"""Putting removed tasks back, each at its cheapest place, but for *blinks*: places that are overlooked at random."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.charges import SHORTFALL_WEIGHT, full_cost, time_charges
from arcgis_route.solvers.routes.kernels.edits import detour_time, insert
from arcgis_route.solvers.routes.kernels.foresight import added_delay, added_overflow
from arcgis_route.solvers.routes.kernels.rich import Rich, seen_from
from arcgis_route.solvers.routes.kernels.sprawl import sprawl
from arcgis_route.solvers.routes.kernels.state import ANY_NUMBER, NO_ROUTE, NOW, UNPLACED, Instance, State
from arcgis_route.solvers.routes.kernels.upkeep import catch_up, note_insertion
from arcgis_route.solvers.routes.kernels.vehicles import spare_route

# How many places of each sort a task tries.
_NEAREST_TASKS = 14
_RANDOM_TRIPS = 4  # at least 1, or a task whose neighbours are all removed has no place to try
_RUINED_TRIPS = 3

_BLINK_RATE = 0.03
# Now and then many places are overlooked, to reach routes that need several tasks off their best place.
_WILD_BLINK_RATE = 0.4
_WILD_SHARE = 0.03

# Most moves between connected territories would cut one apart, and take every other gain of the ruin with them.
# So after this share of the ruins, each task goes back to the route that it came from.
_STAY_RATE = 0.5

# SISR's odds for the order in which tasks go back.
_AT_RANDOM = 4
_HEAVIEST_FIRST = 4
_FARTHEST_FIRST = 2
_NEAREST_FIRST = 1


class Insertion(NamedTuple):
    """A place for a task."""

    added_cost: float  # infinite until a place is found
    mode: int
    previous: int  # the stop that it follows


@inner
def order_removed(instance: Instance, state: State, count: int) -> None:
    """Sort the first `count` removed tasks by a rule that is drawn at random."""
    control = state.control[0]
    removed = state.removed
    rule = random_below(control, _AT_RANDOM + _HEAVIEST_FIRST + _FARTHEST_FIRST + _NEAREST_FIRST)
    for i in range(count):
        task = removed[i]["task"]
        route = removed[i]["route"]
        key = random_share(control)  # which also breaks the other rules' ties
        if rule < _AT_RANDOM:
            pass
        elif rule < _AT_RANDOM + _HEAVIEST_FIRST:
            key -= instance.tasks[task]["load"]
        elif rule < _AT_RANDOM + _HEAVIEST_FIRST + _FARTHEST_FIRST:
            key -= instance.tasks[task]["remoteness"]
        else:
            key += instance.tasks[task]["remoteness"]

        # An insertion sort, which suits so few.
        at = i
        while at and removed[at - 1]["key"] > key:
            removed[at] = removed[at - 1]
            at -= 1
        removed[at]["task"] = task
        removed[at]["route"] = route
        removed[at]["key"] = key


@inner
def reinsert(instance: Instance, state: State, rich: Rich | None, count: int, ceiling: float) -> bool:
    """Place the first `count` removed tasks. Give up, and return False, once the cost passes the ceiling."""
    control = state.control[0]
    is_wild = random_share(control) < _WILD_SHARE
    control["blink_rate"] = _WILD_BLINK_RATE if is_wild else _BLINK_RATE
    must_stay = control["most_strays"] != ANY_NUMBER and random_share(control) < _STAY_RATE
    for i in range(count):
        task = wide(state.removed[i]["task"])
        control["only_route"] = wide(state.removed[i]["route"]) if must_stay else NO_ROUTE
        best = Insertion(np.inf, wide(0), wide(0))
        best = _beside_nearest_tasks(instance, state, rich, task, best)
        best = _at_trip_ends(instance, state, rich, task, best)
        best = _in_a_spare_route(instance, state, rich, task, best)
        best = _in_the_last_trip(instance, state, rich, task, best)
        seen = seen_from(instance, state, rich, wide(state.stops[best.previous]["trip"]))
        insert(seen, state, task, best.mode, best.previous)
        if rich is not None:
            note_insertion(state, rich, task)
            catch_up(instance, state, rich)
            if rich.rules[0]["may_improve"]:
                continue
        if full_cost(control, state.totals[NOW], rich) > ceiling:
            return False
    return True


@inner
def _beside_nearest_tasks(instance: Instance, state: State, rich: Rich | None, task: int, best: Insertion) -> Insertion:
    wanted = wide(_NEAREST_TASKS)
    if rich is not None:
        wanted = rich.rules[0]["nearest_tasks"]
    for neighbour in instance.neighbours[task]:
        if state.stops[neighbour]["trip"] != UNPLACED:
            best = _try_beside(instance, state, rich, task, wide(neighbour), best)
            wanted -= 1
            if not wanted:
                break
    return best


@inner
def _at_trip_ends(instance: Instance, state: State, rich: Rich | None, task: int, best: Insertion) -> Insertion:
    """Try first and last in a few trips that follow a random one, and in a few that the ruin has touched."""
    control = state.control[0]
    trips = state.trips
    trip = random_below(control, len(trips))
    for _ in range(min(_RANDOM_TRIPS, state.totals[NOW]["routes"])):
        trip = _next_trip_with_work(trips, trip)
        best = _try_beside(instance, state, rich, task, len(instance.tasks) + trip, best)
    for i in range(min(_RUINED_TRIPS, control["saved_trip_count"])):
        trip = wide(state.saved_trips[i])
        if trips[trips[trip]["route"]]["task_count"]:
            best = _try_beside(instance, state, rich, task, len(instance.tasks) + trip, best)
    return best


@inner
def _next_trip_with_work(trips: Array, trip: int) -> int:
    while True:
        trip = trip + 1 if trip + 1 < len(trips) else 0
        if trips[trip]["size"]:
            return trip


@inner
def _in_a_spare_route(instance: Instance, state: State, rich: Rich | None, task: int, best: Insertion) -> Insertion:
    if rich is not None:  # the kinds of vehicle differ in more than their price, so each is tried
        for i in range(rich.rules[0]["spare_count"]):
            best = _try_beside(instance, state, rich, task, len(instance.tasks) + wide(rich.spare_routes[i]), best)
    elif state.totals[NOW]["routes"] < state.control[0]["slots"]:
        best = _try_beside(instance, state, rich, task, len(instance.tasks) + spare_route(state), best)
    return best


@inner
def _in_the_last_trip(instance: Instance, state: State, rich: Rich | None, task: int, best: Insertion) -> Insertion:
    """Try the last trip of the best route so far. With dumps that one starts empty, so this can open a new trip."""
    control = state.control[0]
    if best.added_cost == np.inf:  # the task must stay in its route, and no place so far was in that
        trip = control["only_route"]
    elif len(state.trips) == control["slots"]:  # each route is one trip
        return best
    else:
        route = wide(state.trips[state.stops[best.previous]["trip"]]["route"])
        trip = route + state.trips[route]["trip_count"] - 1
    return _try_beside(instance, state, rich, task, len(instance.tasks) + trip, best)


@inner
def _try_beside(
    instance: Instance, state: State, rich: Rich | None, task_index: int, stop: int, best: Insertion
) -> Insertion:
    """The cheapest of `best` and the places just after and just before the stop, in each of the task's modes."""
    control = state.control[0]
    stops = state.stops
    task = instance.tasks[task_index]
    trip = state.trips[stops[stop]["trip"]]
    if control["only_route"] != NO_ROUTE and control["only_route"] != trip["route"]:
        return best
    route = state.trips[trip["route"]]
    vehicle = state.vehicles[route["vehicle"]]
    seen = seen_from(instance, state, rich, wide(stops[stop]["trip"]))

    # What the task adds at any place in this trip.
    overload = min(task["load"], max(trip["load"] + task["load"] - vehicle["capacity"], 0))
    flat_cost = control["overload_penalty"] * overload + sprawl(instance, state, task_index, trip)
    if not route["task_count"] and trip["route"] != control["paid_route"]:
        flat_cost += vehicle["fixed"]
    if rich is not None:
        overflow = added_overflow(
            rich, task_index, wide(stops[stop]["trip"]), wide(trip["route"]), wide(route["vehicle"])
        )
        flat_cost += control["overflow_penalty"] * overflow

    # Lower bounds, which spare most look-ups of time. At best, the task makes up all of the route's shortfall.
    least_cost = flat_cost - SHORTFALL_WEIGHT * max(control["floor"] - route["time"], 0)
    if rich is not None:  # and takes the place of all its waiting
        found = rich.findings[NOW, trip["route"]]
        least_cost -= vehicle["cost_weight"] * rich.rules[0]["wait_cost"] * found["waiting"]
    if least_cost >= best.added_cost:
        return best
    # Time seldom exceeds cost, so with a rebate on time this still bounds a detour's price from below.
    least_weight = vehicle["cost_weight"] + min(vehicle["time_weight"], 0)

    for previous in (np.uint32(stop), stops[stop]["previous"]):
        before = stops[previous]
        after = stops[before["next"]]
        for mode_index in range(task["first_mode"], task["end_mode"]):
            mode = instance.modes[mode_index]
            there = seen.cost[before["exit"], mode["entry"]]
            onward = seen.cost[mode["exit"], after["entry"]]
            detour = there + mode["cost"] + onward - before["leg"]
            if least_cost + least_weight * detour < best.added_cost:
                time = detour_time(seen, before, mode, after)
                added = flat_cost + vehicle["cost_weight"] * detour + vehicle["time_weight"] * time
                if rich is not None:
                    added += control["barred_penalty"] * rich.is_barred[route["vehicle"], mode_index]
                    if rich.rules[0]["has_clock"]:
                        drive = wide(seen.time[before["exit"], mode["entry"]])
                        delay = added_delay(rich, mode, wide(previous), drive, time, route["time"] - found["time"])
                        wait_price = vehicle["cost_weight"] * rich.rules[0]["wait_cost"] + vehicle["time_weight"]
                        added += control["lateness_penalty"] * delay.lateness + wait_price * delay.waiting
                        time += delay.waiting
                added += time_charges(control, route["time"] + time) - time_charges(control, route["time"])
                is_first = best.added_cost == np.inf  # which is never overlooked
                if added < best.added_cost and (is_first or random_share(control) >= control["blink_rate"]):
                    best = Insertion(added, wide(mode_index), wide(previous))
    return best

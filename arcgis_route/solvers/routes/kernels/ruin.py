"""Adjacent string removal, after Christiaens and Vanden Berghe's SISR (2020).

A *string* is a few consecutive stops of a trip. Removing strings that lie near each other leaves room in several
trips at one place, so that they can trade tasks.
"""

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.edits import remove
from arcgis_route.solvers.routes.kernels.rich import Rich, seen_from
from arcgis_route.solvers.routes.kernels.state import NOW, UNPLACED, Instance, State

_MEAN_REMOVED = 10  # tasks in a ruin
_LONGEST_STRING = 10
_STOPS_PER_STRING = 50  # a trip this long may always lose another string
_SPLIT_RATE = 0.5  # the share of strings that spare some stops in their middle
_SPARE_ANOTHER_RATE = 0.7
_MOST_WITH_TIES = 40  # tasks in a ruin


@inner
def remove_strings(instance: Instance, state: State, rich: Rich | None) -> int:
    """Remove strings of stops near a random task into `state.removed`, and return how many stops that is."""
    control = state.control[0]
    task_count = len(instance.tasks)
    longest = min(_LONGEST_STRING, task_count / state.totals[NOW]["routes"])
    most_strings = 4 * _MEAN_REMOVED / (1 + longest) - 1  # the paper's formula
    strings_left = 1 + wide(random_share(control) * most_strings)
    seed = random_below(control, task_count)
    count = wide(0)
    for rank in range(-1, instance.neighbours.shape[1]):  # the seed itself, and then its neighbours
        task = seed if rank < 0 else wide(instance.neighbours[seed, rank])
        if state.stops[task]["trip"] == UNPLACED:
            continue
        trip = state.trips[state.stops[task]["trip"]]
        # A trip that is in the undo log has had its turn. But a long one passes the same place more than once.
        if trip["is_saved"] and random_share(control) * _STOPS_PER_STRING > trip["size"]:
            continue
        length = 1 + wide(random_share(control) * min(longest, trip["size"]))
        seen = seen_from(instance, state, rich, wide(state.stops[task]["trip"]))
        count = _remove_string(seen, state, task, length, count)
        strings_left -= 1
        if not strings_left:
            break
    if len(instance.links) and _spans_routes(state.removed, count):
        return _remove_tied(instance, state, rich, count)
    return count


@inner
def _spans_routes(removed: Array, count: int) -> bool:
    for i in range(1, count):  # noqa: SIM110 - numba compiles no generator
        if removed[i]["route"] != removed[0]["route"]:
            return True
    return False


@inner
def _remove_tied(instance: Instance, state: State, rich: Rich | None, count: int) -> int:
    """Also remove what is tied to the removed tasks, or none could change its route. Return the new count."""
    done = 0
    while done < count < _MOST_WITH_TIES:
        task = instance.tasks[state.removed[done]["task"]]
        done += 1
        for index in range(task["first_link"], task["end_link"]):
            link = instance.links[index]
            trip = state.stops[link["task"]]["trip"]
            if link["is_tie"] and trip != UNPLACED:
                remove(seen_from(instance, state, rich, wide(trip)), state, wide(link["task"]))
                state.removed[count]["task"] = link["task"]
                state.removed[count]["route"] = state.trips[trip]["route"]
                count += 1
    return count


@inner
def _remove_string(instance: Instance, state: State, task: int, length: int, count: int) -> int:
    """Remove `length` stops around the task. They join the `count` that are removed already; return the new count."""
    control = state.control[0]
    trip = state.trips[state.stops[task]["trip"]]
    spared = _draw_spared(control, length, wide(trip["size"]))
    span = length + spared
    at = _start_of_span(control, state.stops, len(instance.tasks), task, span)
    first_spared = 1 + random_below(control, length - 1)
    for step in range(span):
        following = wide(state.stops[at]["next"])
        if not first_spared <= step < first_spared + spared:
            remove(instance, state, at)
            state.removed[count]["task"] = at
            state.removed[count]["route"] = trip["route"]
            count += 1
        at = following
    return count


@inner
def _draw_spared(control: Record, length: int, trip_size: int) -> int:
    """How many stops to leave in place in the middle of a string."""
    spared = wide(0)
    if 1 < length < trip_size and random_share(control) < _SPLIT_RATE:
        spared += 1
        while length + spared < trip_size and random_share(control) < _SPARE_ANOTHER_RATE:
            spared += 1
    return spared


@inner
def _start_of_span(control: Record, stops: Array, first_depot: int, task: int, span: int) -> int:
    """The first of `span` consecutive stops, drawn so that they include the task and no depot stop."""
    first = task
    last = task
    wanted_behind = random_below(control, span)
    for step in range(span - 1):
        can_go_back = stops[first]["previous"] < first_depot
        if can_go_back and (step < wanted_behind or stops[last]["next"] >= first_depot):
            first = wide(stops[first]["previous"])
        else:
            last = wide(stops[last]["next"])
    return first

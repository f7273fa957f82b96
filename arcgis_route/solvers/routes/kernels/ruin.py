"""Adjacent string removal, after Christiaens and Vanden Berghe's SISR (2020)."""

from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.edits import remove
from arcgis_route.solvers.routes.kernels.state import NOW, UNPLACED, Instance, State

_MEAN_REMOVED = 10
_LONGEST_STRING = 10
_STOPS_PER_STRING = 50  # a route this long may always lose another string
_SPLIT_RATE = 0.5
_KEEP_ANOTHER_RATE = 0.7


@inner
def remove_strings(instance: Instance, state: State) -> int:
    """Remove strings of stops near a random task into `state.removed`, and return how many."""
    control, task_count = state.control[0], len(instance.tasks)
    longest = min(_LONGEST_STRING, task_count / state.totals[NOW]["days"])
    strings = 1 + wide(random_share(control) * (4 * _MEAN_REMOVED / (1 + longest) - 1))
    seed = random_below(control, task_count)
    count = wide(0)
    for rank in range(-1, instance.neighbours.shape[1]):
        task = seed if rank < 0 else wide(instance.neighbours[seed, rank])
        if state.stops[task]["route"] == UNPLACED:
            continue
        route = state.routes[state.stops[task]["route"]]
        # A long route passes the same place more than once, so it may lose several strings.
        if route["saved"] and random_share(control) * _STOPS_PER_STRING > route["size"]:
            continue
        length = 1 + wide(random_share(control) * min(longest, route["size"]))
        count = _remove_string(instance, state, task, length, wide(route["size"]), count)
        strings -= 1
        if not strings:
            break
    return count


@inner
def _remove_string(instance: Instance, state: State, task: int, length: int, size: int, count: int) -> int:
    """Remove `length` stops from a stretch around the task, sometimes sparing a part in the middle."""
    control, stops, task_count = state.control[0], state.stops, len(instance.tasks)
    kept = 0
    if 1 < length < size and random_share(control) < _SPLIT_RATE:
        kept = 1
        while length + kept < size and random_share(control) < _KEEP_ANOTHER_RATE:
            kept += 1
    span = length + kept
    first, last, behind = task, task, random_below(control, span)
    for step in range(span - 1):
        can_go_back = stops[first]["previous"] < task_count
        if can_go_back and (step < behind or stops[last]["next"] >= task_count):
            first = wide(stops[first]["previous"])
        else:
            last = wide(stops[last]["next"])
    gap = 1 + random_below(control, length - 1)
    for step in range(span):
        following = wide(stops[first]["next"])
        if not gap <= step < gap + kept:
            remove(instance, state, first)
            state.removed[count] = first
            count += 1
        first = following
    return count

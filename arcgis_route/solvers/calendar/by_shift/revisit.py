"""Ruin and recreate for a calendar: take tasks off all their days, and give each its cheapest pattern."""

import math

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.calendar.by_shift.diary import NOWHERE, Diary, take_out, undo
from arcgis_route.solvers.calendar.by_shift.insert import insert
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.state import Instance

MOST_REMOVED = 40
_MOST_STRINGS = 3
_LONGEST_STRING = 10
_LONG_STRING_SHARE = 0.05  # these may be as long as MOST_REMOVED, since a whole village may belong on another day
_FREQUENT_FIRST_SHARE = 0.8
_REMOTENESS_SIGNS = (0, 0, 1, -1)  # equally likely: at random twice, far first, and near first
_OFF_ANCHOR_COST = 1e5


@kernel
def fill(instance: Instance, diary: Diary, tasks: Array) -> None:
    """Insert tasks that have no visits, in this order. Each prefers a pattern that has its anchor day."""
    for task in tasks:
        diary.control[0]["logged"] = 0
        insert(instance, diary, task, _OFF_ANCHOR_COST)


@kernel
def anneal(instance: Instance, diary: Diary, iterations: int) -> None:
    """Ruin and recreate so many times at the present temperature. No change that adds overtime is kept."""
    control = diary.control[0]
    for _ in range(iterations):
        control["iteration"] += 1
        control["logged"] = 0
        control["added_cost"] = 0
        control["added_overtime"] = 0
        count = _ruin(instance, diary)
        _order(instance, diary, count)
        for i in range(count):
            insert(instance, diary, diary.removed[i], 0.0)
        if not _is_accepted(diary):
            undo(diary)


@inner
def _is_accepted(diary: Diary) -> bool:
    control = diary.control[0]
    if control["added_overtime"] > 0:
        return False
    return control["added_cost"] <= -control["temperature"] * math.log(1 - random_share(control))


@inner
def _ruin(instance: Instance, diary: Diary) -> int:
    """Take out strings of visits near a random task, and the tasks there that lack visits. Returns how many."""
    control = diary.control[0]
    centre = random_below(control, control["free"])
    strings_left = 1 + random_below(control, _MOST_STRINGS)
    count = wide(0)
    for rank in range(-1, instance.neighbours.shape[1]):
        task = centre if rank < 0 else wide(instance.neighbours[centre, rank])
        if not _can_remove(diary, task):
            continue
        due = diary.dues[task]
        node = due["first_node"] + random_below(control, due["end_node"] - due["first_node"])
        count = _choose(diary, task, count)
        if diary.nodes[node]["route"] == NOWHERE:
            continue
        count = _choose_string(diary, node, count)
        strings_left -= 1
        if strings_left == 0:
            break
    for i in range(count):
        take_out(instance, diary, diary.removed[i])
    return count


@inner
def _can_remove(diary: Diary, task: int) -> bool:
    control = diary.control[0]
    return task < control["free"] and diary.dues[task]["removed_in"] != control["iteration"]


@inner
def _choose(diary: Diary, task: int, count: int) -> int:
    """Add a task to the `count` that are to be removed, if it may be. Returns the new count."""
    if not _can_remove(diary, task) or count == MOST_REMOVED:
        return count
    diary.dues[task]["removed_in"] = diary.control[0]["iteration"]
    diary.removed[count] = task
    return count + 1


@inner
def _choose_string(diary: Diary, node: int, count: int) -> int:
    """Choose the tasks of a random string of visits that holds this node and passes no depot."""
    control = diary.control[0]
    nodes = diary.nodes
    depots = control["routes"]
    longest = MOST_REMOVED if random_share(control) < _LONG_STRING_SHARE else _LONGEST_STRING
    length = 1 + random_below(control, longest)
    for _ in range(random_below(control, length)):
        if nodes[node]["previous"] >= depots:
            node = wide(nodes[node]["previous"])
    for _ in range(length):
        if node >= depots:
            count = _choose(diary, wide(nodes[node]["task"]), count)
            node = wide(nodes[node]["next"])
    return count


@inner
def _order(instance: Instance, diary: Diary, count: int) -> None:
    """Put the removed tasks in the order of their return: at random, far first or near first.

    Mostly the frequent tasks lead, since the others can then ride along with them.
    """
    control = diary.control[0]
    removed = diary.removed
    for i in range(count):
        j = i + random_below(control, count - i)
        removed[i], removed[j] = removed[j], removed[i]
    frequent_first = random_share(control) < _FREQUENT_FIRST_SHARE
    sign = _REMOTENESS_SIGNS[random_below(control, len(_REMOTENESS_SIGNS))]
    for i in range(1, count):
        for j in range(i, 0, -1):
            if not _goes_before(instance, diary, removed[j], removed[j - 1], frequent_first, sign):
                break
            removed[j - 1], removed[j] = removed[j], removed[j - 1]


@inner
def _goes_before(instance: Instance, diary: Diary, task: int, other: int, frequent_first: bool, sign: int) -> bool:
    visits = diary.dues[task]["end_node"] - diary.dues[task]["first_node"]
    other_visits = diary.dues[other]["end_node"] - diary.dues[other]["first_node"]
    if frequent_first and visits != other_visits:
        return visits > other_visits
    return sign * (instance.tasks[task]["remoteness"] - instance.tasks[other]["remoteness"]) > 0

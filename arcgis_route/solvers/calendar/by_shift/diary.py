"""The kernels' view of a calendar: every route as a ring of nodes, with a log by which changes can be undone.

Route r is on the working day r // crews, and node r is its depot. After the depots, each task has as many nodes as
it can have visits.
"""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner
from arcgis_route.solvers.routes.kernels.state import Instance

NOWHERE = -1  # the route of a node that is not in use

# What uneven days cost, for each tick.
OVER_WEIGHT = 2.0  # beyond the ceiling
UNDER_WEIGHT = 0.5  # short of the floor
IDLE_WEIGHT = 1.5  # short of the floor, for a crew with no route at all

NODE = np.dtype(
    [
        ("previous", "i4"),  # the node before it in its ring
        ("next", "i4"),  # the node after it
        ("route", "i4"),  # or NOWHERE
        ("task", "i4"),  # that it is a visit to
        ("mode", "i4"),  # in which the task is served
        ("entry", "i4"),  # the mode's column of the matrices
        ("exit", "i4"),  # the mode's row
        ("time", "i8"),  # at a depot: the time of its route
        ("lateness", "f8"),  # at a task's first node: the cost of its late days
    ],
    align=True,
)
# There is one for each task. A run, which stays where it is, has one node and no patterns.
DUE = np.dtype(
    [
        ("first_node", "i4"),  # its nodes are a slice of the diary's
        ("end_node", "i4"),
        ("first_pattern", "i4"),  # and so are its patterns
        ("end_pattern", "i4"),
        ("anchor", "i4"),  # a working day on which the first calendar should visit it
        ("penalty", "f8"),  # the cost of a late day
        ("removed_in", "i8"),  # the latest iteration that chose it for removal
    ],
    align=True,
)
OFFER = np.dtype(
    [
        ("extra", "f8"),  # what the visit would add to the cost
        ("after", "i4"),  # the node that it would follow
        ("mode", "i4"),  # in which it would be made
        ("is_near", "i4"),  # whether a neighbour of the task is visited on this day
    ],
    align=True,
)
CONTROL = np.dtype(
    [
        ("random", "u8"),  # the state of the random numbers
        ("routes", "i8"),  # working days times crews
        ("crews", "i8"),  # on each day
        ("free", "i8"),  # how many tasks may move
        ("shift", "i8"),  # the longest that a route may be
        ("floor", "i8"),  # a shorter route pays for being uneven
        ("ceiling", "i8"),  # and so does a longer one
        ("logged", "i8"),  # the entries in the log
        ("iteration", "i8"),  # counted from 1
        ("temperature", "f8"),  # in units of cost
        ("added_cost", "f8"),  # by the iteration at hand
        ("added_overtime", "i8"),  # likewise
    ],
    align=True,
)


class Diary(NamedTuple):
    control: Array  # one CONTROL
    nodes: Array  # NODE
    dues: Array  # DUE; the free tasks come first, and then the runs
    patterns: Array  # the `table` of Patterns
    pattern_days: Array  # their `days`
    offers: Array  # OFFER: for each working day, the cheapest place for the task at hand
    removed: Array  # the tasks that the iteration at hand has taken out
    log_nodes: Array  # nodes as they were before each edit
    log_indices: Array  # where each of those belongs


@inner
def edit(diary: Diary, index: int) -> Record:
    """Log a node as it is, and return it to be changed."""
    control = diary.control[0]
    diary.log_nodes[control["logged"]] = diary.nodes[index]
    diary.log_indices[control["logged"]] = index
    control["logged"] += 1
    return diary.nodes[index]


@inner
def undo(diary: Diary) -> None:
    """Take back every edit in the log."""
    for entry in range(diary.control[0]["logged"] - 1, -1, -1):
        diary.nodes[diary.log_indices[entry]] = diary.log_nodes[entry]


@inner
def unevenness(control: Record, time: int) -> float:
    """What a route of this time pays for being shorter or longer than the others."""
    under_weight = UNDER_WEIGHT if time else IDLE_WEIGHT
    under = max(control["floor"] - time, 0)
    over = max(time - control["ceiling"], 0)
    return OVER_WEIGHT * over + under_weight * under


@inner
def detour(matrix: Array, before: Record, mode: Record, after: Record) -> int:
    """The deadhead, in cost or in time, that serving a mode between two nodes adds."""
    by_mode = np.int64(matrix[before["exit"], mode["entry"]]) + matrix[mode["exit"], after["entry"]]
    return by_mode - matrix[before["exit"], after["entry"]]


@inner
def _charge(instance: Instance, diary: Diary, node: Record, sign: int) -> None:
    """Add a visit to its route's time and to the iteration's totals, or with a sign of -1 take it away."""
    control = diary.control[0]
    mode = instance.modes[node["mode"]]
    before = diary.nodes[node["previous"]]
    after = diary.nodes[node["next"]]
    depot = edit(diary, node["route"])
    old_time = depot["time"]
    new_time = old_time + sign * (detour(instance.time, before, mode, after) + mode["time"])
    control["added_cost"] += sign * (detour(instance.cost, before, mode, after) + mode["cost"])
    control["added_cost"] += unevenness(control, new_time) - unevenness(control, old_time)
    control["added_overtime"] += max(new_time - control["shift"], 0) - max(old_time - control["shift"], 0)
    depot["time"] = new_time


@inner
def place(instance: Instance, diary: Diary, index: int, mode: int, after: int) -> None:
    """Put the unused node `index` into a ring, as a visit in this mode that follows the node `after`."""
    node = edit(diary, index)
    before = edit(diary, after)
    node["mode"] = mode
    node["entry"] = instance.modes[mode]["entry"]
    node["exit"] = instance.modes[mode]["exit"]
    node["previous"] = after
    node["next"] = before["next"]
    node["route"] = before["route"]
    edit(diary, before["next"])["previous"] = index
    before["next"] = index
    _charge(instance, diary, node, 1)


@inner
def take_out(instance: Instance, diary: Diary, task: int) -> None:
    """Remove all of a task's visits, and the charge for its lateness."""
    due = diary.dues[task]
    diary.control[0]["added_cost"] -= diary.nodes[due["first_node"]]["lateness"]
    for index in range(due["first_node"], due["end_node"]):
        if diary.nodes[index]["route"] != NOWHERE:
            node = edit(diary, index)
            _charge(instance, diary, node, -1)
            edit(diary, node["previous"])["next"] = node["next"]
            edit(diary, node["next"])["previous"] = node["previous"]
            node["route"] = NOWHERE

"""The kernels' view of a calendar: every route as a ring of visits, with an undo log."""

from typing import Any, NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.compiled import inner
from arcgis_route.solvers.routes.kernels.state import Instance

NOWHERE = -1
# What a tick costs beyond the ceiling, short of the floor, and short of it for a crew with no route at all.
OVER_WEIGHT, UNDER_WEIGHT, IDLE_WEIGHT = 2.0, 0.5, 1.5

# The first nodes are the routes' depots, which hold their routes' `time`. Route r is on working day r // crews.
# A task's first node holds the cost of its `lateness`.
NODE = np.dtype(
    [
        *((name, "i4") for name in ("previous", "next", "route", "task", "mode", "entry", "exit")),
        *(("time", "i8"), ("lateness", "f8")),
    ],
    align=True,
)
# A run, which stays where it is, has no patterns. `anchor` is a day that the first calendar should visit it on.
DUE = np.dtype(
    [
        *((name, "i4") for name in ("first_node", "end_node", "first_pattern", "end_pattern", "anchor")),
        *(("penalty", "f8"), ("seen", "i8")),
    ],
    align=True,
)
OFFER = np.dtype([("extra", "f8"), ("after", "i4"), ("mode", "i4"), ("is_near", "i4")], align=True)
CONTROL = np.dtype(
    [
        ("random", "u8"),
        *((name, "i8") for name in ("routes", "crews", "free", "shift", "floor", "ceiling", "logged", "round")),
        *(("temperature", "f8"), ("change", "f8"), ("overtime", "i8")),
    ],
    align=True,
)


class Diary(NamedTuple):
    control: Array  # one record
    nodes: Array
    dues: Array  # the free tasks come first
    patterns: Array
    pattern_days: Array
    offers: Array  # for each working day, the cheapest place for the task at hand
    removed: Array
    log_nodes: Array
    log_places: Array


@inner
def edit(diary: Diary, node: int) -> Any:
    control = diary.control[0]
    diary.log_nodes[control["logged"]], diary.log_places[control["logged"]] = diary.nodes[node], node
    control["logged"] += 1
    return diary.nodes[node]


@inner
def undo(diary: Diary) -> None:
    for entry in range(diary.control[0]["logged"] - 1, -1, -1):
        diary.nodes[diary.log_places[entry]] = diary.log_nodes[entry]


@inner
def unevenness(control: Any, time: int) -> float:
    short = max(control["floor"] - time, 0) * (UNDER_WEIGHT if time else IDLE_WEIGHT)
    return OVER_WEIGHT * max(time - control["ceiling"], 0) + short


@inner
def detour(matrix: Array, before: Any, mode: Any, after: Any) -> int:
    there = np.int64(matrix[before["exit"], mode["entry"]]) + matrix[mode["exit"], after["entry"]]
    return there - matrix[before["exit"], after["entry"]]


@inner
def _charge(instance: Instance, diary: Diary, node: Any, sign: int) -> None:
    control, mode = diary.control[0], instance.modes[node["mode"]]
    before, after, depot = diary.nodes[node["previous"]], diary.nodes[node["next"]], edit(diary, node["route"])
    time = depot["time"] + sign * (detour(instance.time, before, mode, after) + mode["time"])
    control["change"] += sign * (detour(instance.cost, before, mode, after) + mode["cost"])
    control["change"] += unevenness(control, time) - unevenness(control, depot["time"])
    control["overtime"] += max(time - control["shift"], 0) - max(depot["time"] - control["shift"], 0)
    depot["time"] = time


@inner
def place(instance: Instance, diary: Diary, index: int, mode: int, after: int) -> None:
    node, before = edit(diary, index), edit(diary, after)
    node["mode"], node["entry"], node["exit"] = mode, instance.modes[mode]["entry"], instance.modes[mode]["exit"]
    node["previous"], node["next"], node["route"] = after, before["next"], before["route"]
    edit(diary, before["next"])["previous"] = index
    before["next"] = index
    _charge(instance, diary, node, 1)


@inner
def take_out(instance: Instance, diary: Diary, task: int) -> None:
    """All of its visits."""
    due = diary.dues[task]
    diary.control[0]["change"] -= diary.nodes[due["first_node"]]["lateness"]
    for index in range(due["first_node"], due["end_node"]):
        if diary.nodes[index]["route"] != NOWHERE:
            node = edit(diary, index)
            _charge(instance, diary, node, -1)
            edit(diary, node["previous"])["next"] = node["next"]
            edit(diary, node["next"])["previous"] = node["previous"]
            node["route"] = NOWHERE

"""Ruin and recreate for a calendar: take tasks off all their days, and give each its cheapest pattern."""

import math
from typing import Any

import numpy as np

from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.calendar.by_shift.diary import NOWHERE, Diary, detour, edit, place, take_out, undo, unevenness
from arcgis_route.solvers.kit.randomness import random_below, random_share
from arcgis_route.solvers.routes.kernels.state import Instance

MOST_REMOVED = 40
_LONGEST_STRING, _MOST_STRINGS = 10, 3
_LONG_STRING_SHARE = 0.05  # a whole village may belong on another day
_NEAR = 14
_BLINK = 0.01
_FULL_SCAN_SHARE = 0.005
_OFF_ANCHOR = 1e5


@kernel
def fill(instance: Instance, diary: Diary, tasks: np.ndarray[Any, Any]) -> None:
    for task in tasks:
        diary.control[0]["logged"] = 0
        _insert(instance, diary, task, _OFF_ANCHOR)


@kernel
def anneal(instance: Instance, diary: Diary, iterations: int) -> None:
    control = diary.control[0]
    for _ in range(iterations):
        control["logged"] = control["overtime"] = control["change"] = 0
        control["round"] += 1
        count = _ruin(instance, diary)
        _order(instance, diary, count)
        for i in range(count):
            _insert(instance, diary, diary.removed[i], 0.0)
        if control["overtime"] > 0 or control["change"] > -control["temperature"] * math.log(1 - random_share(control)):
            undo(diary)


@inner
def _ruin(instance: Instance, diary: Diary) -> int:
    """List strings of visits near a random task, with the late tasks there, and take them out."""
    control, nodes = diary.control[0], diary.nodes
    seed, strings, count = random_below(control, control["free"]), 1 + random_below(control, _MOST_STRINGS), wide(0)
    for rank in range(-1, instance.neighbours.shape[1]):
        task = seed if rank < 0 else wide(instance.neighbours[seed, rank])
        due = diary.dues[task]
        if task >= control["free"] or due["seen"] == control["round"]:
            continue
        node = due["first_node"] + random_below(control, due["end_node"] - due["first_node"])
        count = _list(diary, task, count)
        if nodes[node]["route"] == NOWHERE:
            continue
        length = random_below(control, MOST_REMOVED if random_share(control) < _LONG_STRING_SHARE else _LONGEST_STRING)
        for _ in range(random_below(control, length + 1)):
            node = node if nodes[node]["previous"] < control["routes"] else wide(nodes[node]["previous"])
        for _ in range(length + 1):
            if node >= control["routes"]:
                count, node = _list(diary, wide(nodes[node]["task"]), count), wide(nodes[node]["next"])
        strings -= 1
        if not strings:
            break
    for i in range(count):
        take_out(instance, diary, diary.removed[i])
    return count


@inner
def _list(diary: Diary, task: int, count: int) -> int:
    control = diary.control[0]
    if task >= control["free"] or diary.dues[task]["seen"] == control["round"] or count == MOST_REMOVED:
        return count
    diary.dues[task]["seen"], diary.removed[count] = control["round"], task
    return count + 1


@inner
def _order(instance: Instance, diary: Diary, count: int) -> None:
    """At random, far first or near first. Mostly the frequent tasks lead, since the others can ride along."""
    control, removed = diary.control[0], diary.removed
    for i in range(count):
        j = i + random_below(control, count - i)
        removed[i], removed[j] = removed[j], removed[i]
    by_visits, by_distance = (random_share(control) < 0.8) << 40, (0, 0, 1, -1)[random_below(control, 4)]
    for i in range(1, count):
        for j in range(i, 0, -1):
            one, other = diary.dues[removed[j - 1]], diary.dues[removed[j]]
            more = other["end_node"] - other["first_node"] - one["end_node"] + one["first_node"]
            farther = instance.tasks[removed[j]]["remoteness"] - instance.tasks[removed[j - 1]]["remoteness"]
            if by_visits * more + by_distance * farther <= 0:
                break
            removed[j - 1], removed[j] = removed[j], removed[j - 1]


@inner
def _offer(instance: Instance, diary: Diary, task: int, after: int) -> None:
    control, before = diary.control[0], diary.nodes[after]
    following, offer = diary.nodes[before["next"]], diary.offers[before["route"] // control["crews"]]
    time = diary.nodes[before["route"]]["time"]
    for index in range(instance.tasks[task]["first_mode"], instance.tasks[task]["end_mode"]):
        mode = instance.modes[index]
        extra = detour(instance.cost, before, mode, following) + mode["cost"]
        if extra < 2 * offer["extra"] or not time:  # a short day can make up for half of it, and an idle one for all
            longer = time + detour(instance.time, before, mode, following) + mode["time"]
            total = extra + unevenness(control, longer) - unevenness(control, time)
            if total < offer["extra"] and longer <= control["shift"] and random_share(control) >= _BLINK:
                offer["extra"], offer["after"], offer["mode"] = total, after, index


@inner
def _scan(instance: Instance, diary: Diary, task: int, day: int) -> None:
    crews = diary.control[0]["crews"]
    for route in range(day * crews, (day + 1) * crews):
        node = diary.nodes[route]["next"]
        while node != route:
            _offer(instance, diary, task, wide(node))
            node = diary.nodes[node]["next"]


@inner
def _insert(instance: Instance, diary: Diary, task: int, off_anchor: float) -> None:
    control, nodes, offers, due = diary.control[0], diary.nodes, diary.offers, diary.dues[task]
    for day in range(len(offers)):
        offers[day]["extra"], offers[day]["is_near"] = np.inf, False
    found = 0
    for other in instance.neighbours[task]:
        is_placed = False
        for index in range(diary.dues[other]["first_node"], diary.dues[other]["end_node"]):
            if nodes[index]["route"] != NOWHERE:
                is_placed = offers[nodes[index]["route"] // control["crews"]]["is_near"] = True
                for after in (wide(index), wide(nodes[index]["previous"])):
                    _offer(instance, diary, task, after)
        found += is_placed
        if found == _NEAR:
            break
    for end in range(2 * control["routes"]):
        _offer(instance, diary, task, wide(nodes[end >> 1]["previous"]) if end & 1 else end >> 1)
    # Days on which no neighbour is visited get a closer look: those of the best pattern, and now and then all.
    pattern = _cheapest_pattern(diary, due, off_anchor)
    scans_all = random_share(control) < _FULL_SCAN_SHARE
    for i in range(len(offers) if scans_all else pattern["end_day"] - pattern["first_day"]):
        day = i if scans_all else diary.pattern_days[pattern["first_day"] + i]
        if not offers[day]["is_near"]:
            _scan(instance, diary, task, day)
    if scans_all:
        pattern = _cheapest_pattern(diary, due, off_anchor)
    edit(diary, due["first_node"])["lateness"] = pattern["late"] * due["penalty"]
    control["change"] += pattern["late"] * due["penalty"]
    for i in range(pattern["end_day"] - pattern["first_day"]):
        offer = offers[diary.pattern_days[pattern["first_day"] + i]]
        place(instance, diary, due["first_node"] + i, wide(offer["mode"]), wide(offer["after"]))


@inner
def _cheapest_pattern(diary: Diary, due: Any, off_anchor: float) -> Any:
    best, least = due["end_pattern"] - 1, np.inf
    for index in range(due["first_pattern"], due["end_pattern"]):
        pattern = diary.patterns[index]
        total = pattern["late"] * due["penalty"]
        if total >= least:
            break
        bias = off_anchor * (pattern["late"] == diary.patterns[due["first_pattern"]]["late"])
        for i in range(pattern["first_day"], pattern["end_day"]):
            total += diary.offers[diary.pattern_days[i]]["extra"]
            bias *= diary.pattern_days[i] != due["anchor"]
        if total + min(bias, due["penalty"] / 2) < least:
            best, least = index, total + min(bias, due["penalty"] / 2)
    return diary.patterns[best]

"""Putting a task into a calendar: the cheapest place for it on each day, and then the cheapest pattern of days."""

import numpy as np

from arcgis_route.base.arrays import Record
from arcgis_route.model.compiled import inner, wide
from arcgis_route.solvers.calendar.by_shift.diary import NOWHERE, Diary, detour, edit, place, unevenness
from arcgis_route.solvers.kit.randomness import random_share
from arcgis_route.solvers.routes.kernels.state import Instance

_NEIGHBOURS_TRIED = 14
_BLINK_SHARE = 0.01  # of the better places: those that are overlooked, for variety
_FULL_SCAN_SHARE = 0.005  # of the insertions: those that take a closer look at every day


@inner
def insert(instance: Instance, diary: Diary, task: int, off_anchor_cost: float) -> None:
    """Give a task that has no visits its cheapest pattern.

    Args:
        off_anchor_cost: Counts against the least late patterns that lack the task's anchor day.
    """
    offers = diary.offers
    due = diary.dues[task]
    for day in range(len(offers)):
        offers[day]["extra"] = np.inf
        offers[day]["is_near"] = False
    _offer_beside_neighbours(instance, diary, task)
    _offer_at_route_ends(instance, diary, task)
    pattern = _cheapest_pattern(diary, due, off_anchor_cost)
    if random_share(diary.control[0]) < _FULL_SCAN_SHARE:
        for day in range(len(offers)):
            _scan_if_far(instance, diary, task, day)
        pattern = _cheapest_pattern(diary, due, off_anchor_cost)
    else:
        for i in range(pattern["first_day"], pattern["end_day"]):
            _scan_if_far(instance, diary, task, diary.pattern_days[i])
    _take_offers(instance, diary, due, pattern)


@inner
def _offer_beside_neighbours(instance: Instance, diary: Diary, task: int) -> None:
    """Try the places after and before each visit to the nearest tasks that have any."""
    nodes = diary.nodes
    crews = diary.control[0]["crews"]
    tried = 0
    for other in instance.neighbours[task]:
        has_visits = False
        for index in range(diary.dues[other]["first_node"], diary.dues[other]["end_node"]):
            if nodes[index]["route"] != NOWHERE:
                has_visits = True
                diary.offers[nodes[index]["route"] // crews]["is_near"] = True
                for after in (wide(index), wide(nodes[index]["previous"])):
                    _offer(instance, diary, task, after)
        if has_visits:
            tried += 1
        if tried == _NEIGHBOURS_TRIED:
            break


@inner
def _offer_at_route_ends(instance: Instance, diary: Diary, task: int) -> None:
    for depot in range(diary.control[0]["routes"]):
        for after in (wide(depot), wide(diary.nodes[depot]["previous"])):
            _offer(instance, diary, task, after)


@inner
def _scan_if_far(instance: Instance, diary: Diary, task: int, day: int) -> None:
    """Try every place on a working day, unless a neighbour of the task is visited on it."""
    if diary.offers[day]["is_near"]:
        return
    crews = diary.control[0]["crews"]
    for depot in range(day * crews, (day + 1) * crews):
        node = diary.nodes[depot]["next"]
        while node != depot:
            _offer(instance, diary, task, wide(node))
            node = diary.nodes[node]["next"]


@inner
def _offer(instance: Instance, diary: Diary, task: int, after: int) -> None:
    """Make the place after this node the offer of its day, if it fits the shift and is the cheapest so far."""
    control = diary.control[0]
    before = diary.nodes[after]
    following = diary.nodes[before["next"]]
    offer = diary.offers[before["route"] // control["crews"]]
    time = diary.nodes[before["route"]]["time"]
    for index in range(instance.tasks[task]["first_mode"], instance.tasks[task]["end_mode"]):
        mode = instance.modes[index]
        travel = detour(instance.cost, before, mode, following) + mode["cost"]
        # Filling a short day can make up for half of the travel, and filling an idle one for all of it.
        if travel < 2 * offer["extra"] or time == 0:
            longer = time + detour(instance.time, before, mode, following) + mode["time"]
            extra = travel + unevenness(control, longer) - unevenness(control, time)
            if extra < offer["extra"] and longer <= control["shift"] and random_share(control) >= _BLINK_SHARE:
                offer["extra"] = extra
                offer["after"] = after
                offer["mode"] = index


@inner
def _cheapest_pattern(diary: Diary, due: Record, off_anchor_cost: float) -> Record:
    """The pattern whose lateness and offers cost least together."""
    least_late = diary.patterns[due["first_pattern"]]["late"]
    off_anchor_cost = min(off_anchor_cost, due["penalty"] / 2)  # the anchor is never worth a late day
    best = due["end_pattern"] - 1
    least_cost = np.inf
    for index in range(due["first_pattern"], due["end_pattern"]):
        pattern = diary.patterns[index]
        cost = pattern["late"] * due["penalty"]
        if cost >= least_cost:  # the patterns that follow are at least as late
            break
        has_anchor = False
        for i in range(pattern["first_day"], pattern["end_day"]):
            cost += diary.offers[diary.pattern_days[i]]["extra"]
            if diary.pattern_days[i] == due["anchor"]:
                has_anchor = True
        if pattern["late"] == least_late and not has_anchor:
            cost += off_anchor_cost
        if cost < least_cost:
            best = index
            least_cost = cost
    return diary.patterns[best]


@inner
def _take_offers(instance: Instance, diary: Diary, due: Record, pattern: Record) -> None:
    """Visit the task on each day of the pattern, and charge for its late days."""
    lateness = pattern["late"] * due["penalty"]
    edit(diary, due["first_node"])["lateness"] = lateness
    diary.control[0]["added_cost"] += lateness
    for i in range(pattern["end_day"] - pattern["first_day"]):
        offer = diary.offers[diary.pattern_days[pattern["first_day"] + i]]
        place(instance, diary, due["first_node"] + i, wide(offer["mode"]), wide(offer["after"]))

"""Anneal the borders between days. A move gives a unit to a neighbour's day, with all that it would cut off."""

import math
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, Record
from arcgis_route.model.compiled import inner, kernel, wide
from arcgis_route.solvers.kit.randomness import random_below, random_share

CONTROL = np.dtype(
    [
        ("random", "u8"),
        ("heat", "f8"),
        ("stiffness", "f8"),  # times the square of what a day is outside its aims, this is its penalty
        ("cost", "f8"),  # of the present days, from those at the start
        ("best_misfit", "f8"),
        ("best_cost", "f8"),
        ("spare_letters", "f8"),  # how many more households may change day
        ("stamp", "i8"),  # rises with each search for a branch
    ]
)

# The columns of a day's bounds.
LEAST_TIME = 0
MOST_TIME = 1
MOST_LOAD = 2

# The columns of amounts.
TIME = 0
LOAD = 1

SHORTFALL_WEIGHT = 0.25  # a short day matters less than a long one

_FARTHEST = 400  # units that a search for a branch may visit
_PARTED_BLOCK = 1e6  # for a block in which some households change day, and not all end on one
_MOVING = -1  # in place of a group
_TIE = 1e-9


class Units(NamedTuple):
    """The units and their links. All costs and amounts are on the scale of households."""

    first_link: Array  # the links of a unit run from its entry here up to the next unit's
    tails: Array  # for each link, which is listed in both directions
    heads: Array
    border: Array  # what it costs that the link's units have different days
    is_street: Array  # marks the links that connect; the other units merely lie side by side
    is_in_block: Array  # marks the links between two parts of one block
    home: Array  # each unit's day today
    letters: Array  # [unit, day]: how many of its households would change day
    costs: Array  # the same, with what else counts against that day
    amounts: Array  # [unit, TIME or LOAD]


class State(NamedTuple):
    days: Array  # for each unit
    best_days: Array
    is_stray: Array  # marks the units of small parts of a day, which may shrink but not grow
    sums: Array  # of the amounts, for each day
    spare_units: Array  # how many each day can lose, and still have one for each route
    bounds: Array  # for each day
    aims: Array  # the same, drawn in where the penalty alone has not been enough


class Scratch(NamedTuple):
    """Room for finding a branch. Each array has an entry for each unit."""

    branch: Array
    queue: Array
    stamps: Array  # a unit has been reached if it has the control's stamp
    groups: Array  # that reached each unit
    parents: Array  # for each group, one that it has met, or itself
    waiting: Array  # for each group, how many of its units are still in the queue


@inner
def _outside(sums: Array, bounds: Array, day: int) -> float:
    """The sum of the squares of what the day is outside the bounds."""
    short = max(bounds[day, LEAST_TIME] - sums[day, TIME], 0.0)
    long = max(sums[day, TIME] - bounds[day, MOST_TIME], 0.0)
    heavy = max(sums[day, LOAD] - bounds[day, MOST_LOAD], 0.0)
    return SHORTFALL_WEIGHT * short * short + long * long + heavy * heavy


@inner
def _root(parents: Array, group: int) -> int:
    while parents[group] != group:
        group = parents[group]
    return group


@inner
def _with_branches(units: Units, days: Array, scratch: Scratch, stamp: int, size: int) -> int:
    """Add to the branch's first `size` units all that they would cut off from their day. Return its size, or 0.

    A search spreads from each neighbour, and those that meet join up. One that runs dry has found a part that would be
    cut off. The last that is still spreading has the rest of the day, and need go no farther.
    """
    branch, queue, stamps, groups, parents, waiting = scratch
    day = days[branch[0]]
    for at in range(size):
        stamps[branch[at]] = stamp
        groups[branch[at]] = _MOVING
    queued = 0
    for at in range(size):
        for link in range(units.first_link[branch[at]], units.first_link[branch[at] + 1]):
            other = units.heads[link]
            if units.is_street[link] and days[other] == day and stamps[other] != stamp:
                stamps[other] = stamp
                groups[other] = queued
                parents[queued] = queued
                waiting[queued] = 1
                queue[queued] = other
                queued += 1

    spreading = queued
    done = 0
    while spreading > 1:
        if done > _FARTHEST:
            return 0
        unit = queue[done]
        done += 1
        group = _root(parents, groups[unit])
        for link in range(units.first_link[unit], units.first_link[unit + 1]):
            other = units.heads[link]
            if days[other] != day or not units.is_street[link]:
                continue
            if stamps[other] != stamp:
                stamps[other] = stamp
                groups[other] = group
                waiting[group] += 1
                queue[queued] = other
                queued += 1
            elif groups[other] != _MOVING and _root(parents, groups[other]) != group:
                met = _root(parents, groups[other])
                parents[met] = group
                waiting[group] += waiting[met]
                spreading -= 1
        if spreading > 1:  # the last group stays, even if this was its last unit
            waiting[group] -= 1
            if waiting[group] == 0:
                spreading -= 1

    for at in range(queued):
        if waiting[_root(parents, groups[queue[at]])] == 0:
            branch[size] = queue[at]
            size += 1
    return size


@inner
def _border_cost(units: Units, days: Array, unit: int) -> float:
    """Today's borders are free, so that nobody is moved merely to tidy one."""
    cost = 0.0
    for link in range(units.first_link[unit], units.first_link[unit + 1]):
        other = units.heads[link]
        is_as_today = days[unit] == units.home[unit] and days[other] == units.home[other]
        if days[other] != days[unit] and not is_as_today:
            cost += _PARTED_BLOCK if units.is_in_block[link] else units.border[link]
    return cost


@inner
def _give(units: Units, state: State, branch: Array, size: int, day: int) -> float:
    """Give the branch to the day, and return what that adds to the cost."""
    added = 0.0
    for at in range(size):
        unit = branch[at]
        former = state.days[unit]
        added -= units.costs[unit, former] + _border_cost(units, state.days, unit)
        state.days[unit] = day
        added += units.costs[unit, day] + _border_cost(units, state.days, unit)
        for column in (TIME, LOAD):
            state.sums[former, column] -= units.amounts[unit, column]
            state.sums[day, column] += units.amounts[unit, column]
        state.spare_units[former] -= 1
        state.spare_units[day] += 1
    return added


@inner
def _first_units(units: Units, days: Array, branch: Array, control: Record, unit: int) -> int:
    """Begin a branch with the unit, and at random with the rest of its block that shares its day. Return its size."""
    branch[0] = unit
    size = 1
    if random_share(control) < 0.5:
        for link in range(units.first_link[unit], units.first_link[unit + 1]):
            if units.is_in_block[link] and days[units.heads[link]] == days[unit]:
                branch[size] = units.heads[link]
                size += 1
    return size


@inner
def _keep_if_best(state: State, control: Record) -> None:
    misfit = 0.0
    for day in range(len(state.sums)):
        misfit += _outside(state.sums, state.bounds, day)
    is_as_even = misfit <= control["best_misfit"] + _TIE
    if misfit < control["best_misfit"] - _TIE or (is_as_even and control["cost"] < control["best_cost"] - _TIE):
        control["best_misfit"] = misfit
        control["best_cost"] = control["cost"]
        for unit in range(len(state.days)):
            state.best_days[unit] = state.days[unit]


@kernel
def anneal_days(units: Units, state: State, scratch: Scratch, controls: Array, tries: int) -> None:
    """Pick so many links at random, and try a move across each that is on a border. `controls` has one CONTROL."""
    control = controls[0]
    days = state.days
    _keep_if_best(state, control)
    for _ in range(tries):
        link = random_below(control, len(units.heads))
        giver = wide(days[units.tails[link]])
        taker = wide(days[units.heads[link]])
        if giver == taker or not units.is_street[link] or state.is_stray[units.heads[link]]:
            continue
        control["stamp"] += 1
        size = _first_units(units, days, scratch.branch, control, wide(units.tails[link]))
        size = _with_branches(units, days, scratch, wide(control["stamp"]), size)
        if size == 0 or size > state.spare_units[giver]:
            continue
        letters = 0.0
        for unit in scratch.branch[:size]:
            letters += units.letters[unit, taker] - units.letters[unit, giver]
        if letters > control["spare_letters"]:
            continue

        before = _outside(state.sums, state.aims, giver) + _outside(state.sums, state.aims, taker)
        added = _give(units, state, scratch.branch, size, taker)
        after = _outside(state.sums, state.aims, giver) + _outside(state.sums, state.aims, taker)
        allowed = -control["heat"] * math.log(1 - random_share(control))
        if added < _PARTED_BLOCK / 2 and added + control["stiffness"] * (after - before) < allowed:
            control["cost"] += added
            control["spare_letters"] -= letters
            for unit in scratch.branch[:size]:
                state.is_stray[unit] = False
            _keep_if_best(state, control)
        else:
            _give(units, state, scratch.branch, size, giver)

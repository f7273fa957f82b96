"""What kind of turn leads onto each step of a truck's route.

The rules are those of network/turns.py, stated again from the folder's own streets so that each copy tests the other.
Arc 2i runs along street i as it is drawn, and arc 2i + 1 against it.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pyproj
import shapely

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.plan.contents import Contents

_GLOBE = pyproj.Geod(ellps="WGS84")
_SAME_VERTEX_DEGREES = 5e-8  # positions have 7 decimals
_STRAIGHT_DEGREES = 35
_HAIRPIN_DEGREES = 170
_MEDIAN_M = 25  # the longest link between two carriageways over which crossing is a U-turn
_CORNER_DEGREES = 45  # each of the two turns over a median is sharper than this
_REVERSAL_SLACK_DEGREES = 30  # and together they are as near as this to 180


class StepTurns(NamedTuple):
    """Each array has an entry for each step, about the turn onto it. A route's first step has no turn."""

    is_back: Array  # it goes back along the line that it came by
    is_in_street: Array  # it goes back, and not at a dump, where there is room
    is_at_depot: Array
    is_across: Array  # it turns at a junction, across oncoming traffic
    is_hairpin: Array  # it nearly goes back, onto another street
    exits: Array  # where it goes back or nearly so: how many proper streets legally lead on from there
    at_junction: Array  # more than two segments meet there
    may_end_median: Array  # it crosses traffic from a short link onto a one-way street
    ends_median: Array  # together with the turn before it, it reverses over a narrow median

    @property
    def is_u_turn(self) -> Array:
        """The truck turns round in the street although it is not at a dead end."""
        return self.is_in_street & (self.exits > 0)

    @property
    def is_turn_around(self) -> Array:
        """The truck reverses its direction, and not in a yard."""
        return (self.is_in_street & ~self.is_at_depot) | self.is_hairpin | self.ends_median


def classify_turns(plan: Contents, steps: pd.DataFrame) -> StepTurns:
    arcs = _Arcs(plan)
    onto = arcs.of_steps(steps)
    before = np.roll(onto, 1)
    follows = steps["follows"].to_numpy()

    angle = (arcs.bearings(onto) - arcs.bearings(before ^ 1)) % 360 - 180  # positive to the right
    is_back = follows & arcs.goes_back(before, onto)
    is_hairpin = follows & ~is_back & (np.abs(angle) > _HAIRPIN_DEGREES)
    exits = np.zeros(len(steps), np.int64)
    for step in np.flatnonzero(is_back | is_hairpin):
        exits[step] = arcs.count_exits(before[step])

    drives_on_right = plan.summary["settings"]["driving_side"] == "right"
    crosses_traffic = (angle < 0) == drives_on_right
    is_corner = follows & ~is_back & crosses_traffic & (np.abs(angle) > _CORNER_DEGREES)
    may_begin_median = is_corner & arcs.is_one_way[before]
    may_end_median = is_corner & arcs.is_short[before] & arcs.is_one_way[onto]
    reverses = np.abs(np.roll(np.abs(angle), 1) + np.abs(angle) - 180) < _REVERSAL_SLACK_DEGREES

    meets_traffic = ~(arcs.is_one_way[before] & arcs.is_one_way[onto])
    is_turning = follows & ~is_back & ~is_hairpin & (np.abs(angle) >= _STRAIGHT_DEGREES)
    start = plan.summary["start"]
    depots = [start] if start and plan.summary["settings"].get("depot") else []
    depots += [site["position"] for site in plan.summary.get("sites", ())]

    return StepTurns(
        is_back=is_back,
        is_in_street=is_back & ~_is_at(plan.summary["dumps"], arcs.first_xy[onto]),
        is_at_depot=_is_at(depots, arcs.first_xy[onto]),
        is_across=is_turning & crosses_traffic & meets_traffic & arcs.is_junction(before, onto),
        is_hairpin=is_hairpin,
        exits=exits,
        at_junction=arcs.count_branches(onto) > 2,
        may_end_median=may_end_median,
        ends_median=np.roll(may_begin_median, 1) & may_end_median & reverses,
    )


def count_u_turns(plan: Contents, steps: pd.DataFrame) -> "pd.Series[int]":
    """For each route, its U-turns in the street and over a median. Only a truck makes any."""
    counts = np.zeros(len(steps), np.int64)
    if plan.summary["travel"] == "drive":
        turns = classify_turns(plan, steps)
        counts[turns.is_u_turn | turns.ends_median] = 1
    return pd.Series(counts).groupby(steps["route"]).sum()


def listed_kinds(plan: Contents, steps: pd.DataFrame) -> pd.Series:
    """For each step, the kind that turn_arounds.geojson gives the turn onto it, if it lists that."""
    listed = plan.turn_arounds.drop_duplicates(["route", "seq"])[["route", "seq", "kind"]]
    return steps[["route", "seq"]].merge(listed, how="left")["kind"]


def _is_at(sites: list[list[float]], xy: Array) -> Array:
    found = np.zeros(len(xy), bool)
    for latitude, longitude in sites:
        found |= (np.abs(xy - (float(longitude), float(latitude))) <= _SAME_VERTEX_DEGREES).all(axis=1)
    return found


class _Arcs:
    """Both directions of each of the plan's streets."""

    def __init__(self, plan: Contents) -> None:
        streets = plan.streets
        lines = streets.geometry.to_numpy()
        xy = shapely.get_coordinates(lines)
        bounds = offsets(shapely.get_num_coordinates(lines))
        firsts = bounds[:-1]
        lasts = bounds[1:] - 1
        is_open = streets[["forward", "backward"]].to_numpy().ravel()

        self.first_xy = xy[np.column_stack([firsts, lasts]).ravel()]
        self.is_one_way = ~is_open[np.arange(len(is_open)) ^ 1]
        self.is_short = np.repeat(streets["length_m"].to_numpy() < _MEDIAN_M, 2)
        self._second_xy = xy[np.column_stack([firsts + 1, lasts - 1]).ravel()]
        self._segments = pd.Index(streets["segment"])
        self._names = streets["segment"].tolist()
        self._banned = {tuple(map(tuple, path)) for path in plan.banned_turns}
        # A driveway or a track is no proper street for a truck to go on by.
        self._is_proper = np.repeat(streets["role"].to_numpy() != "minor", 2)
        self._is_exit = is_open & self._is_proper
        # Nodes are renumbered from 0. The arcs that leave node n are `_leaving[_first[n] : _first[n + 1]]`.
        self._tails = pd.factorize(streets[["from_node", "to_node"]].to_numpy().ravel())[0]
        self._leaving = np.argsort(self._tails, kind="stable")
        self._first = offsets(np.bincount(self._tails))

    def of_steps(self, steps: pd.DataFrame) -> Array:
        return 2 * self._segments.get_indexer(steps["segment"]) + np.where(steps["is_forward"], 0, 1)

    def bearings(self, arcs: Array) -> Array:
        """In degrees clockwise from north, as each arc sets off."""
        return np.asarray(_GLOBE.inv(*self.first_xy[arcs].T.tolist(), *self._second_xy[arcs].T.tolist())[0])

    def goes_back(self, before: Array | int, onto: Array) -> Array:
        """Lines are compared, and not ids, since two streets may be drawn on top of each other."""
        return (self._second_xy[onto] == self._second_xy[before ^ 1]).all(axis=1)

    def count_branches(self, arcs: Array) -> Array:
        """How many segments meet where each arc begins, open or not."""
        return np.diff(self._first)[self._tails[arcs]]

    def is_junction(self, before: Array, onto: Array) -> Array:
        """Three proper streets meet, or the turn is between a proper street and a driveway."""
        proper_branches = np.bincount(self._tails, self._is_proper)[self._tails[onto]]
        return (proper_branches > 2) | (self._is_proper[before] != self._is_proper[onto])

    def count_exits(self, arc: int) -> int:
        """How many proper streets a truck may go on by at the end of an arc."""
        node = self._tails[arc ^ 1]
        leaving = self._leaving[self._first[node] : self._first[node + 1]]
        onward = leaving[self._is_exit[leaving] & ~self.goes_back(arc, leaving)]
        return len([other for other in onward if (self._named(arc), self._named(other)) not in self._banned])

    def _named(self, arc: int) -> tuple[str, str]:
        return self._names[arc // 2], "backward" if arc % 2 else "forward"

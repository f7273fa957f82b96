"""What a vehicle can do in a day, and what a whole cycle of such days costs."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import Route

REST = -1  # the link of a move that stays at its node


class Part(NamedTuple):
    """Links that can all be reached from each other. A closed walk stays within one part."""

    moves: Array  # those along its links
    links: Array
    home: int  # one of its nodes


class Links:
    """The moves of a problem. A move goes along a link or rests at a node, and move n rests at node n.

    A walk has a move for each working day. `walks` are always an array [vehicle, working day] of moves.

    Attributes:
        nodes: The problem's own number for each node.
        tails: The node where each move begins.
        heads: The node where it ends.
        links: The link that it passes, or REST.
        costs: What it costs.
        is_once: For each link, whether it is due once in the cycle. The paper demands that such a link is passed.
        repeated: The links that are due more often. These may be late, at a penalty.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.calendar
        self.problem = problem
        self.calendar = problem.calendar
        self.vehicles = self.calendar.crews
        self.days = len(self.calendar.working)

        modes = problem.modes
        ends = np.array([modes["entry"], modes["exit"]])
        if problem.junctions:
            ends = problem.junctions.of_place[ends]
        self.nodes, (tails, heads) = np.unique(ends, return_inverse=True)
        # Turns are ignored, so the modes of a link that join the same two nodes are one move.
        self._modes = np.unique(np.array([modes["task"], tails, heads]), axis=1, return_index=True)[1]
        rests = np.arange(len(self.nodes))
        self.tails = np.append(rests, tails[self._modes])
        self.heads = np.append(rests, heads[self._modes])
        self.links = np.append(np.full(len(rests), REST), modes["task"][self._modes])
        self.costs = np.append(np.zeros(len(rests), np.int64), modes["cost"][self._modes])

        is_due = self.calendar.penalties > 0
        self.is_once = is_due & (self.calendar.every >= self.calendar.horizon)
        self.repeated = np.flatnonzero(is_due & ~self.is_once)

    @cached_property
    def graph(self) -> sparse.csr_array:
        """The nodes, joined where a move joins them."""
        return sparse.csr_array((np.ones(len(self.tails)), (self.tails, self.heads)))

    @cached_property
    def parts(self) -> list[Part]:
        """The parts, smallest first. A one-way link with no return is in none, since no closed walk can pass it."""
        labels = sparse.csgraph.connected_components(self.graph, connection="strong")[1]
        is_inside = (self.links != REST) & (labels[self.tails] == labels[self.heads])
        inside = np.flatnonzero(is_inside)
        label_of_move = labels[self.tails[inside]]
        parts = []
        for label in np.unique(label_of_move):
            moves = inside[label_of_move == label]
            parts.append(Part(moves, np.unique(self.links[moves]), int(self.tails[moves].min())))
        return sorted(parts, key=lambda part: len(part.links))

    @cached_property
    def visits_needed(self) -> Array:
        """For each link, the fewest visits in a cycle that can keep it on time."""
        return -(-self.calendar.horizon // self.calendar.every)

    @cached_property
    def last_visit_saves(self) -> Array:
        """For each link, the late days that the last of those visits saves. Each of the others saves `every`."""
        return self.calendar.horizon - (self.visits_needed - 1) * self.calendar.every

    def unseen(self, walks: Array) -> int:
        """How many links are due once and never passed."""
        return len(np.setdiff1d(np.flatnonzero(self.is_once), self.links[walks]))

    def late_days(self, walks: Array) -> Array:
        """For each link, the days that it is late."""
        passed = self.links[walks]
        vehicles, days = np.nonzero(passed != REST)
        return self.calendar.late_days(passed[vehicles, days], self.calendar.working[days])

    def is_late(self, walks: Array) -> bool:
        """Whether any link that is due is later than the days off make it."""
        is_later = self.late_days(walks) > self.calendar.least_late()
        return bool(is_later[self.calendar.penalties > 0].any())

    def cost(self, walks: Array) -> int:
        """Travel and penalties."""
        return int(self.costs[walks].sum()) + int(self.late_days(walks) @ self.calendar.penalties)

    def schedule(self, walks: Array, bound: int | None = None) -> Schedule:
        """The walks as routes of one link each.

        A bound holds only among calendars that pass every link that is due once, so it is dropped if this does not.
        """
        days, crews = np.nonzero(self.links[walks.T] != REST)
        modes = self._modes[walks[crews, days] - len(self.nodes)]
        no_legs = np.zeros((2, 2), np.int64)
        routes = [Route.of(self.problem, modes[i : i + 1], no_legs) for i in range(len(modes))]
        if self.unseen(walks):
            bound = None
        return Schedule(self.problem, routes, bound, tuple(self.calendar.working[days].tolist()), tuple(crews.tolist()))

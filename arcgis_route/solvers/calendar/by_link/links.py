"""What a vehicle can do in a day, and the paper's model (section II) of a whole cycle of days."""

from functools import cached_property

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.model.solution import Route
from arcgis_route.solvers.kit.highs import Rows
from arcgis_route.solvers.kit.membership import membership

REST = -1


class Links:
    """A move goes along a link or rests at a node. Move n rests at node n. A walk has a move for each working day.

    The model's columns are the moves of each vehicle on each working day (the paper's x and f), and then
    a lateness (pn) for each day of the horizon and each link that is due more than once.
    """

    def __init__(self, problem: Problem) -> None:
        assert problem.calendar
        self.problem, self.calendar, modes = problem, problem.calendar, problem.modes
        ends = np.array([modes["entry"], modes["exit"]])
        self.nodes, ends = np.unique(
            problem.junctions.of_place[ends] if problem.junctions else ends, return_inverse=True
        )
        self._modes = np.unique(np.array([modes["task"], *ends]), axis=1, return_index=True)[1]
        rests = np.arange(len(self.nodes))
        self.tails, self.heads = (np.append(rests, own[self._modes]) for own in ends)
        self.links = np.append(np.full(len(rests), REST), modes["task"][self._modes])
        self.costs = np.append(np.zeros(len(rests), np.int64), modes["cost"][self._modes])
        self.shape = self.calendar.crews, len(self.calendar.working), len(self.tails)
        is_due = self.calendar.penalties > 0
        self.is_once = is_due & (self.calendar.every >= self.calendar.horizon)
        self.repeated = np.flatnonzero(is_due & ~self.is_once)

    @property
    def columns(self) -> int:
        return int(np.prod(self.shape)) + len(self.repeated) * self.calendar.horizon

    @cached_property
    def objective(self) -> Array:
        """Equation 1."""
        late = np.repeat(self.calendar.penalties[self.repeated], self.calendar.horizon)
        return np.append(np.broadcast_to(self.costs, self.shape), late)

    @cached_property
    def rows(self) -> Rows:
        (vehicles, days, moves), calendar = self.shape, self.calendar
        each, today, tomorrow = sparse.eye_array(vehicles), sparse.eye_array(days), np.roll(np.eye(days), 1, axis=1)
        arriving, leaving = (membership(ends, len(self.nodes)) for ends in (self.heads, self.tails))
        along = membership(self.links + 1, len(calendar.every) + 1)[1:]
        flow = sparse.kron(each, sparse.kron(today, arriving) - sparse.kron(tomorrow, leaving))  # equation 2
        one_move = sparse.kron(sparse.eye_array(vehicles * days), np.ones((1, moves)))  # 3
        ahead = (calendar.working - np.arange(calendar.horizon)[:, None]) % calendar.horizon
        windows = [sparse.kron(ahead < calendar.every[link], along[[link]], "csr") for link in self.repeated]  # 4
        once = sparse.kron(np.ones((1, days)), along[self.is_once], "csr")  # 6
        seen = sparse.hstack([sparse.vstack([*windows, once])] * vehicles)
        late = sparse.eye_array(seen.shape[0], len(self.repeated) * calendar.horizon)
        matrix = sparse.block_array([[flow, None], [one_move, None], [seen, late]], format="csr")
        matrix.eliminate_zeros()
        counts = flow.shape[0], one_move.shape[0], seen.shape[0]
        return Rows(matrix, np.repeat([0.0, 1, 1], counts), np.repeat([0, 1, np.inf], counts))

    def walks_of(self, values: Array) -> Array:
        return values[: np.prod(self.shape)].reshape(self.shape).argmax(axis=2)

    def schedule(self, walks: Array, bound: int | None = None) -> Schedule:
        """A bound holds only among calendars that meet equation 6, so it is dropped if this one does not."""
        days, crews = np.nonzero(self.links[walks.T] != REST)
        modes, no_legs = self._modes[walks[crews, days] - len(self.nodes)], np.zeros((2, 2), np.int64)
        routes = [Route.of(self.problem, modes[i : i + 1], no_legs) for i in range(len(modes))]
        bound = None if self.unseen(walks) else bound
        return Schedule(self.problem, routes, bound, tuple(self.calendar.working[days].tolist()), tuple(crews.tolist()))

    def unseen(self, walks: Array) -> int:
        return len(np.setdiff1d(np.flatnonzero(self.is_once), self.links[walks]))

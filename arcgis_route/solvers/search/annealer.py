"""One worker's search on one piece: temperature and penalties, between batches of the kernels."""

from typing import NamedTuple

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.model.problem import UNLIMITED, centre_of
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.effort import Budget
from arcgis_route.solvers.search.anneal import anneal, load_routes, read_routes
from arcgis_route.solvers.search.exchange import exchange
from arcgis_route.solvers.search.lines import Lines
from arcgis_route.solvers.search.piece import Piece
from arcgis_route.solvers.search.state import NOW, UNPLACED, State

_BATCH = 400
_EXCHANGES_PER_RUIN = 30
_HOT, _COLD = 1.2, 0.012  # times the scale
# Open routes with a capacity have no way out and home to measure an overload by, so ways across the piece
# stand in. Their cost is mostly in packing, which freezes early.
_OPEN_CROSSINGS, _OPEN_HOT, _OPEN_COLD = 8, 0.6, 0.05
# The share of states within a limit that its penalty is steered toward. Below zero, the penalty only falls.
_FEASIBLE_WHEN_HOT, _FEASIBLE_WHEN_COLD = -0.6, 0.3
_WEIGHT_STEP = 1.6
_PENALTIES = ("load_weight", "within_capacity", "capacity"), ("time_weight", "within_shift", "shift")


class Limits(NamedTuple):
    capacity: int = UNLIMITED
    shift: int = UNLIMITED
    floor: int = 0  # routes shorter than this pay for the shortfall
    route_cost: int = 0
    strain_weight: float = 0
    keep_latest: bool = False


def scale_of(solution: Solution) -> float:
    """The size of a typical change in cost, which sets the temperature: the cost for each task."""
    return max(sum(route.cost for route in solution.routes) / solution.problem.size, 1)


class Annealer:
    def __init__(self, piece: Piece, slots: int, seed: int) -> None:
        """`slots` is the most routes that it may use."""
        self.piece, self._slots = piece, slots
        instance = piece.instance
        self.state = State.empty(len(instance.tasks), slots)
        self.state.control["random"] = seed
        self.lines = Lines.empty(len(instance.tasks), slots)
        self._first_weights = np.array([4 * piece.scale / max(float(np.median(instance.tasks["load"])), 1), 2])
        self.weights = self._first_weights

    @property
    def weights(self) -> Array:
        """The penalties for overload and for overtime, which another annealer can carry on from."""
        return np.array([self.state.control[name][0] for name, _, _ in _PENALTIES])

    @weights.setter
    def weights(self, values: Array) -> None:
        for (name, _, _), value in zip(_PENALTIES, values, strict=True):
            self.state.control[name] = value

    def start_from(self, routes: list[Array], limits: Limits) -> None:
        """Start from routes given as the piece's ways; tasks that they lack are inserted greedily.

        What was learnt about penalties is kept.
        """
        instance, control = self.piece.instance, self.state.control
        state = self.state = State.empty(len(instance.tasks), self._slots)._replace(control=control)
        for name, value in limits._asdict().items():
            control[name] = value
        control["best_excess"], control["changed_stops"] = np.inf, 0
        state.totals[NOW]["shortfall"] = limits.floor * self._slots
        if self.piece.problem.sites is not None:
            for slot in range(self._slots):
                tasks = instance.tasks[instance.ways["task"][routes[slot]]] if slot < len(routes) else instance.tasks
                state.routes["x"][slot], state.routes["y"][slot], _ = centre_of(tasks)
        if routes:
            owners = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
            load_routes(instance, state, np.concatenate(routes), owners)
        if len(missing := np.flatnonzero(state.stops["route"] == UNPLACED)):
            state.removed[: len(missing)] = np.random.default_rng(int(control["random"][0])).permutation(missing)
            control["best_excess"] = np.inf
            anneal(instance, state, 1, len(missing))

    def run(self, budget: Budget, scale: float, cooled_from: float = 0, cooled_to: float = 1) -> None:
        """Anneal through a part of the cooling schedule, which runs from 0 to 1."""
        instance, control = self.piece.instance, self.state.control[0]
        batch = int(np.clip(budget.likely_iterations / 100, 50, _BATCH))
        # Overloading by a whole vehicle must cost more than sending another, or all routes collapse into one.
        trips, hot, cold = 2 * (int(instance.tasks["remoteness"].max()) + int(control["route_cost"])), _HOT, _COLD
        if not trips and control["capacity"] != UNLIMITED:
            trips, hot, cold = _OPEN_CROSSINGS * int(instance.cost[1].max()), _OPEN_HOT, _OPEN_COLD
        firsts = self._first_weights.tolist()
        while (used := budget.used) < 1:
            cooled = cooled_from + (cooled_to - cooled_from) * used
            control["temperature"] = scale * hot * (cold / hot) ** cooled
            control["within_capacity"] = control["within_shift"] = 0
            iterations = budget.spend(batch)
            anneal(instance, self.state, iterations, 0)
            exchange(instance, self.state, self.lines, _EXCHANGES_PER_RUIN * iterations)
            wanted = _FEASIBLE_WHEN_HOT + (_FEASIBLE_WHEN_COLD - _FEASIBLE_WHEN_HOT) * cooled
            for (weight, within, limit), first in zip(_PENALTIES, firsts, strict=True):
                steered = control[weight] * _WEIGHT_STEP ** (wanted - control[within] / iterations)
                control[weight] = min(max(steered, first / 100, trips / control[limit]), first * 10_000)

    def current(self) -> list[Array]:
        return self._read(self.state.stops)

    def best(self) -> list[Route]:
        return [self.piece.route(ways) for ways in self._read(self.state.best)]

    def _read(self, stops: Array) -> list[Array]:
        ways, ends = np.empty(len(stops) - self._slots, np.int64), np.empty(self._slots, np.int64)
        read_routes(stops, ways, ends)
        return [route for route in np.split(ways, ends[:-1]) if len(route)]

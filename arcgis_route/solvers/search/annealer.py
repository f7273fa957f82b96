"""One worker's search on one piece: temperature and penalties, between batches of the kernel."""

from typing import NamedTuple

import numpy as np

from arcgis_route.arrays import Array
from arcgis_route.model.problem import UNLIMITED
from arcgis_route.model.solution import Route
from arcgis_route.solvers.effort import Budget
from arcgis_route.solvers.search.anneal import anneal, load_routes, read_routes
from arcgis_route.solvers.search.piece import Piece
from arcgis_route.solvers.search.state import NOW, State

_BATCH = 400
_HOT, _COLD = 1.0, 0.02  # times the piece's scale
_FEASIBLE_SHARE = 0.25
_WEIGHT_STEP = 1.08
_WEIGHT_RANGE = 1e4


class Limits(NamedTuple):
    capacity: int = UNLIMITED
    shift: int = UNLIMITED
    floor: int = 0  # routes shorter than this pay for the shortfall
    route_cost: int = 0


class Annealer:
    def __init__(self, piece: Piece, slots: int, seed: int) -> None:
        """`slots` is the most routes that it may use."""
        self._piece, self._slots = piece, slots
        self.state = State.empty(len(piece.instance.tasks), slots)
        self._first_weights = {
            "load_weight": 4 * piece.scale / max(float(np.median(piece.instance.tasks["load"])), 1.0),
            "time_weight": 2.0,
        }
        for name, weight in self._first_weights.items():
            self.state.control[name] = weight
        self.state.control["random"] = seed

    def build(self, limits: Limits) -> None:
        """Start from nothing, by greedy insertion."""
        self._reset(limits)
        removed = self.state.removed
        removed[:] = np.random.default_rng(int(self.state.control["random"][0])).permutation(len(removed))
        anneal(self._piece.instance, self.state, 1, len(removed))

    def start_from(self, routes: list[Array], limits: Limits) -> None:
        """Start from routes given as the piece's ways. What was learnt about penalties is kept."""
        self._reset(limits)
        ways, owners = np.concatenate(routes), np.repeat(np.arange(len(routes)), [len(r) for r in routes])
        load_routes(self._piece.instance, self.state, self._piece.task_of_way[ways], ways, owners)

    def _reset(self, limits: Limits) -> None:
        control = self.state.control
        self.state = State.empty(len(self._piece.instance.tasks), self._slots)._replace(control=control)
        for name, value in limits._asdict().items():
            control[name] = value
        control["best_excess"], control["changed_stops"] = np.inf, 0
        self.state.totals[NOW]["shortfall"] = limits.floor * self._slots

    def run(self, budget: Budget, cooled_from: float = 0, cooled_to: float = 1) -> None:
        """Anneal through a part of the cooling schedule, which runs from 0 to 1."""
        control = self.state.control[0]
        while (used := budget.used) < 1:
            cooled = cooled_from + (cooled_to - cooled_from) * used
            control["temperature"] = self._piece.scale * _HOT * (_COLD / _HOT) ** cooled
            control["within_capacity"] = control["within_shift"] = 0
            iterations = budget.spend(_BATCH)
            anneal(self._piece.instance, self.state, iterations, 0)
            for weight, count in (("load_weight", "within_capacity"), ("time_weight", "within_shift")):
                step = _WEIGHT_STEP if control[count] < _FEASIBLE_SHARE * iterations else 1 / _WEIGHT_STEP
                first = self._first_weights[weight]
                control[weight] = min(max(control[weight] * step, first / 100), first * _WEIGHT_RANGE)

    def current(self) -> list[Array]:
        return self._read(self.state.stops)

    def best(self) -> list[Route]:
        return [self._piece.route(ways) for ways in self._read(self.state.best)]

    def _read(self, stops: Array) -> list[Array]:
        ways, ends = np.empty(len(stops) - self._slots, np.int64), np.empty(self._slots, np.int64)
        read_routes(stops, ways, ends)
        return [route for route in np.split(ways, ends[:-1]) if len(route)]

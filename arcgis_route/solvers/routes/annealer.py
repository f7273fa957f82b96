"""One worker's search on one piece: temperature and penalties, between batches of the kernels."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import UNLIMITED, Vehicle
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.routes.days import Day, cheapest_unloads
from arcgis_route.solvers.routes.kernels.anneal import anneal
from arcgis_route.solvers.routes.kernels.exchange import exchange
from arcgis_route.solvers.routes.kernels.lines import Lines
from arcgis_route.solvers.routes.kernels.state import CONTROL, UNPLACED, State
from arcgis_route.solvers.routes.loading import load_days, read_days, within_availability
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget

_BATCH = 400
_EXCHANGES_PER_RUIN = 30
_WEIGHT_STEP = 1.6
_PENALTIES = ("load_weight", "within_capacity", "capacity"), ("time_weight", "within_shift", "shift")


class _Schedule(NamedTuple):
    hot: float  # times the scale
    cold: float
    # The share of states within a limit that its penalty is steered toward. Below zero, the penalty only falls.
    feasible_when_hot: float
    feasible_when_cold: float


_USUAL = _Schedule(1.2, 0.012, -0.6, 0.3)
# Open routes with a capacity have no way out and home to measure an overload by, so a way across the piece
# stands in. Their cost is mostly in packing, which freezes early and is hard to mend later.
_PACKING = _Schedule(0.6, 0.05, 0.12, 0.18)


class Limits(NamedTuple):
    vehicles: tuple[Vehicle, ...] = (Vehicle(UNLIMITED),)
    shift: int = UNLIMITED
    floor: int = 0  # days shorter than this pay for the shortfall
    strain_weight: float = 0
    keep_latest: bool = False
    connected: bool = False


def scale_of(solution: Solution) -> float:
    """The size of a typical change in cost, which sets the temperature: the cost of travel for each task."""
    problem = solution.problem
    return max((sum(route.cost for route in solution.routes) - problem.service_cost) / problem.size, 1)


class Annealer:
    state: State
    lines: Lines

    def __init__(self, subproblem: Subproblem, slots: int, seed: int) -> None:
        """`slots` is the most days that it may use."""
        self.subproblem, self._slots, self._control = subproblem, slots, np.zeros(1, CONTROL)
        self._control["random"] = seed
        instance = subproblem.instance
        self.lines = Lines.empty(len(instance.tasks), slots)
        self._first_weights = np.array([4 * subproblem.scale / max(float(np.median(instance.tasks["load"])), 1), 2])
        self.weights = self._first_weights

    @property
    def weights(self) -> Array:
        """The penalties for overload and for overtime, which another annealer can carry on from."""
        return np.array([self._control[name][0] for name, _, _ in _PENALTIES])

    @weights.setter
    def weights(self, values: Array) -> None:
        for (name, _, _), value in zip(_PENALTIES, values, strict=True):
            self._control[name] = value

    def start_from(self, days: list[Day], limits: Limits) -> None:
        """Tasks that the days lack are inserted greedily. What was learnt about penalties is kept."""
        control = self._control
        control["capacity"] = max(vehicle.capacity for vehicle in limits.vehicles)
        control["most_strays"] = UNLIMITED if limits.connected else UNPLACED  # loading counts them
        for name in ("shift", "floor", "strain_weight", "keep_latest"):
            control[name] = getattr(limits, name)
        days = within_availability(days, self._slots, limits.vehicles)
        if self.subproblem.problem.dumps:
            days = self._with_better_unloads(days, limits)
        state = self.state = load_days(self.subproblem, days, limits.vehicles, control)
        if len(self.lines.costs) < len(state.routes):
            self.lines = Lines.empty(len(self.subproblem.instance.tasks), len(state.routes))
        if len(missing := np.flatnonzero(state.stops["route"] == UNPLACED)):
            state.removed[: len(missing)] = np.random.default_rng(int(control["random"][0])).permutation(missing)
            control["best_excess"] = np.inf
            assert not limits.connected
            anneal(self.subproblem.instance, state, 1, len(missing))
            if self.subproblem.problem.dumps:
                self.start_from(self.current(), limits)

    def _with_better_unloads(self, days: list[Day], limits: Limits) -> list[Day]:
        """The kernels move tasks between trips. Here trips are cut anew, for each vehicle that a day could have."""
        left = np.array([vehicle.available for vehicle in limits.vehicles])
        left -= np.bincount([day.vehicle for day in days if len(day.modes)], minlength=len(left))
        better = []
        for day in (day for day in days if len(day.modes)):
            left[day.vehicle] += 1
            better.append(self._recut(day, np.flatnonzero(left).tolist(), limits))
            left[better[-1].vehicle] -= 1
        return within_availability(better, self._slots, limits.vehicles)

    def _recut(self, day: Day, kinds: list[int], limits: Limits) -> Day:
        subproblem, (load_weight, time_weight) = self.subproblem, self.weights
        served, legs = subproblem.instance.modes[day.modes], subproblem.legs(day.modes)
        loads = subproblem.instance.tasks["load"][served["task"]]
        detours = subproblem.unloading_legs(day.modes, np.arange(1, len(served)))[0] - legs[1:-1]
        direct = legs.sum(axis=0) + np.array([served["cost"].sum(), served["time"].sum()])

        def charges(option: Day) -> float:
            vehicle = limits.vehicles[option.vehicle]
            cost, time = direct + detours[np.array(option.unloads, np.int64) - 1].sum(axis=0)
            overload = (np.add.reduceat(loads, (0, *option.unloads)) - vehicle.capacity).clip(0).sum()
            return vehicle.price(cost, time) + load_weight * overload + time_weight * max(time - limits.shift, 0)

        cuts = (cheapest_unloads(loads, detours[:, COST], limits.vehicles[kind].capacity) for kind in kinds)
        return min([day, *(Day(day.modes, own, kind) for own, kind in zip(cuts, kinds, strict=True))], key=charges)

    def run(self, budget: Budget, scale: float, cooled_from: float = 0, cooled_to: float = 1) -> None:
        """Anneal through a part of the cooling schedule, which runs from 0 to 1."""
        instance, control = self.subproblem.instance, self.state.control[0]
        batch = int(np.clip(budget.likely_iterations / 100, 50, _BATCH))
        # Overloading by a whole vehicle must cost more than sending another, or all routes collapse into one.
        vehicles, schedule = self.state.vehicles, _USUAL
        farthest = vehicles["cost_weight"] * instance.tasks["remoteness"].max() + vehicles["fixed"]
        trips = 2 * (farthest * (control["capacity"] / vehicles["capacity"])).min()
        if not trips and control["capacity"] != UNLIMITED:
            trips, schedule = int(instance.cost[1].max()), _PACKING
        firsts = self._first_weights.tolist()
        while (used := budget.used) < 1:
            cooled = cooled_from + (cooled_to - cooled_from) * used
            control["temperature"] = scale * schedule.hot * (schedule.cold / schedule.hot) ** cooled
            control["within_capacity"] = control["within_shift"] = 0
            iterations = budget.spend(batch)
            anneal(instance, self.state, iterations, 0)
            exchange(instance, self.state, self.lines, _EXCHANGES_PER_RUIN * iterations)
            wanted = schedule.feasible_when_hot + (schedule.feasible_when_cold - schedule.feasible_when_hot) * cooled
            for (weight, within, limit), first in zip(_PENALTIES, firsts, strict=True):
                steered = control[weight] * _WEIGHT_STEP ** (wanted - control[within] / iterations)
                control[weight] = min(max(steered, first / 100, trips / control[limit]), first * 10_000)

    def current(self) -> list[Day]:
        return read_days(self.state, self.state.stops)

    def best(self) -> list[Route]:
        return [self.subproblem.route(*day) for day in read_days(self.state, self.state.best)]

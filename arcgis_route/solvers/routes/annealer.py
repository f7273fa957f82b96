"""One worker's search of one subproblem. It sets the temperature and the penalties between batches of the kernels."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.fleet import UNLIMITED, Vehicle
from arcgis_route.model.solution import COST, TIME, Route, Solution
from arcgis_route.solvers.routes.kernels.anneal import anneal
from arcgis_route.solvers.routes.kernels.exchange import exchange
from arcgis_route.solvers.routes.kernels.rich import Rich
from arcgis_route.solvers.routes.kernels.running_sums import RunningSums
from arcgis_route.solvers.routes.kernels.state import ANY_NUMBER, CONTROL, UNPLACED, State
from arcgis_route.solvers.routes.loading import fill_slots, load_routes, read_routes, review_routes
from arcgis_route.solvers.routes.local_route import LocalRoute
from arcgis_route.solvers.routes.penalties import BARRED_PENALTY, first_rates, steer
from arcgis_route.solvers.routes.recut import with_better_unloads
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget

# Iterations between two changes of the temperature and the penalties.
_SMALLEST_BATCH = 50
_LARGEST_BATCH = 400
_WANTED_BATCHES = 100
_EXCHANGES_PER_RUIN = 30
_EXCHANGES_AMONG_WINDOWS = 8  # where most tasks have a window, few long stretches can move

_DEAREST_LEG = 3  # times the usual cost of its time: what a leg costs beyond that does not set the temperature


class _Cooling(NamedTuple):
    """How the search changes as `cooled` goes from 0 to 1."""

    hot: float  # the first temperature, as a multiple of the scale
    cold: float  # the last
    # The share of states within a limit that its penalty is steered toward. Below zero, the penalty only falls.
    feasible_when_hot: float
    feasible_when_cold: float

    def temperature(self, scale: float, cooled: float) -> float:
        return scale * self.hot * (self.cold / self.hot) ** cooled

    def feasible_share(self, cooled: float) -> float:
        return self.feasible_when_hot + (self.feasible_when_cold - self.feasible_when_hot) * cooled


_USUAL = _Cooling(hot=1.2, cold=0.012, feasible_when_hot=-0.6, feasible_when_cold=0.3)
# For open routes with a capacity. Their cost is mostly in packing, which freezes early and is hard to mend later.
_PACKING = _Cooling(hot=0.6, cold=0.05, feasible_when_hot=0.12, feasible_when_cold=0.18)
# Routes that have been very late are hard to make punctual, so with windows the limits hold from the start.
_SOME_WINDOWS = _Cooling(hot=1.2, cold=0.012, feasible_when_hot=0, feasible_when_cold=0.4)
_MANY_WINDOWS = _Cooling(hot=1.2, cold=0.04, feasible_when_hot=0.3, feasible_when_cold=0.5)


class Limits(NamedTuple):
    """What an annealer's routes must keep to, and what else it aims for."""

    vehicles: tuple[Vehicle, ...] = (Vehicle(UNLIMITED),)
    shift: int = UNLIMITED
    floor: int = 0  # routes that take less time pay for the shortfall
    strain_weight: float = 0  # what routes pay for the square of their time above the floor
    keep_latest: bool = False  # `best` gives the latest state of least excess, whatever it costs
    connected: bool = False  # no move may cut a part off a route's territory


def scale_of(solution: Solution) -> float:
    """The size of a typical change in cost, which sets the temperature: the cost of travel for each task."""
    problem = solution.problem
    travel = sum(route.cost for route in solution.routes) - problem.service_cost
    if problem.junctions is not None:
        travel -= _deterrents(np.concatenate([route.legs for route in solution.routes]))
    return max(travel / problem.size, 1)


def _deterrents(legs: Array) -> int:
    """What legs cost far beyond their time. A turn that the work forces may cost an hour, and no move changes that."""
    driven = legs[legs[:, TIME] > 0]
    if not len(driven):
        return 0
    usual_rate = np.median(driven[:, COST] / driven[:, TIME])
    return int((driven[:, COST] - _DEAREST_LEG * usual_rate * driven[:, TIME]).clip(0).sum())


class Annealer:
    """Call `start_from`, then `run`, then `best` or `current`; and again for each round."""

    state: State
    rich: Rich | None

    def __init__(self, subproblem: Subproblem, slots: int, seed: int) -> None:
        """`slots` is the most routes that it may use."""
        tasks = subproblem.instance.tasks
        self.subproblem = subproblem
        self.sums = RunningSums.empty(len(tasks), slots)
        self._slots = slots
        self._control = np.zeros(1, CONTROL)
        self._control["random"] = seed
        self._first_rates = first_rates(subproblem)
        self.penalties = np.array(list(self._first_rates.values()))
        if subproblem.tables:
            self._control["barred_penalty"] = BARRED_PENALTY
            self._control["further_capacity"] = max(subproblem.tables.least_limit, 1)
            self._control["horizon"] = subproblem.tables.horizon

    def __getstate__(self) -> dict[str, object]:
        """A cluster has the matrices already, and `start_from` makes the rest anew."""
        return vars(self) | {"rich": None}

    @property
    def penalties(self) -> Array:
        """The rate for each limit, which another annealer can carry on from."""
        return np.array([self._control[penalty.rate][0] for penalty in self._first_rates])

    @penalties.setter
    def penalties(self, rates: Array) -> None:
        for penalty, rate in zip(self._first_rates, rates, strict=True):
            self._control[penalty.rate] = rate

    def start_from(self, routes: list[LocalRoute], limits: Limits) -> None:
        """Load the routes, and insert any tasks that they lack. The best state is forgotten; the penalties are kept."""
        subproblem = self.subproblem
        has_dumps = bool(subproblem.problem.dumps)
        is_rich = subproblem.tables is not None
        self._set_limits(limits)
        routes = fill_slots(routes, self._slots, limits.vehicles, is_rich)
        if has_dumps:
            routes = with_better_unloads(subproblem, routes, limits.vehicles, self._control[0])
            routes = fill_slots(routes, self._slots, limits.vehicles, is_rich)
        self.state = load_routes(subproblem, routes, limits.vehicles, self._control)
        self.rich = review_routes(subproblem, self.state)
        if len(self.sums.costs) < len(self.state.trips):
            self.sums = RunningSums.empty(len(subproblem.instance.tasks), len(self.state.trips))

        missing = np.flatnonzero(self.state.stops["trip"] == UNPLACED)
        if len(missing):
            assert not limits.connected
            self._insert(missing)
            if has_dumps:  # the new tasks may call for more trips
                self.start_from(self.current(), limits)

    def run(self, budget: Budget, scale: float, cooled_from: float = 0, cooled_to: float = 1) -> None:
        """Anneal until the budget is spent.

        Args:
            scale: The size of a typical change in cost; see `scale_of`.
            cooled_from: Where in the cooling to begin, from 0 for hot to 1 for cold.
            cooled_to: Where to end.
        """
        instance = self.subproblem.instance
        control = self.state.control[0]
        batch = int(np.clip(budget.likely_iterations / _WANTED_BATCHES, _SMALLEST_BATCH, _LARGEST_BATCH))
        cooling = _USUAL
        extra_route = self._extra_route_cost()
        if not extra_route and control["capacity"] != UNLIMITED:
            # Open routes have no legs out and home to measure by, so a leg across the subproblem stands in.
            cooling = _PACKING
            extra_route = int(instance.cost[1].max())

        exchanges = _EXCHANGES_PER_RUIN
        tables = self.subproblem.tables
        if tables and tables.has_many_windows:
            cooling = _MANY_WINDOWS
            exchanges = _EXCHANGES_AMONG_WINDOWS
        elif tables and tables.has_windows:
            cooling = _SOME_WINDOWS

        while (used := budget.used) < 1:
            cooled = cooled_from + (cooled_to - cooled_from) * used
            control["temperature"] = cooling.temperature(scale, cooled)
            for penalty in self._first_rates:
                control[penalty.within] = 0
            iterations = budget.spend(batch)
            anneal(instance, self.state, self.rich, iterations, 0)
            exchange(instance, self.state, self.rich, self.sums, exchanges * iterations)
            steer(control, self._first_rates, cooling.feasible_share(cooled), iterations, extra_route)

    def current(self) -> list[LocalRoute]:
        """The routes as they stand, to start from again."""
        return read_routes(self.state, self.state.stops)

    def best(self) -> list[Route]:
        """The best routes since `start_from`, in the whole problem's numbers."""
        return [self.subproblem.route(*route) for route in read_routes(self.state, self.state.best)]

    def _set_limits(self, limits: Limits) -> None:
        control = self._control
        control["capacity"] = max(vehicle.capacity for vehicle in limits.vehicles)
        control["shift"] = limits.shift
        control["floor"] = limits.floor
        control["strain_weight"] = limits.strain_weight
        control["keep_latest"] = limits.keep_latest
        # Loading lowers UNLIMITED to the number of strays that the routes have.
        control["most_strays"] = UNLIMITED if limits.connected else ANY_NUMBER

    def _insert(self, tasks: Array) -> None:
        """Put unplaced tasks at their cheapest places, in a random order."""
        random = np.random.default_rng(int(self._control["random"][0]))
        self.state.removed["task"][: len(tasks)] = random.permutation(tasks)
        self._control["best_excess"] = np.inf  # the state that lacks them must not count as the best
        anneal(self.subproblem.instance, self.state, self.rich, 1, len(tasks))

    def _extra_route_cost(self) -> float:
        """Twice what it costs to send the largest load's worth of the cheapest vehicles to the farthest task."""
        vehicles = self.state.vehicles
        farthest = vehicles["cost_weight"] * self.subproblem.instance.tasks["remoteness"].max() + vehicles["fixed"]
        needed = self._control["capacity"][0] / vehicles["capacity"]
        return 2 * (farthest * needed).min()

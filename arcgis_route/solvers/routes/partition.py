"""A pool of routes, and the cheapest set of them that serves each task once: set partitioning."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.running.budget import Budget

if TYPE_CHECKING:
    from ortools.linear_solver.python.model_builder_helper import ModelSolverHelper

_MOST_COLUMNS = 800  # those with the least reduced cost; thousands more only stall the solver
_RESOLUTION = 10**6  # prices are whole numbers, scaled so that the known solution costs this
_SAT_PARAMETERS = "num_workers:1 linearization_level:2 cp_model_presolve:false catch_sigint_signal:false"
_USUAL_WORK = 2  # CP-SAT's deterministic seconds, so that a run with no time limit can be repeated
_LEAST_TIME_S = 0.05


class _Key(NamedTuple):
    """What makes two routes rivals for one place in the pool."""

    tasks: bytes
    vehicle: int  # 0 unless the route was made for its own vehicle, as with dumps or in a rich problem


class Pool:
    """For each set of tasks, only the cheapest route is kept: the others are copies, or dominated."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._routes: dict[_Key, Route] = {}

    def add(self, routes: Iterable[Route]) -> None:
        """Keep those that keep the limits but for the capacity, and beat their rival."""
        problem = self.problem
        for route in routes:
            if route.time > problem.fleet.shift or route.lateness or route.overflow or route.barred:
                continue
            tasks = np.sort(problem.modes["task"][route.modes])
            key = _Key(tasks.tobytes(), route.vehicle if problem.dumps or problem.is_rich else 0)
            if key not in self._routes or route.cost < self._routes[key].cost:
                self._routes[key] = route

    def columns(self) -> Iterator[Route]:
        """Each route with its cheapest vehicle; and with the next, for as long as those may run out."""
        vehicles = self.problem.fleet.vehicles
        is_rich = self.problem.is_rich
        for route in self._routes.values():
            fitting = (kind for kind, vehicle in enumerate(vehicles) if vehicle.capacity >= max(route.trip_loads))
            if is_rich:
                fitting = (kind for kind in fitting if kind == route.vehicle)
            for _, kind in sorted((vehicles[kind].price(route.cost, route.time), kind) for kind in fitting):
                yield route._replace(vehicle=kind)
                if vehicles[kind].available >= self.problem.size:
                    break

    def partition(self, known: Solution, budget: Budget) -> Solution:
        """The best partition that is found in the time; or `known` itself, if that is no worse."""
        kind_count = len(self.problem.fleet.vehicles)
        given = [] if known.excess else known.routes
        routes = [*given, *self.columns()]
        if not routes or budget.stop.is_set():
            return known
        model = _Model.of(self.problem, routes, known.cost)

        kept = np.arange(len(routes) + kind_count)
        relaxed = model.solve(kept, budget) if len(routes) > _MOST_COLUMNS else None
        if relaxed:
            reduced_costs = relaxed.reduced_costs().copy()
            reduced_costs[: len(given)] = -np.inf  # the known routes always stay,
            reduced_costs[len(routes) :] = -np.inf  # and so do the counts of vehicles
            kept = np.sort(np.argsort(reduced_costs, kind="stable")[: _MOST_COLUMNS + len(given) + kind_count])

        is_given = np.arange(len(routes)) < len(given)
        vehicles_used = np.bincount(np.array([route.vehicle for route in given], np.int64), minlength=kind_count)
        answer = model.solve(kept, budget, hint=np.append(is_given, vehicles_used))
        if not answer:
            return known
        chosen = kept[(np.asarray(answer.variable_values()) > 0.5) & (kept < len(routes))]
        found = Solution(self.problem, [routes[index] for index in chosen])
        return min(known, found, key=lambda solution: (solution.excess, solution.cost))


class _Model(NamedTuple):
    """A variable for each route, and then the number used of each kind of vehicle, which is best to branch on."""

    prices: Array  # of each variable
    most: Array  # its upper bound
    rows: sparse.csc_array
    lower: Array  # of each row
    upper: Array

    @classmethod
    def of(cls, problem: Problem, routes: list[Route], known_cost: float) -> "_Model":
        vehicles = problem.fleet.vehicles
        kind_count = len(vehicles)
        prices = np.array([vehicles[route.vehicle].price(route.cost, route.time) for route in routes], float)
        prices = np.append(prices * _RESOLUTION / max(known_cost, 1), np.zeros(kind_count)).round()
        most = np.append(np.ones(len(routes)), [min(vehicle.available, problem.size) for vehicle in vehicles])

        # A row for each task: it is served once.
        tasks = problem.modes["task"][np.concatenate([route.modes for route in routes])]
        bounds = offsets([len(route.modes) for route in routes])
        serves = sparse.csc_array((np.ones(len(tasks)), tasks, bounds), (problem.size, len(routes)))
        # A row for each kind of vehicle: its routes add up to its count.
        uses = sparse.csc_array(np.array([route.vehicle for route in routes]) == np.arange(kind_count)[:, None])
        # Two rows on the counts: the vehicles can carry the whole load, and there are not too many.
        load = 0 if problem.dumps else int(problem.loads.sum())
        sums = sparse.csc_array([[min(vehicle.capacity, load) for vehicle in vehicles], [1] * kind_count])

        rows = sparse.block_array([[serves, None], [uses, -sparse.eye_array(kind_count)], [None, sums]], format="csc")
        exact = np.append(np.ones(problem.size), np.zeros(kind_count))
        lower = np.append(exact, [load, 0])
        upper = np.append(exact, [np.inf, problem.fleet.most_routes or problem.size])
        return cls(prices, most, rows, lower, upper)

    def solve(self, kept: Array, budget: Budget, hint: Array | None = None) -> "ModelSolverHelper | None":
        """The solver with its answer, or None if it found none.

        Args:
            kept: The variables to use.
            hint: A value for every variable. With it the answer is in whole numbers; without, it is the relaxation's.
        """
        from ortools.linear_solver.python import model_builder_helper as solvers  # slow to load, and seldom needed

        seconds = budget.seconds_left
        model: Any = solvers.ModelBuilderHelper()  # its stubs refuse every numpy array
        rows = sparse.csr_matrix(self.rows[:, kept])
        least = np.zeros(len(kept))
        model.fill_model_from_sparse_data(least, self.most[kept], self.prices[kept], self.lower, self.upper, rows)
        solver = solvers.ModelSolverHelper("glop" if hint is None else "sat")
        if hint is not None:
            for index, value in enumerate(hint[kept].tolist()):
                model.set_var_integrality(index, True)
                model.add_hint(index, value)
            parameters = _SAT_PARAMETERS
            if seconds is None:
                parameters += f" max_deterministic_time:{_USUAL_WORK}"
            solver.set_solver_specific_parameters(parameters)
        if seconds is not None:
            solver.set_time_limit_in_seconds(max(seconds, _LEAST_TIME_S))
        with budget.on_stop(solver.interrupt_solve):
            solver.solve(model)
        return solver if solver.has_solution() else None

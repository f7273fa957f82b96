"""A pool of routes, and the cheapest set of them that serves each task once."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.running.budget import Budget

_MOST_COLUMNS = 800  # those with the least reduced cost; thousands more only stall the solver
_RESOLUTION = 10**6
_SAT = "num_workers:1 linearization_level:2 cp_model_presolve:false catch_sigint_signal:false"
_USUAL_WORK = 2  # CP-SAT's deterministic seconds, so that a run with no time limit can be repeated


class Pool:
    """For each set of tasks, only the cheapest route is kept: the others are copies, or dominated."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._routes: dict[tuple[bytes, int], Route] = {}

    def add(self, routes: Iterable[Route]) -> None:
        for route in routes:
            # With dumps, a route's unloads were placed for its own vehicle.
            key = np.sort(self.problem.modes["task"][route.modes]).tobytes(), route.vehicle * bool(self.problem.dumps)
            if route.time <= self.problem.fleet.shift and (
                key not in self._routes or route.cost < self._routes[key].cost
            ):
                self._routes[key] = route

    def columns(self) -> Iterator[Route]:
        """Each route with its cheapest vehicle; and with the next, for as long as those may run out."""
        vehicles = self.problem.fleet.vehicles
        for route in self._routes.values():
            fitting = (kind for kind, vehicle in enumerate(vehicles) if vehicle.capacity >= max(route.trip_loads))
            for _, kind in sorted((vehicles[kind].price(route.cost, route.time), kind) for kind in fitting):
                yield route._replace(vehicle=kind)
                if vehicles[kind].available >= self.problem.size:
                    break

    def partition(self, known: Solution, budget: Budget) -> Solution:
        """The better of `known` and the best partition that is found in the time."""
        problem, vehicles = self.problem, self.problem.fleet.vehicles
        given = [] if known.excess else known.routes
        routes = [*given, *self.columns()]
        if not routes or budget.stop.is_set():
            return known
        prices = np.array([vehicles[route.vehicle].price(route.cost, route.time) for route in routes], float)
        prices = np.append(prices * _RESOLUTION / max(known.cost, 1), np.zeros(len(vehicles))).round()
        model, kept = _Model.of(problem, routes, prices), np.arange(len(prices))
        if len(routes) > _MOST_COLUMNS and (relaxed := model.solve(kept, budget)):
            merit = relaxed.reduced_costs().copy()
            merit[: len(given)] = merit[len(routes) :] = -np.inf
            kept = np.sort(np.argsort(merit, kind="stable")[: _MOST_COLUMNS + len(given) + len(vehicles)])
        used = np.bincount(np.array([route.vehicle for route in given], np.int64), minlength=len(vehicles))
        hint = np.append(np.arange(len(routes)) < len(given), used)
        if not (answer := model.solve(kept, budget, hint)):
            return known
        chosen = kept[(answer.variable_values() > 0.5) & (kept < len(routes))]
        return min(known, Solution(problem, [routes[i] for i in chosen]), key=lambda own: (own.excess, own.cost))


class _Model(NamedTuple):
    """A variable for each route, and then the number used of each type, which is what the solver best branches on."""

    prices: Array
    most: Array
    rows: sparse.csc_array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, problem: Problem, routes: list[Route], prices: Array) -> "_Model":
        fleet, size, kinds = problem.fleet, problem.size, len(problem.fleet.vehicles)
        tasks = problem.modes["task"][np.concatenate([route.modes for route in routes])]
        serves = sparse.csc_array(
            (np.ones(len(tasks)), tasks, offsets([len(r.modes) for r in routes])), (size, len(routes))
        )
        uses = sparse.csc_array(np.array([route.vehicle for route in routes]) == np.arange(kinds)[:, None])
        load = 0 if problem.dumps else int(problem.loads.sum())
        sums = sparse.csc_array([[min(vehicle.capacity, load) for vehicle in fleet.vehicles], [1] * kinds])
        rows = sparse.block_array([[serves, None], [uses, -sparse.eye_array(kinds)], [None, sums]], format="csc")
        exact = np.append(np.ones(size), np.zeros(kinds))
        most = np.append(np.ones(len(routes)), [min(vehicle.available, size) for vehicle in fleet.vehicles])
        return cls(
            prices, most, rows, np.append(exact, [load, 0]), np.append(exact, [np.inf, fleet.most_routes or size])
        )

    def solve(self, kept: Array, budget: Budget, hint: Array | None = None) -> Any:
        """With a hint in whole numbers, else the relaxation. Returns the solver, or None if it found nothing."""
        from ortools.linear_solver.python import model_builder_helper as solvers  # slow to load, and seldom needed

        model: Any = solvers.ModelBuilderHelper()
        solver, seconds = solvers.ModelSolverHelper("glop" if hint is None else "sat"), budget.seconds_left
        bounds, rows = (np.zeros(len(kept)), self.most[kept]), sparse.csr_matrix(self.rows[:, kept])
        model.fill_model_from_sparse_data(*bounds, self.prices[kept], self.lower, self.upper, rows)
        if hint is not None:
            for index, value in enumerate(hint[kept].tolist()):
                model.set_var_integrality(index, True)
                model.add_hint(index, value)
            solver.set_solver_specific_parameters(_SAT + f" max_deterministic_time:{_USUAL_WORK}" * (seconds is None))
        if seconds is not None:
            solver.set_time_limit_in_seconds(max(seconds, 0.05))
        with budget.on_stop(solver.interrupt_solve):
            solver.solve(model)
        return solver if solver.has_solution() else None

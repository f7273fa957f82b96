"""From a petal, which is a set of tasks and a truck, to routes that keep to the limits."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.papers.arakaki_usberti.construct import two_opt
from arcgis_route.solvers.papers.ribeiro.elastic import elastic_order, forces
from arcgis_route.solvers.routes.kernels.state import DEPOT
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem

DEPOT_POSITION = -1  # the row of `positions` after those of the tasks


class Petal(NamedTuple):
    tasks: frozenset[int]
    vehicle: int  # the number of its type


class _Directed(NamedTuple):
    cost: int
    modes: Array


class Router:
    """Routes petals with the elastic net, and remembers the routes. `method` is the name that errors give."""

    def __init__(self, problem: Problem, method: str) -> None:
        if problem.positions is None:
            raise InputError(
                f"--method {method} needs coordinates, and this instance has none. "
                "Use it on streets or on a fleet-mix instance, or use the default method."
            )
        self.problem = problem
        self.positions = problem.positions
        self.subproblem = Subproblem.of_all(problem, method)
        self._tours: dict[frozenset[int], Route] = {}
        self._routes: dict[Petal, list[Route]] = {}
        self._improved: dict[Petal, list[Route]] = {}

    def routes(self, petal: Petal) -> list[Route]:
        """The petal as one route, or as several if it turns out too long for the shift."""
        if petal not in self._routes:
            self._routes[petal] = self._cut(self.tour(petal.tasks), petal.vehicle)
        return self._routes[petal]

    def improved(self, petal: Petal) -> list[Route]:
        """The petal's routes after 2-opt, unless they were cheaper before."""
        if petal not in self._improved:
            modes = self.tour(petal.tasks).modes.copy()
            two_opt(self.subproblem.instance, modes, np.zeros(len(modes) + 1, np.int64))
            routes = self._cut(self.subproblem.route(modes), petal.vehicle)
            self._improved[petal] = min(routes, self.routes(petal), key=self.price)
        return self._improved[petal]

    def price(self, routes: list[Route]) -> int:
        """What these routes add to the cost of a solution."""
        return Solution(self.problem, routes).cost - self.problem.base_cost

    def tour(self, tasks: frozenset[int]) -> Route:
        """The ring through the depot and the tasks, in its better direction."""
        if tasks not in self._tours:
            cities = np.array([DEPOT_POSITION, *sorted(tasks)])
            ring = elastic_order(self.positions[cities], *forces(self.problem.size))
            order = cities[ring[1:]]
            better = min(self._directed(order), self._directed(order[::-1]), key=lambda directed: directed.cost)
            self._tours[tasks] = self.subproblem.route(better.modes)
        return self._tours[tasks]

    def _directed(self, order: Array) -> _Directed:
        """The cheapest modes in which to serve tasks in this order, by dynamic programming."""
        instance = self.subproblem.instance
        first_mode = self.problem.first_mode
        if len(instance.modes) == self.problem.size:  # there is nothing to choose
            return _Directed(int(self.subproblem.legs(order)[:, COST].sum()), order)

        totals = np.zeros(1, np.int64)  # the least cost so far, for each mode of the latest task
        exits = np.array([DEPOT])
        best_before = []  # for each task and each of its modes, the best mode of the task before
        for task in order.tolist():
            modes = instance.modes[first_mode[task] : first_mode[task + 1]]
            options = totals[:, None] + instance.cost[exits[:, None], modes["entry"]]
            best_before.append(options.argmin(axis=0))
            totals = options.min(axis=0) + modes["cost"]
            exits = modes["exit"]
        totals += instance.cost[exits, DEPOT]

        last_first = [totals.argmin()]
        for choices in reversed(best_before[1:]):
            last_first.append(choices[last_first[-1]])
        return _Directed(int(totals.min()), first_mode[order] + np.array(last_first[::-1]))

    def _cut(self, tour: Route, vehicle: int) -> list[Route]:
        """Fill one truck of this type after another along the tour."""
        fleet = self.problem.fleet
        if tour.time <= fleet.shift and tour.load <= fleet.vehicles[vehicle].capacity:
            return [tour._replace(vehicle=vehicle)]
        splitter = Splitter(self.problem, tour)
        cuts = [splitter.fill(0, vehicle)]
        while cuts[-1].end < splitter.size:
            cuts.append(splitter.fill(cuts[-1].end, vehicle))
        return splitter.routes(cuts)

"""From a petal, which is a set of tasks and a truck, to routes that keep to the limits."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.model.compiled import kernel
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.papers.arakaki_usberti.construct import two_opt
from arcgis_route.solvers.papers.ribeiro.elastic import elastic_order, forces
from arcgis_route.solvers.routes.kernels.state import DEPOT, Instance
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem


class Petal(NamedTuple):
    tasks: frozenset[int]
    vehicle: int


@kernel
def _two_opt(instance: Instance, tour: Array, extra: Array) -> None:
    two_opt(instance, tour, extra)


class Router:
    def __init__(self, problem: Problem, method: str) -> None:
        if problem.positions is None:
            raise InputError(
                f"--method {method} needs coordinates, and this instance has none. "
                "Use it on streets or on a fleet-mix instance, or use the default method."
            )
        self.problem, self.positions, self.subproblem = problem, problem.positions, Subproblem.of_all(problem, method)
        self._tours: dict[frozenset[int], Route] = {}
        self._routes: dict[Petal, list[Route]] = {}
        self._improved: dict[Petal, list[Route]] = {}

    def routes(self, petal: Petal) -> list[Route]:
        """One route; or several, where a petal turns out too long for the shift."""
        if petal not in self._routes:
            self._routes[petal] = self._cut(self.tour(petal.tasks), petal.vehicle)
        return self._routes[petal]

    def improved(self, petal: Petal) -> list[Route]:
        """The same after 2-opt."""
        if petal not in self._improved:
            modes = self.tour(petal.tasks).modes.copy()
            _two_opt(self.subproblem.instance, modes, np.zeros(len(modes) + 1, np.int64))
            options = self._cut(self.subproblem.route(modes), petal.vehicle), self.routes(petal)
            self._improved[petal] = min(options, key=self.price)
        return self._improved[petal]

    def price(self, routes: list[Route]) -> int:
        return Solution(self.problem, routes).cost - self.problem.base_cost

    def tour(self, tasks: frozenset[int]) -> Route:
        """The ring through the depot and the tasks, in its better direction."""
        if tasks not in self._tours:
            cities = np.array([-1, *sorted(tasks)])
            order = cities[elastic_order(self.positions[cities], *forces(self.problem.size))[1:]]
            self._tours[tasks] = self.subproblem.route(
                min(self._directed(order), self._directed(order[::-1]), key=lambda pair: pair[0])[1]
            )
        return self._tours[tasks]

    def _directed(self, order: Array) -> tuple[int, Array]:
        """The least cost of serving tasks in this order, and the way for each, by dynamic programming."""
        cost, modes, first = self.subproblem.instance.cost, self.subproblem.instance.modes, self.problem.first_mode
        if len(modes) == self.problem.size:
            return int(self.subproblem.legs(order)[:, 0].sum()), order
        totals, exits, links = np.zeros(1, np.int64), np.array([DEPOT]), []
        for task in order.tolist():
            own = modes[first[task] : first[task + 1]]
            options = totals[:, None] + cost[exits[:, None], own["entry"]]
            links.append(options.argmin(axis=0))
            totals, exits = options.min(axis=0) + own["cost"], own["exit"]
        totals += cost[exits, DEPOT]
        choices = [totals.argmin()]
        for link in links[:0:-1]:
            choices.append(link[choices[-1]])
        return int(totals.min()), first[order] + np.array(choices[::-1])

    def _cut(self, tour: Route, vehicle: int) -> list[Route]:
        fleet = self.problem.fleet
        if tour.time <= fleet.shift and tour.load <= fleet.vehicles[vehicle].capacity:
            return [tour._replace(vehicle=vehicle)]
        splitter = Splitter(self.problem, tour)
        cuts = [splitter.fill(0, vehicle)]
        while cuts[-1].end < splitter.size:
            cuts.append(splitter.fill(cuts[-1].end, vehicle))
        return splitter.routes(cuts)

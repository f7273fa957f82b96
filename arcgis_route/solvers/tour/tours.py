"""The best tour and the best bound so far."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.chain import Chained, Chainer
from arcgis_route.solvers.tour.flows import balance
from arcgis_route.solvers.tour.mesh import Mesh


def is_one_tour(problem: Problem) -> bool:
    fleet = problem.fleet
    is_unlimited = fleet.capacity == fleet.shift == UNLIMITED and not fleet.mix and not problem.dumps
    return is_unlimited and fleet.most_routes == 1 and NONE not in (problem.start, problem.end)


def check_one_tour(problem: Problem, method: str) -> None:
    if not is_one_tour(problem):
        raise InputError(f"--method {method} finds one closed tour with no capacity. Use the default method here.")


class Tours:
    """Costs leave out the problem's `base_cost`."""

    def __init__(self, problem: Problem, team: Team) -> None:
        self.problem, self._team, self._chainer = problem, team, Chainer(problem)
        self.exact = Mesh.exact(problem)
        self._best = Chained(UNLIMITED, 0, np.zeros(0, np.int64))
        self._route: Route | None = None
        self.bound = 0

    @property
    def cost(self) -> int:
        return self._best.cost

    @property
    def is_optimal(self) -> bool:
        return self.cost <= self.bound

    def prove(self, bound: int) -> None:
        self.bound = max(self.bound, bound)

    def _offer(self, tour: Chained) -> None:
        if tour[:2] < self._best[:2]:
            self._best, self._route = tour, None

    def add_directions(self, mesh: Mesh, chosen: Array) -> None:
        """The best tour that we can make of a way for each task."""
        self.add_circulation(self.exact, modes := mesh.origins[chosen], balance(self.exact, modes))

    def add_circulation(self, mesh: Mesh, chosen: Array, copies: Array) -> None:
        if not mesh.is_exact:
            return self.add_directions(mesh, chosen)
        paths = self.problem.graph.paths(list(map(tuple, np.repeat(mesh.places, copies, axis=0).tolist())))
        edges = np.concatenate([np.zeros(0, np.int64), *paths])
        return self._offer(self._chainer.chain(chosen, self._chainer.with_turns(chosen, edges)))

    def add_route(self, route: Route) -> None:
        """Also tries its streets with other turns."""
        edges = np.concatenate(Solution(self.problem, [route]).deadheads()[0])
        modes = np.append(np.sort(route.modes), len(self.problem.modes))
        self._offer(Chained(route.cost, self._chainer.awkwardness(edges), route.modes))
        self._route = route if self._best.modes is route.modes else self._route
        if self.problem.junctions:
            self._offer(
                self._chainer.chain(
                    modes, self._chainer.with_turns(modes, edges[~self.problem.junctions.is_turn[edges]])
                )
            )

    def circulation(self) -> tuple[Array, Array]:
        """The best tour in the exact mesh."""
        mesh, chosen = self.exact, np.append(np.sort(self._best.modes), len(self.problem.modes))
        order = mesh.modes[np.append(self._best.modes, chosen[-1])]
        return chosen, mesh.copies_along(order["exit"], np.roll(order["entry"], -1))

    def solution(self) -> Solution:
        if self._route is None:
            self._route = Route.through(self.problem, self._best.modes)
            self._best = self._best._replace(cost=self._route.cost)
        self._team.show(found := Solution(self.problem, [self._route], self.problem.base_cost + self.bound))
        return found

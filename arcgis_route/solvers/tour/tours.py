"""The best tour and the best bound so far."""

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Route, Solution
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.tour.chain import Chained, Chainer
from arcgis_route.solvers.tour.mesh import Circulation, Mesh
from arcgis_route.solvers.tour.parity import Evener


def check_one_tour(problem: Problem, method: str) -> None:
    """Raise an `InputError` that names the method, unless the problem is one tour."""
    if not problem.is_one_tour:
        raise InputError(f"--method {method} finds one closed tour with no capacity. Use the default method here.")


class Tours:
    """Makes a tour of whatever it is given, and keeps the best. Its costs leave out the problem's `base_cost`.

    Attributes:
        problem: What the tours answer.
        exact: Its exact mesh.
        bound: No tour costs less than this.
    """

    def __init__(self, problem: Problem, team: Team) -> None:
        self.problem = problem
        self.exact = Mesh.exact(problem)
        self.bound = 0
        self._team = team
        self._chainer = Chainer(problem)
        self._eveners: dict[Mesh, Evener] = {}
        self._best = Chained(cost=UNLIMITED, awkwardness=0, modes=np.zeros(0, np.int64))
        self._route: Route | None = None  # the best tour with its legs, once those are worked out

    @property
    def cost(self) -> int:
        """That of the best tour."""
        return self._best.cost

    @property
    def is_optimal(self) -> bool:
        return self.cost <= self.bound

    def evener_of(self, mesh: Mesh) -> Evener:
        """The mesh's `Evener`, which is built only once."""
        if mesh not in self._eveners:
            self._eveners[mesh] = Evener(mesh)
        return self._eveners[mesh]

    def prove(self, bound: int) -> None:
        """Note that no tour costs less than this."""
        self.bound = max(self.bound, bound)

    def add_directions(self, mesh: Mesh, chosen: Array) -> None:
        """Try the best tour that can be made with these modes of the mesh, one for each task."""
        modes = mesh.origins[chosen]
        self.add_circulation(self.exact, modes, self.exact.balancing_copies(modes))

    def add_circulation(self, mesh: Mesh, chosen: Array, copies: Array) -> None:
        """Try the tour of a circulation. If the mesh is not exact, only its directions are of use."""
        if not mesh.is_exact:
            self.add_directions(mesh, chosen)
            return
        legs = [(source, target) for source, target in np.repeat(mesh.places, copies, axis=0).tolist()]
        no_edges = np.zeros(0, np.int64)  # there may be no copies
        edges = np.concatenate([no_edges, *self.problem.graph.paths(legs)])
        self._keep_if_better(self._chainer.chain(chosen, edges))

    def add_route(self, route: Route) -> None:
        """Try a tour, and also its streets with other turns."""
        edges = np.concatenate(Solution(self.problem, [route]).deadheads()[0])
        self._keep_if_better(Chained(route.cost, self._chainer.awkwardness(edges), route.modes))
        if self._best.modes is route.modes:
            self._route = route
        if self.problem.junctions:
            streets = edges[~self.problem.junctions.is_turn[edges]]
            self._keep_if_better(self._chainer.chain(self._closed(np.sort(route.modes)), streets))

    def circulation(self) -> Circulation:
        """The best tour, in the exact mesh."""
        in_order = self.exact.modes[self._closed(self._best.modes)]
        copies = self.exact.copies_along(in_order["exit"], np.roll(in_order["entry"], -1))
        return Circulation(self._closed(np.sort(self._best.modes)), copies)

    def solution(self) -> Solution:
        """The best tour with the bound, which is also shown to the team.

        This finds the shortest legs between its tasks, so `cost` may fall.
        """
        if self._route is None:
            self._route = Route.through(self.problem, self._best.modes)
            self._best = self._best._replace(cost=self._route.cost)
        solution = Solution(self.problem, [self._route], lower_bound=self.problem.base_cost + self.bound)
        self._team.show(solution)
        return solution

    def _closed(self, modes: Array) -> Array:
        """The modes, and then the one that closes the tour."""
        return np.append(modes, len(self.problem.modes))

    def _keep_if_better(self, tour: Chained) -> None:
        if tour.is_better_than(self._best):
            self._best = tour
            self._route = None

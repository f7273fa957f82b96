"""What `solve` needs of a way of finding routes, and the default one."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event

import numpy as np

from arcgis_route.base.progress import Listener, Progress
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.numba_internals import on_first_compile
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.strategy import find_routes, usual_iterations
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

Finder = Callable[[Problem, Budget, Team], Solution]

_warm: set[Finder] = set()


@dataclass(frozen=True)
class Method:
    find: Finder
    usual_iterations: Callable[[int], int | None] = usual_iterations  # for so many tasks, when no limit is given
    kernels_of: Finder = find_routes  # a search that calls every kernel which `find` does

    def compile(self, listener: Listener) -> None:
        """Solve a triangle, so that compiling is not charged to the time limit."""
        if self.kernels_of in _warm:
            return
        places, ones = np.arange(3), np.ones(3, np.int64)
        modes = np.array([(place, place, (place + 1) % 3, 1, 1) for place in places], MODE)
        graph, corners = (
            Graph(3, places, (places + 1) % 3, ones, ones),
            np.array([[0, 1], [1, 0], [1, 1], [0, 0]], float),
        )
        calendar = Calendar(3, places, 1, 3 * ones, 9 * ones)
        problem = Problem(graph, modes, ones, Fleet(capacity=2), 0, 0, positions=corners, calendar=calendar)
        message = Progress("First run: compiling the search, which takes up to 30 s")
        with on_first_compile(lambda: listener(message)):
            self.kernels_of(problem, Budget(None, 100, Event()), Team.alone(0)).deadheads()
        _warm.add(self.kernels_of)


SEARCH = Method(find_routes)

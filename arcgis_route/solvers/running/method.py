"""What `solve` needs to know about a solver."""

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
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

Finder = Callable[[Problem, Budget, Team], Solution]

_WARM_UP_ITERATIONS = 100

_warm: set[Finder] = set()  # the searches whose kernels this process has ready


@dataclass(frozen=True)
class Method:
    """A solver. solvers/registry.py builds one for each value of --method.

    Attributes:
        find: Solves a problem within a budget.
        usual_iterations: Gives the iterations for so many tasks when the user sets no limit, or None if the solver
            counts none.
        kernels_of: A search that calls every kernel which `find` does, and that can solve any small problem.
    """

    find: Finder
    usual_iterations: Callable[[int], int | None]
    kernels_of: Finder

    def compile(self, listener: Listener) -> None:
        """Get the kernels ready, so that compiling is not charged to the time limit."""
        warm_up(self.kernels_of, listener)


def warm_up(search: Finder, listener: Listener) -> None:
    """Run the search on a tiny problem, which compiles its kernels or loads them from the cache."""
    if search in _warm:
        return
    problem = _triangle()
    message = Progress("First run: compiling the search, which takes up to 30 s")
    with on_first_compile(lambda: listener(message)):
        solution = search(problem, Budget(None, _WARM_UP_ITERATIONS, Event()), Team.alone(0))
        solution.deadheads()  # tracing paths has a kernel too
    _warm.add(search)


def _triangle() -> Problem:
    """Three one-way streets in a ring, each a task, with the positions and the calendar that some solvers need."""
    places = np.arange(3)
    next_places = (places + 1) % 3
    ones = np.ones(3, np.int64)
    return Problem(
        graph=Graph(3, tails=places, heads=next_places, costs=ones, times=ones),
        modes=np.array([(place, place, next_places[place], 1, 1) for place in places], MODE),
        loads=ones,
        fleet=Fleet(capacity=2),
        start=0,
        end=0,
        positions=np.array([[0, 1], [1, 0], [1, 1], [0, 0]], float),
        calendar=Calendar(horizon=3, working=places, crews=1, every=3 * ones, penalties=9 * ones),
    )

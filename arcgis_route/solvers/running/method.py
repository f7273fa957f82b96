"""What `solve` needs to know about a solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.model.calendar import Calendar
from arcgis_route.model.clock import Clock
from arcgis_route.model.fleet import Fleet
from arcgis_route.model.graph import Graph
from arcgis_route.model.numba_internals import on_first_compile
from arcgis_route.model.problem import MODE, Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

Finder = Callable[[Problem, Budget, Team], Solution]

_WARM_UP_ITERATIONS = 100

_warm: set[tuple[Finder, bool]] = set()  # the searches whose kernels this process has ready, and if for rich problems


@dataclass(frozen=True)
class Method:
    """A solver. solvers/registry.py builds one for each value of --method.

    Attributes:
        find: Solves a problem within a budget.
        usual_iterations: Gives the iterations for so many tasks when the user sets no limit, or None if the solver
            counts none.
        kernels_of: A search that calls every kernel which `find` does, and that can solve any small problem.
        rich_kernels_of: The same for a rich problem, or None if `find` cannot solve one.
    """

    find: Finder
    usual_iterations: Callable[[int], int | None]
    kernels_of: Finder
    rich_kernels_of: Finder | None = None

    def compile(self, listener: Listener, is_rich: bool = False) -> None:
        """Get the kernels ready, so that compiling is not charged to the time limit."""
        if is_rich and not self.rich_kernels_of:
            raise InputError(
                "This --method knows nothing of hours, several depots, volume, or vehicles that may not go everywhere. "
                "Leave it out, to use the default search."
            )
        warm_up(self.kernels_of, self.rich_kernels_of if is_rich else None, listener)


def warm_up(search: Finder, rich_search: Finder | None, listener: Listener) -> None:
    """Run each search on a tiny problem, which compiles its kernels or loads them from the cache."""
    _warm_up(search, _triangle(), "First run: compiling the search, which takes up to 30 s", listener)
    if rich_search:
        message = "First run with hours, depots or truck sizes: compiling, which takes up to a minute"
        _warm_up(rich_search, replace(_triangle(), clock=Clock()), message, listener)


def _warm_up(search: Finder, problem: Problem, message: str, listener: Listener) -> None:
    if (search, problem.is_rich) in _warm:
        return
    with on_first_compile(lambda: listener(Progress(message))):
        solution = search(problem, Budget(None, _WARM_UP_ITERATIONS, Event()), Team.alone(0))
        solution.deadheads()  # tracing paths has a kernel too
    _warm.add((search, problem.is_rich))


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

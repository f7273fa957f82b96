"""Run the search beside the caller's thread, which reports progress and takes Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from threading import Event
from typing import NamedTuple

import numpy as np

from arcgis_route.model.compiled import on_first_compile
from arcgis_route.model.graph import Graph
from arcgis_route.model.problem import WAY, Fleet, Problem
from arcgis_route.model.solution import Solution
from arcgis_route.progress import Listener, Progress
from arcgis_route.solvers.effort import Budget, Effort
from arcgis_route.solvers.search.strategy import find_routes
from arcgis_route.solvers.search.team import Team

_REPORT_EVERY_S = 0.2


class Outcome(NamedTuple):
    solution: Solution
    seconds: float
    interrupted: bool


def solve(problem: Problem, effort: Effort, listener: Listener, cost_unit: float = 1) -> Outcome:
    """Search, and return the best solution so far if interrupted. Progress shows cost / `cost_unit`."""
    compile_search(listener)
    listener(Progress("Measuring distances"))
    _ = problem.graph.hierarchy, problem.depot_legs
    stop = Event()
    budget = effort.budget(problem.size, stop)
    with ThreadPoolExecutor(effort.worker_count + 1) as executor:
        team = Team(executor, effort.worker_count, np.random.default_rng(effort.seed))
        search = executor.submit(find_routes, problem, budget, team)
        try:
            while not search.done():
                try:
                    listener(_progress(budget.shown, team.best, cost_unit))
                    wait([search], _REPORT_EVERY_S)
                except KeyboardInterrupt:
                    if stop.is_set():
                        raise
                    stop.set()
            interrupted = stop.is_set()
        finally:
            stop.set()
    listener(_progress(1, search.result(), cost_unit))
    return Outcome(search.result(), budget.elapsed_s, interrupted)


def _progress(fraction: float, best: Solution | None, cost_unit: float) -> Progress:
    if best is None:
        return Progress("Searching", fraction)
    return Progress("Searching", fraction, best.cost / cost_unit, len(best.routes))


def compile_search(listener: Listener) -> None:
    with on_first_compile(lambda: listener(Progress("First run: compiling the search, which takes up to 30 s"))):
        _warm_up()


@cache
def _warm_up() -> None:
    """Call every kernel on a triangle, so that compiling is not charged to the time limit."""
    places, ones = np.arange(3), np.ones(3, np.int64)
    ways = np.array([(place, place, (place + 1) % 3, 1, 1) for place in places], WAY)
    problem = Problem(Graph(3, places, (places + 1) % 3, ones, ones), ways, ones, Fleet(capacity=2), 0, 0)
    with ThreadPoolExecutor(1) as executor:
        find_routes(problem, Budget(None, 100, Event()), Team(executor, 1, np.random.default_rng(0))).deadheads()

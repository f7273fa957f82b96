"""Run a method beside the caller's thread, which reports progress and takes Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event
from typing import NamedTuple

import numpy as np

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.progress import Listener, Progress
from arcgis_route.solvers.effort import Effort
from arcgis_route.solvers.method import SEARCH, Method
from arcgis_route.solvers.search.team import Team

_REPORT_EVERY_S = 0.2


class Outcome(NamedTuple):
    solution: Solution
    seconds: float
    interrupted: bool


def solve(
    problem: Problem, effort: Effort, listener: Listener, cost_unit: float = 1, method: Method = SEARCH
) -> Outcome:
    """Search, and return the best solution so far if interrupted. Progress shows cost / `cost_unit`."""
    method.compile(listener)
    listener(Progress("Measuring distances"))
    problem.graph.prepare()
    _ = problem.depot_legs
    stop = Event()
    budget = effort.budget(method.usual_iterations(problem.size), stop)
    with ThreadPoolExecutor(effort.worker_count + 1) as executor:
        team = Team(executor, effort.worker_count, np.random.default_rng(effort.seed))
        search = executor.submit(method.find, problem, budget, team)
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

"""Run a method beside the caller's thread, which reports progress and takes Ctrl-C."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from threading import Event
from typing import NamedTuple

import numpy as np

from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import counted
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.method import SEARCH, Method
from arcgis_route.solvers.running.team import Team

_REPORT_EVERY_S = 0.2


class Outcome(NamedTuple):
    solution: Solution
    seconds: float
    interrupted: bool


def solve(
    problem: Problem,
    effort: Effort,
    listener: Listener,
    cost_unit: float = 1,
    method: Method = SEARCH,
    watch: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Search, and return the best solution so far if interrupted. Progress shows cost / `cost_unit`.

    `watch` is shown the best solution so far, several times a second.
    """
    method.compile(listener)
    listener(Progress("Measuring distances"))
    problem.graph.prepare()
    _ = problem.depot_legs
    stop = Event()
    with _team(effort, method, listener, stop) as team:
        assert team.executor
        budget = Budget.of(effort, method.usual_iterations(problem.size), stop)
        search = team.executor.submit(_timed, method, problem, budget, team)
        while not search.done():
            try:
                listener(_progress(budget.shown, best := team.best, cost_unit))
                if watch and best and not stop.is_set():
                    watch(Outcome(best, budget.elapsed_s, True))
                wait([search], _REPORT_EVERY_S)
            except KeyboardInterrupt:
                if stop.is_set():
                    raise
                stop.set()
    listener(_progress(1, search.result().solution, cost_unit))
    return search.result()


def with_cluster_workers(effort: Effort) -> Effort:
    """Refuse a scheduler that does not answer. With one, the workers default to its threads."""
    if not effort.scheduler:
        return effort
    from arcgis_route.solvers.running.cluster import Cluster  # Dask is optional

    with closing(Cluster(effort.scheduler)) as cluster:
        return effort.model_copy(update={"workers": effort.workers or cluster.threads})


def _timed(method: Method, problem: Problem, budget: Budget, team: Team) -> Outcome:
    return Outcome(method.find(problem, budget, team), budget.elapsed_s, budget.stop.is_set())


@contextmanager
def _team(effort: Effort, method: Method, listener: Listener, stop: Event) -> Iterator[Team]:
    """However the block ends, the search is stopped and waited for."""
    with ExitStack() as stack:
        cluster = None
        if effort.scheduler:
            from arcgis_route.solvers.running.cluster import Cluster

            cluster = stack.enter_context(closing(Cluster(effort.scheduler)))
            listener(Progress(f"Preparing {counted(cluster.threads, 'thread')} at {effort.scheduler}"))
            cluster.prepare(Method(method.kernels_of, kernels_of=method.kernels_of).compile, stop)
        executor = stack.enter_context(ThreadPoolExecutor(effort.worker_count + 1))
        stack.callback(stop.set)
        random = np.random.default_rng(effort.seed)
        yield Team(executor, effort.worker_count, random, remote=cluster.map if cluster else None)
        if cluster and cluster.failure:
            listener(Progress(f"The cluster failed ({cluster.failure}), so this machine finished the search"))


def _progress(fraction: float, best: Solution | None, cost_unit: float) -> Progress:
    if best is None:
        return Progress("Searching", fraction)
    return Progress("Searching", fraction, best.cost / cost_unit, len(best.routes))

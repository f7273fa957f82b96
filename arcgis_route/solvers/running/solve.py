"""Run a method beside the caller's thread, which reports progress and takes Ctrl-C."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from arcgis_route.base.errors import InputError
from arcgis_route.base.progress import Listener, Progress
from arcgis_route.base.wording import counted
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.request.effort import Effort
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.method import Method, warm_up
from arcgis_route.solvers.running.team import Team

if TYPE_CHECKING:
    from arcgis_route.solvers.running.cluster import Cluster

_REPORT_EVERY_S = 0.2


class Outcome(NamedTuple):
    """What a search has found."""

    solution: Solution
    seconds: float  # of searching, without compiling and measuring distances
    interrupted: bool  # whether the search was stopped early, or is still going on


def solve(
    problem: Problem,
    effort: Effort,
    listener: Listener,
    cost_unit: float,
    method: Method,
    watch: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Search for a solution. A first Ctrl-C ends the search with the best so far, and a second is raised.

    Args:
        problem: What to solve.
        effort: The limits on time and iterations, the seed, and where the workers run.
        listener: Is told of the progress, on the caller's thread.
        cost_unit: Progress shows the solution's cost divided by this.
        method: The solver, from solvers/registry.py.
        watch: Is shown the best solution so far, several times a second, on the caller's thread.
    """
    method.compile(listener, problem.is_rich)
    listener(Progress("Measuring distances"))
    problem.graph.prepare()
    _ = problem.depot_legs  # worked out once here, and not by each thread
    for kind in range(len(problem.fleet.vehicles)):
        problem.base(kind).graph.prepare()

    stop = Event()
    rich_search = method.rich_kernels_of if problem.is_rich else None
    with _team(effort, partial(warm_up, method.kernels_of, rich_search), listener, stop) as team:
        assert team.executor
        budget = Budget.of(effort, method.usual_iterations(problem.size), stop)
        search = team.executor.submit(_search, method, problem, budget, team)
        while not search.done():
            try:
                best = team.best
                listener(_progress(budget.shown, best, cost_unit))
                if watch and best and not stop.is_set():
                    watch(Outcome(best, budget.elapsed_s, interrupted=True))
                wait([search], _REPORT_EVERY_S)
            except KeyboardInterrupt:
                if stop.is_set():
                    raise
                stop.set()
    outcome = search.result()
    listener(_progress(1, outcome.solution, cost_unit))
    return outcome


def with_cluster_workers(effort: Effort) -> Effort:
    """Refuse a scheduler that does not answer. With one that does, the workers default to its threads."""
    if not effort.scheduler:
        return effort
    with closing(_connect(effort.scheduler)) as cluster:
        return effort.model_copy(update={"workers": effort.workers or cluster.threads})


def _connect(scheduler: str) -> "Cluster":
    try:
        from arcgis_route.solvers.running.cluster import Cluster  # Dask is optional
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install ".[cluster]"') from None
    return Cluster(scheduler)


def _search(method: Method, problem: Problem, budget: Budget, team: Team) -> Outcome:
    solution = method.find(problem, budget, team)
    return Outcome(solution, budget.elapsed_s, interrupted=budget.stop.is_set())


@contextmanager
def _team(
    effort: Effort, compile_kernels: Callable[[Listener], None], listener: Listener, stop: Event
) -> Iterator[Team]:
    """The workers for one search. However the block ends, the search is stopped and waited for."""
    with ExitStack() as stack:
        cluster = None
        if effort.scheduler:
            cluster = stack.enter_context(closing(_connect(effort.scheduler)))
            listener(Progress(f"Preparing {counted(cluster.threads, 'thread')} at {effort.scheduler}"))
            cluster.prepare(compile_kernels, stop)
        # One more thread runs the method itself, which shares out the work and waits for it.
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

"""Improve a solution whose tasks fit one matrix: every worker searches all of it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.balance import rank, steering_limits
from arcgis_route.solvers.routes.local_route import LocalRoute
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_ROUNDS = 30


class _Worker(NamedTuple):
    annealer: Annealer
    routes: list[LocalRoute]  # to start the round from


def improve_whole(solution: Solution, slots: int, budget: Budget, team: Team, cooled_from: float) -> Solution:
    """Each worker makes one long anneal, in rounds. Between them the limits and the routes' centres are set anew.

    Args:
        slots: The most routes to use.
        cooled_from: Where in the cooling to begin, from 0 for hot to 1 for cold.
    """
    problem = solution.problem
    ranked = partial(rank, count=slots)
    subproblem, start = Subproblem.of_routes(problem, solution.routes, np.ones(problem.size, bool))
    workers = [_Worker(Annealer(subproblem, slots, team.seed()), start) for _ in range(team.size)]
    cooled = np.linspace(cooled_from, 1, _ROUNDS + 1).tolist()
    best = solution
    latest = solution
    for number in range(_ROUNDS):
        if budget.stop.is_set():
            break
        share = budget.take(1 / (_ROUNDS - number))
        work = partial(_search, steering_limits(latest, slots), scale_of(latest), cooled[number], cooled[number + 1])
        annealers = team.share_out(work, workers, share)
        workers = [_Worker(annealer, annealer.current()) for annealer in annealers]
        latest = min((Solution(problem, annealer.best()) for annealer in annealers), key=ranked)
        best = min(best, latest, key=ranked)
        team.show(best)
    return best


def _search(
    limits: Limits, scale: float, cooled_from: float, cooled_to: float, worker: _Worker, budget: Budget
) -> Annealer:
    """The annealer is returned because on a cluster it is a copy."""
    worker.annealer.start_from(worker.routes, limits)
    worker.annealer.run(budget, scale, cooled_from, cooled_to)
    return worker.annealer

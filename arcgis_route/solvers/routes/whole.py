"""Improve a solution whose tasks fit one matrix: every worker searches all of it."""

from functools import partial

import numpy as np

from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.annealer import Annealer, Limits, scale_of
from arcgis_route.solvers.routes.balance import rank, steering_limits
from arcgis_route.solvers.routes.days import Day
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_ROUNDS = 30


def improve_whole(solution: Solution, slots: int, budget: Budget, team: Team, cooled_from: float) -> Solution:
    problem = solution.problem
    subproblem, start = Subproblem.of_routes(problem, solution.routes, np.ones(problem.size, bool))
    annealers = [Annealer(subproblem, slots, team.seed()) for _ in range(team.size)]
    currents, latest = [start] * team.size, solution
    marks = np.linspace(cooled_from, 1, _ROUNDS + 1).tolist()
    for number in range(_ROUNDS):
        if budget.stop.is_set():
            break
        share, limits = budget.take(1 / (_ROUNDS - number)), steering_limits(latest, slots)
        work = partial(_search, limits=limits, scale=scale_of(latest), span=marks[number : number + 2])
        annealers = team.share_out(work, list(zip(annealers, currents, strict=True)), share)
        currents = [annealer.current() for annealer in annealers]
        latest = min((Solution(problem, annealer.best()) for annealer in annealers), key=lambda s: rank(s, slots))
        solution = min(solution, latest, key=lambda s: rank(s, slots))
        team.show(solution)
    return solution


def _search(
    job: tuple[Annealer, list[Day]], budget: Budget, limits: Limits, scale: float, span: list[float]
) -> Annealer:
    annealer, routes = job
    annealer.start_from(routes, limits)
    annealer.run(budget, scale, *span)
    return annealer

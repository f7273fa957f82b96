"""Routes that keep to territories as far as the limits allow, and a measure of what that costs."""

from copy import deepcopy
from dataclasses import replace

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.improve import improve
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

# Each is a share of the budget that is left when the stage begins.
_TIDY_SHARE = 0.88
_TIDY_SHARE_WITH_FEW_TRUCKS = 0.7  # where none can be added, more is kept for making the routes fit
_REPAIR_SHARE = 0.35

_LOOSER = 0.1  # of the usual charges for shape

# How far the cooling has come when an anneal begins, from 0 to 1.
_REPAIR_FROM = 0.4
_UNTIDY_FROM = 0.3


def find_tidy_routes(problem: Problem, budget: Budget, team: Team) -> Solution:
    """Search with the problem's charges for shape, and give those up step by step if the routes do not fit."""
    fresh_budget = Budget(*budget.allowance, budget.stop)
    fresh_team = replace(team, random=deepcopy(team.random))
    solution = find_routes(problem, budget.take(_tidy_share(problem)), team)
    if not solution.excess:
        return _with_untidy_time(solution, budget, team)

    for looser in (problem.loosened(_LOOSER), problem.shapeless()):
        if solution.excess:
            solution = improve(Solution(looser, solution.routes), budget.take(_REPAIR_SHARE), team, _REPAIR_FROM)
    if not solution.excess:
        return improve(Solution(problem, solution.routes), budget, team, _REPAIR_FROM)
    if budget.stop.is_set():
        return Solution(problem, solution.routes)

    # With no time limit, this is the very search that would have run with no regard for shape.
    shortest = find_routes(problem.shapeless(), fresh_budget, fresh_team)
    return Solution(problem, min(solution, shortest, key=lambda each: each.excess).routes)


def _tidy_share(problem: Problem) -> float:
    can_add_trucks = problem.fleet.route_limit > problem.size
    return _TIDY_SHARE if can_add_trucks else _TIDY_SHARE_WITH_FEW_TRUCKS


def _with_untidy_time(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Spend the rest of the budget on the same routes with no regard for shape, and note the time that they reach."""
    problem = solution.problem
    if len(solution.routes) == 1:  # it has no shape to pay for
        return improve(solution, budget, team, _REPAIR_FROM)
    unseen = replace(team, relay=None)  # what this team finds is neither shown nor saved
    untidy = improve(Solution(problem.shapeless(), solution.routes), budget, unseen, _UNTIDY_FROM)
    if budget.stop.is_set():
        return solution
    times = (sum(route.time for route in each.routes) for each in (solution, untidy))
    return replace(solution, untidy_time=min(times))

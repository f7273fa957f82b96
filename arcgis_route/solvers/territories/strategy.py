"""A free search; then strays are handed over; then borders are redrawn and routes improved, in turns."""

from dataclasses import replace

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.balance import rank
from arcgis_route.solvers.routes.improve import halve_fullest, improve
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.territories.handover import join_up
from arcgis_route.solvers.territories.redraw import redraw
from arcgis_route.solvers.tour.retour import retour

_FREE_SHARE, _RETOUR_SHARE = 0.2, 0.15
_ROUNDS, _ROUND_SHARE, _REDRAW_SHARE = 5, 0.14, 0.3
_ROUND_FROM, _POLISH_FROM = 0.2, 0.1
_LONG_WAY_OFF = 0.02  # of a shift, for each route


def find_territories(problem: Problem, budget: Budget, team: Team) -> Solution:
    fleet = problem.fleet
    free = problem.with_fleet(replace(fleet, connected=False))
    draft = find_routes(free, budget.take(_FREE_SHARE * (1 + fleet.fewest)), team)
    best = _settle(join_up(Solution(problem, draft.routes)), budget, team)
    # Sectors can need a crew more than free routes do.
    while fleet.fewest and best.excess and len(best.routes) < min(fleet.route_limit, problem.size):
        if best.excess < _LONG_WAY_OFF * len(best.routes):
            best = improve(best, budget.take(0.3), team, _POLISH_FROM)
        if best.excess:
            best = _settle(join_up(halve_fullest(best), len(best.routes) - 1), budget, team)
    return retour(improve(best, budget.take(1 - _RETOUR_SHARE), team, _POLISH_FROM), budget, team)


def _settle(solution: Solution, budget: Budget, team: Team) -> Solution:
    best, count = solution, len(solution.routes)
    for number in range(_ROUNDS):
        if budget.used >= 1:
            break
        share = budget.take(_ROUND_SHARE)
        solution = redraw(solution, share.take(_REDRAW_SHARE), team.random)
        solution = improve(solution, share.take(1), team, _ROUND_FROM)
        best = min(best, solution, key=lambda own: rank(own, count))
        if number and not any(rank(best, count)[:2]):
            break
    return best

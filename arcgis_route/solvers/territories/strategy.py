"""Find sectors: routes whose tasks hang together.

A free search makes a draft. Each route's stray parts are then handed over to its neighbours, and borders are redrawn
and routes improved in turns. Last, each trip is toured as a postman would.
"""

from dataclasses import replace

from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.routes.balance import rank
from arcgis_route.solvers.routes.improve import halve_fullest, improve
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team
from arcgis_route.solvers.territories.handover import join_up
from arcgis_route.solvers.territories.redraw import lay_out_anew, redraw
from arcgis_route.solvers.tour.retour import retour

_ROUNDS = 5

# Each is a share of the budget that is left when the stage begins.
_DRAFT_SHARE = 0.2
_DRAFT_SHARE_WITH_FEWEST = 0.4  # the draft must then also find how many crews are needed
_LAYOUT_SHARE = 0.3
_ROUND_SHARE = 0.14
_REDRAW_SHARE = 0.3  # of a round
_RESCUE_SHARE = 0.3
_RETOUR_SHARE = 0.15

# How far the cooling has come when an anneal begins, from 0 to 1.
_ROUND_FROM = 0.2
_POLISH_FROM = 0.1

_NEARLY_FITS = 0.02  # excess for each route, below which more search may spare a crew


def find_territories(problem: Problem, budget: Budget, team: Team) -> Solution:
    """Routes that are each connected by the problem's `borders`."""
    fleet = problem.fleet
    free_problem = problem.with_fleet(replace(fleet, connected=False))
    draft_share = _DRAFT_SHARE_WITH_FEWEST if fleet.fewest else _DRAFT_SHARE
    draft = find_routes(free_problem, budget.take(draft_share), team)
    best = join_up(Solution(problem, draft.routes))
    if problem.dumps:
        # Each sector makes a whole number of trips, so layouts differ in cost by more than moving borders can mend.
        best = lay_out_anew(best, budget, _LAYOUT_SHARE, team.random)
    best = _settle(best, budget, team)
    if fleet.fewest:
        best = _with_enough_crews(best, budget, team)
    best = improve(best, budget.take(1 - _RETOUR_SHARE), team, _POLISH_FROM)
    return retour(best, budget, team)


def _with_enough_crews(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Add crews until the work fits, because sectors can need more than free routes do."""
    problem = solution.problem
    most_routes = min(problem.fleet.route_limit, problem.size)
    while solution.excess and len(solution.routes) < most_routes:
        if solution.excess < _NEARLY_FITS * len(solution.routes):
            solution = improve(solution, budget.take(_RESCUE_SHARE), team, _POLISH_FROM)
        if solution.excess:
            first_half = len(solution.routes) - 1  # the two halves will be the last routes
            solution = _settle(join_up(halve_fullest(solution), first_half), budget, team)
    return solution


def _settle(solution: Solution, budget: Budget, team: Team) -> Solution:
    """Redraw borders and improve routes in turns: at least twice, and until the sectors fit and are even."""
    count = len(solution.routes)
    best = solution
    for number in range(_ROUNDS):
        if budget.used >= 1:
            break
        share = budget.take(_ROUND_SHARE)
        solution = redraw(solution, share.take(_REDRAW_SHARE), team.random)
        solution = improve(solution, share.take(1), team, _ROUND_FROM)
        best = min(best, solution, key=lambda each: rank(each, count))
        standing = rank(best, count)
        if number > 0 and not standing.excess and not standing.imbalance:
            break
    return best

"""The genetic algorithm as a method: the fleet is sized, and then each worker breeds a population of its own."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.papers.arakaki_usberti.island import Island, Parameters, trivial_bound
from arcgis_route.solvers.routes.splitter import Splitter
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_SPARE_VEHICLES = 2  # beyond those of the first solution, where their number is free
_FEWER_ROUTES_SHARE = 0.3  # of the budget
_TRIES_FOR_FEWER = 100  # individuals, for each route less


class _Start(NamedTuple):
    """A first solution, and the limits that the paper takes as given."""

    solution: Solution
    shift: int
    vehicles: int


def usual_children(tasks: int) -> int:
    """An iteration is one individual, made by crossover or from nothing."""
    return int(np.clip(4e8 / tasks**2, 60, 20_000))


def evolve_open(problem: Problem, budget: Budget, team: Team, parameters: Parameters | None = None) -> Solution:
    """The best solution of any worker's population."""
    subproblem = Subproblem.of_all(problem, "ga")
    start = _size_fleet(subproblem, budget, team)
    team.show(start.solution)

    def breed(seed: int, share: Budget) -> Solution | None:
        island = Island(subproblem, start.vehicles, start.shift, seed)
        return island.evolve(parameters or Parameters(), share, team)

    local_team = replace(team, remote=None)  # the populations report to the team as they go
    found = local_team.share_out(breed, [team.seed() for _ in range(team.size)], budget)
    solutions = [solution for solution in found if solution is not None]
    best = min([*solutions, start.solution], key=lambda solution: (solution.excess, solution.cost))
    if best.cost == problem.base_cost + trivial_bound(subproblem):
        return replace(best, lower_bound=best.cost)
    return best


def _size_fleet(subproblem: Subproblem, budget: Budget, team: Team) -> _Start:
    problem = subproblem.problem
    fleet = problem.fleet
    tour = Island(subproblem, 1, UNLIMITED, team.seed()).new_tour()
    splitter = Splitter(problem, subproblem.route(tour))

    if fleet.most_routes:
        first = Solution(problem, splitter.into(fleet.most_routes))
        shift = fleet.shift
        if fleet.even and shift == UNLIMITED and fleet.most_routes > 1:
            shift = max(route.time for route in first.routes)  # with no shift, nothing would share the work out
        return _Start(first, shift, min(fleet.most_routes, problem.size))

    first = Solution(problem, splitter.to_fit())
    if fleet.fewest:
        first = _with_fewer_routes(subproblem, first, budget.take(_FEWER_ROUTES_SHARE), team)
        return _Start(first, fleet.shift, len(first.routes))
    if problem.start == problem.end == NONE:
        return _Start(first, fleet.shift, problem.size)
    return _Start(first, fleet.shift, min(len(first.routes) + _SPARE_VEHICLES, problem.size))


def _with_fewer_routes(subproblem: Subproblem, solution: Solution, budget: Budget, team: Team) -> Solution:
    """Take one vehicle away after another, for as long as a feasible individual can be made."""
    while len(solution.routes) > 1:
        island = Island(subproblem, len(solution.routes) - 1, subproblem.problem.fleet.shift, team.seed())
        feasible = island.populate(1, budget.take(1, _TRIES_FOR_FEWER))
        if not feasible:
            break
        solution = island.solution(feasible[0])
    return solution

"""The exact method: solve the model, forbid the subtours in its answer, and solve again until there are none."""

import math
from dataclasses import replace
from typing import NamedTuple

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.kit import cp_sat
from arcgis_route.solvers.papers.arakaki_usberti.integer_model import OpenModel
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_MOST_TASKS = 200
_MOST_VARIABLES = 200_000
_SEARCH_SHARE = 0.2  # of the time
_SEARCH_ITERATIONS_PER_TASK = 500
_FULLEST_RELAXATION = 2  # the level at which CP-SAT puts every constraint into its linear programme
_TOLERANCE = 1e-6


class _Walk(NamedTuple):
    """What the model's answer makes of one route. It has modes or subtours, but not both."""

    modes: list[int]  # in the order of service
    subtours: list[list[int]]  # the places of each part that is cut off from the route's start


def solve_exactly(problem: Problem, budget: Budget, team: Team) -> Solution:
    """The default search gives the cost to beat. The model then beats it, or proves that nothing does."""
    if problem.end != NONE:
        raise InputError("--method exact solves open routes. Add --open, or use the default method.")
    _check_size(problem, 1)
    budget = budget.timed()
    first = find_routes(problem, budget.take(_SEARCH_SHARE, _SEARCH_ITERATIONS_PER_TASK * problem.size), team)
    vehicles = _vehicles(problem, first)
    _check_size(problem, vehicles)

    # With no shift nothing would share the work out. The one that we set is not the user's, so no bound is claimed.
    fleet = problem.fleet
    needs_shift = fleet.even and fleet.shift == UNLIMITED and vehicles > 1
    shift = max(route.time for route in first.routes) if needs_shift else fleet.shift
    plain = replace(problem, fleet=Fleet(fleet.capacity, shift, vehicles))
    best, bound = _close_gap(Solution(plain, first.routes), vehicles, budget, team)
    solution = Solution(problem, best.routes)
    if needs_shift or solution.excess or fleet.route_cost:
        return solution
    return replace(solution, lower_bound=bound)


def _vehicles(problem: Problem, first: Solution) -> int:
    """How many routes the model has."""
    if problem.fleet.most_routes:
        return min(problem.fleet.most_routes, problem.size)
    if problem.fleet.fewest:
        return min(len(first.routes), problem.size)
    return problem.size


def _check_size(problem: Problem, vehicles: int) -> None:
    variables = vehicles * (len(problem.modes) + len(problem.graph.tails) + problem.graph.size)
    if problem.size > _MOST_TASKS or variables > _MOST_VARIABLES:
        raise InputError(
            f"--method exact takes up to {_MOST_TASKS} tasks and {_MOST_VARIABLES:,} variables, and this has "
            f"{problem.size:,} and at least {variables:,}. Use the default method, or a smaller area."
        )


def _close_gap(best: Solution, vehicles: int, budget: Budget, team: Team) -> tuple[Solution, int]:
    """Raise the bound and better the solution until they meet or the time is up. Returns both."""
    problem = best.problem
    model = OpenModel(problem, vehicles, problem.fleet.shift)
    subproblem = Subproblem(problem, np.arange(problem.size))
    bound = problem.base_cost + int(np.minimum.reduceat(problem.modes["cost"], problem.first_mode[:-1]).sum())
    while (best.excess or bound < best.cost) and budget.seconds_left and not budget.stop.is_set():
        model.model.add(model.cost >= bound - problem.base_cost)
        if not best.excess:
            model.model.add(model.cost < best.cost - problem.base_cost)
        solver, status = _solve(model, budget, team)
        if status == cp_model.INFEASIBLE:
            return best, best.cost
        bound = max(bound, problem.base_cost + math.ceil(solver.best_objective_bound - _TOLERANCE))
        if status == cp_model.UNKNOWN:
            break

        walks = _walks(model, problem, solver)
        subtours = {tuple(places) for walk in walks for places in walk.subtours}
        for places in sorted(subtours):
            model.forbid_subtour(list(places))
        if subtours:
            continue

        found = Solution(problem, [subproblem.route(np.array(walk.modes)) for walk in walks if walk.modes])
        if found.excess:  # it fits the shift only by a path that is quicker and costlier than the one we would take
            break
        best = found
        team.show(best)
    return best, min(bound, best.cost)


def _solve(model: OpenModel, budget: Budget, team: Team) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    solver = cp_sat.new_solver(budget, team)
    solver.parameters.linearization_level = _FULLEST_RELAXATION
    status = cp_sat.run(solver, model.model, budget)
    if status == cp_model.MODEL_INVALID:
        raise InputError("--method exact cannot take numbers this large. Divide the costs and demands by a constant.")
    return solver, status


def _walks(model: OpenModel, problem: Problem, solver: cp_model.CpSolver) -> list[_Walk]:
    values = np.vectorize(solver.value)
    routes = zip(values(model.uses), values(model.starts), strict=True)
    return [_walk(model, problem, uses, starts) for uses, starts in routes]


def _walk(model: OpenModel, problem: Problem, uses: Array, starts: Array) -> _Walk:
    """Follow one route, given the values of its variables. Parts of it that serve nothing are dropped."""
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for arc in np.repeat(np.arange(len(uses)), uses).tolist():
        graph.add_edge(int(model.tails[arc]), int(model.heads[arc]), arc=arc)
    parts = [graph.subgraph(places) for places in nx.weakly_connected_components(graph)]
    parts = [part for part in parts if any(arc < len(problem.modes) for *_, arc in part.edges(data="arc"))]
    if not parts:
        return _Walk(modes=[], subtours=[])

    without_start = [sorted(part) for part in parts if not starts[list(part)].any()]
    if not without_start:
        first_place = int(starts.argmax())
    elif len(parts) == 1 and problem.start == NONE:
        first_place = None  # a lone cycle is a route, since that may start anywhere
    else:
        return _Walk(modes=[], subtours=without_start)
    arcs = [graph.edges[edge]["arc"] for edge in nx.eulerian_path(parts[0], first_place, keys=True)]
    return _Walk(modes=[arc for arc in arcs if arc < len(problem.modes)], subtours=[])

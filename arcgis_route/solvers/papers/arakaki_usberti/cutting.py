"""Solve the model, forbid the subtours in its answer, and solve again until there are none."""

import math
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED, Fleet
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.papers.arakaki_usberti.integer_model import OpenModel
from arcgis_route.solvers.routes.strategy import find_routes
from arcgis_route.solvers.routes.subproblem import Subproblem
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_MOST_TASKS, _MOST_VARIABLES = 200, 200_000


def solve_exactly(problem: Problem, budget: Budget, team: Team) -> Solution:
    """The default search gives the cost to beat; the model then beats it, or proves that nothing does."""
    if problem.end != NONE:
        raise InputError("--method exact solves open routes. Add --open, or use the default method.")
    _check_size(problem, 1)
    budget = budget.timed()
    best = find_routes(problem, budget.take(0.2, 500 * problem.size), team)
    fleet = problem.fleet
    vehicles = min(fleet.most_routes or (len(best.routes) if fleet.fewest else problem.size), problem.size)
    _check_size(problem, vehicles)
    # With no shift nothing would share the work out. The one that we set is not the user's, so no bound is claimed.
    needs_shift = fleet.even and fleet.shift == UNLIMITED and vehicles > 1
    shift = max(route.time for route in best.routes) if needs_shift else fleet.shift
    plain = replace(problem, fleet=Fleet(fleet.capacity, shift, vehicles))
    best, bound = _close_gap(Solution(plain, best.routes), vehicles, budget, team)
    solution = Solution(problem, best.routes)
    return solution if needs_shift or solution.excess or fleet.route_cost else replace(solution, lower_bound=bound)


def _check_size(problem: Problem, vehicles: int) -> None:
    variables = vehicles * (len(problem.modes) + len(problem.graph.tails) + problem.graph.size)
    if problem.size > _MOST_TASKS or variables > _MOST_VARIABLES:
        raise InputError(
            f"--method exact takes up to {_MOST_TASKS} tasks and {_MOST_VARIABLES:,} variables, and this has "
            f"{problem.size:,} and at least {variables:,}. Use the default method, or a smaller area."
        )


def _close_gap(best: Solution, vehicles: int, budget: Budget, team: Team) -> tuple[Solution, int]:
    problem = best.problem
    model, subproblem = OpenModel(problem, vehicles, problem.fleet.shift), Subproblem(problem, np.arange(problem.size))
    bound = problem.base_cost + int(np.minimum.reduceat(problem.modes["cost"], problem.first_mode[:-1]).sum())
    while (best.excess or bound < best.cost) and budget.seconds_left and not budget.stop.is_set():
        model.model.add(model.cost >= bound - problem.base_cost)
        if not best.excess:
            model.model.add(model.cost < best.cost - problem.base_cost)
        solver, status = _run(model, budget, team)
        if status == cp_model.INFEASIBLE:
            return best, best.cost
        bound = max(bound, problem.base_cost + math.ceil(solver.best_objective_bound - 1e-6))
        if status == cp_model.UNKNOWN:
            break
        values = np.vectorize(solver.value)
        walks = [_walk(model, problem, *route) for route in zip(values(model.uses), values(model.starts), strict=True)]
        if subtours := {tuple(places) for _, own in walks for places in own}:
            for places in sorted(subtours):
                model.forbid_subtour(list(places))
            continue
        found = Solution(problem, [subproblem.route(np.array(modes)) for modes, _ in walks if modes])
        if found.excess:  # it fits the shift only by a path that is quicker and costlier than the one we would take
            break
        best = found
        team.show(best)
    return best, min(bound, best.cost)


def _run(model: OpenModel, budget: Budget, team: Team) -> tuple[cp_model.CpSolver, Any]:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = budget.seconds_left or 0
    solver.parameters.num_workers = team.size
    solver.parameters.random_seed = team.seed() % 2**31
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    with budget.on_stop(solver.stop_search):
        status = solver.solve(model.model)
    if status == cp_model.MODEL_INVALID:
        raise InputError("--method exact cannot take numbers this large. Divide the costs and demands by a constant.")
    return solver, status


def _walk(model: OpenModel, problem: Problem, uses: Array, starts: Array) -> tuple[list[int], list[list[int]]]:
    """One route's ways in order; or, if it falls apart, the places of each part that lacks its start."""
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for arc in np.repeat(np.arange(len(uses)), uses).tolist():
        graph.add_edge(int(model.tails[arc]), int(model.heads[arc]), arc=arc)
    parts = [graph.subgraph(places) for places in nx.weakly_connected_components(graph)]
    parts = [part for part in parts if any(arc < len(problem.modes) for *_, arc in part.edges(data="arc"))]
    strays = [sorted(part) for part in parts if not starts[list(part)].any()]
    if not parts or (strays and (len(parts) > 1 or problem.start != NONE)):
        return [], strays
    first = None if strays else int(starts.argmax())
    arcs = [graph.edges[edge]["arc"] for edge in nx.eulerian_path(parts[0], first, keys=True)]
    return [arc for arc in arcs if arc < len(problem.modes)], []

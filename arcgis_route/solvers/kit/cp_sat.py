"""Setting up and running CP-SAT, the integer solver of OR-Tools."""

import numpy as np
from ortools.sat.python import cp_model

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_SEEDS = 2**31  # CP-SAT takes a seed of 32 bits, with a sign


def total(variables: Array, weights: Array | None = None) -> cp_model.LinearExpr:
    """The sum of an array of variables of any shape, each times its whole weight if there are weights."""
    terms = list(np.ravel(variables))
    factors = [1] * len(terms) if weights is None else weights.tolist()
    return cp_model.LinearExpr.weighted_sum(terms, factors)


def new_solver(budget: Budget, team: Team, work: float = 0) -> cp_model.CpSolver:
    """A solver that uses the team's workers for the time that is left.

    Args:
        work: The limit if the budget has no time limit. It is on CP-SAT's deterministic clock, and one worker does
            it all, so that the run can be repeated.
    """
    solver = cp_model.CpSolver()
    seconds = budget.seconds_left
    if seconds is None:
        solver.parameters.max_deterministic_time = work
        solver.parameters.num_workers = 1
    else:
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = team.size
    solver.parameters.random_seed = team.seed() % _SEEDS
    solver.parameters.catch_sigint_signal = False  # Ctrl-C arrives through the budget
    return solver


def run(solver: cp_model.CpSolver, model: cp_model.CpModel, budget: Budget) -> cp_model.CpSolverStatus:
    """Solve the model, and end early if the search is stopped."""
    with budget.on_stop(solver.stop_search):
        return solver.solve(model)

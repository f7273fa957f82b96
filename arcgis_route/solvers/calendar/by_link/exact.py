"""The paper's model, solved by CP-SAT."""

from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import NoPlanError
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_link import integer_model
from arcgis_route.solvers.calendar.by_link.links import Links
from arcgis_route.solvers.kit import cp_sat
from arcgis_route.solvers.kit.highs import rounded_up
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team


class Solved(NamedTuple):
    walks: Array | None
    bound: int
    is_proved: bool  # that the walks are optimal, or if there are none, that the model is infeasible


def patrol_exactly(problem: Problem, budget: Budget, team: Team) -> Schedule:
    """The best calendar that the model finds in time, with a bound on the cost of any other."""
    links = Links(problem)
    integer_model.check_size(links, "exact")
    solved = solve_model(links, budget.timed(), team)
    if solved.walks is not None:
        return links.schedule(solved.walks, solved.bound)
    if solved.is_proved:
        raise NoPlanError(integer_model.NO_COVER)
    raise NoPlanError("The model found no calendar in time. Raise --time-limit, or use the default method.")


def solve_model(links: Links, budget: Budget, team: Team, below: int | None = None, work: float = 0) -> Solved:
    """Build the model and solve it.

    Args:
        below: Only calendars that cost less than this count.
        work: The limit on CP-SAT's deterministic clock, if the budget has no time limit.
    """
    model = _build(links, budget, below)
    if model is None:
        return Solved(None, 0, is_proved=False)
    solver = cp_sat.new_solver(budget, team, work)
    solver.parameters.interleave_search = solver.parameters.num_workers == 1  # or it would use one strategy alone
    status = cp_sat.run(solver, model, budget)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solved(None, 0, is_proved=status == cp_model.INFEASIBLE)
    walks = integer_model.walks_of(links, np.array(solver.response_proto.solution))
    if status == cp_model.OPTIMAL:
        return Solved(walks, round(solver.objective_value), is_proved=True)
    return Solved(walks, rounded_up(solver.best_objective_bound), is_proved=False)


def _build(links: Links, budget: Budget, below: int | None) -> cp_model.CpModel | None:
    """None if the time runs out first, as it can with millions of entries."""
    model = cp_model.CpModel()
    columns = np.array([model.new_bool_var("") for _ in range(integer_model.column_count(links))])
    matrix, least, most = integer_model.constraints(links)
    for row in range(len(least)):
        if budget.seconds_left == 0:
            return None
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        total = cp_sat.total(columns[matrix.indices[entries]], matrix.data[entries].astype(int))
        model.add_linear_constraint(total, int(least[row]), int(min(most[row], len(columns))))
    cost = cp_sat.total(columns, integer_model.objective(links))
    model.minimize(cost)
    if below is not None:
        model.add(cost < below)
    return model

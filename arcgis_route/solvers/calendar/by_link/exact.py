"""The paper's model on OR-Tools' CP-SAT."""

from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from arcgis_route.base.arrays import Array
from arcgis_route.base.errors import InputError, NoPlanError
from arcgis_route.model.problem import Problem
from arcgis_route.model.schedule import Schedule
from arcgis_route.solvers.calendar.by_link.links import Links
from arcgis_route.solvers.kit.highs import rounded_up
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.running.team import Team

_MOST_ENTRIES = 20_000_000
NO_COVER = (
    "No calendar passes every link that is due once in the cycle. Add --crews, lengthen --horizon, "
    "or use the default method, which lists the links that it cannot reach."
)


class Solved(NamedTuple):
    walks: Array | None
    bound: int
    is_proved: bool  # optimal, or with no walks, infeasible


def check_size(links: Links, method: str) -> None:
    calendar = links.calendar
    entries = 2 * calendar.crews * len(calendar.working) * int(calendar.every[links.repeated].sum()) + 4 * links.columns
    if entries > _MOST_ENTRIES:
        raise InputError(
            f"--method {method} takes models of up to {_MOST_ENTRIES:,} entries, and this has {entries:,}. "
            "Use the default method, or fewer links, days or crews."
        )


def patrol_exactly(problem: Problem, budget: Budget, team: Team) -> Schedule:
    check_size(links := Links(problem), "exact")
    walks, bound, is_proved = solve_model(links, budget.timed(), team)
    if walks is None:
        raise NoPlanError(
            NO_COVER
            if is_proved
            else "The model found no calendar in time. Raise --time-limit, or use the default method."
        )
    return links.schedule(walks, bound)


def solve_model(links: Links, budget: Budget, team: Team, below: int | None = None, work: float = 0) -> Solved:
    """With `below`, only cheaper calendars count. With no time limit, `work` is one on CP-SAT's repeatable clock."""
    model = cp_model.CpModel()
    columns = np.array([model.new_bool_var("") for _ in range(links.columns)])
    matrix, least, most = links.rows
    for row in range(len(least)):
        own = slice(*matrix.indptr[row : row + 2])
        total = cp_model.LinearExpr.weighted_sum(
            list(columns[matrix.indices[own]]), matrix.data[own].astype(int).tolist()
        )
        model.add_linear_constraint(total, int(least[row]), int(min(most[row], links.columns)))
    cost = cp_model.LinearExpr.weighted_sum(list(columns), links.objective.tolist())
    model.minimize(cost)
    if below is not None:
        model.add(cost < below)
    solver = cp_model.CpSolver()
    if budget.seconds_left is None:
        solver.parameters.max_deterministic_time, solver.parameters.num_workers = work, 1
    else:
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = budget.seconds_left, team.size
    solver.parameters.random_seed = team.seed() % 2**31
    solver.parameters.interleave_search = solver.parameters.num_workers == 1  # or it would use one strategy alone
    solver.parameters.catch_sigint_signal = False
    with budget.on_stop(solver.stop_search):
        status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solved(None, 0, status == cp_model.INFEASIBLE)
    walks = links.walks_of(np.array(solver.response_proto.solution))
    bound = round(solver.objective_value) if status == cp_model.OPTIMAL else rounded_up(solver.best_objective_bound)
    return Solved(walks, bound, status == cp_model.OPTIMAL)

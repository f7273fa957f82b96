"""Setting up and running HiGHS, a linear and integer solver that keeps its basis when rows or bounds change."""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.running.budget import Budget

STATUS = highspy.HighsModelStatus
_FEASIBLE = 2  # HiGHS's code for a solution that meets every row
_RELATIVE_TOLERANCE = 1e-7
_SMALLEST_SCALE = 1e3  # a bound nearer to zero has the tolerance of one this large


class Rows(NamedTuple):
    """The constraints `least <= matrix @ values <= most`."""

    matrix: sparse.csr_array
    least: Array
    most: Array


def new_model(costs: Array, lower: Array, upper: Array, rows: Rows) -> highspy.Highs:
    """A silent model on one thread that minimises `costs @ values`, with each value from `lower` to `upper`."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0)
    model.addVars(len(costs), lower.astype(float), upper.astype(float))
    model.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs.astype(float))
    add_rows(model, rows)
    return model


def add_rows(model: highspy.Highs, rows: Rows) -> None:
    matrix, least, most = rows
    starts = matrix.indptr[:-1].astype(np.int32)
    columns = matrix.indices.astype(np.int32)
    model.addRows(len(least), least, most, matrix.nnz, starts, columns, matrix.data.astype(float))


def run(model: highspy.Highs, budget: Budget) -> None:
    """Solve the model within the time that is left."""
    seconds = budget.seconds_left
    # HiGHS holds its limit against the time of all a model's runs together.
    limit = math.inf if seconds is None else model.getRunTime() + seconds
    model.setOptionValue("time_limit", limit)
    model.run()


def run_in_integers(
    model: highspy.Highs,
    is_integer: Array,
    budget: Budget,
    is_enough: Callable[[float], bool] = lambda _: False,
    start: Array | None = None,
) -> Array | None:
    """Branch and bound. Returns the best values found, or None if there are none.

    Args:
        is_integer: For each column, whether its value must be whole.
        is_enough: Is shown the best cost so far, and ends the search by returning True.
        start: A solution to begin from.
    """
    columns = np.arange(len(is_integer), dtype=np.int32)
    model.changeColsIntegrality(len(columns), columns, is_integer.astype(np.uint8))
    if start is not None:
        model.setSolution(len(columns), columns, start)

    def should_end(best_cost: float) -> bool:
        return budget.stop.is_set() or budget.seconds_left == 0 or is_enough(best_cost)

    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(should_end(event.data_out.mip_primal_bound)))
    run(model, budget)
    if model.getInfo().primal_solution_status != _FEASIBLE:
        return None
    return np.array(model.getSolution().col_value)


def rounded_up(bound: float) -> int:
    """A solver's lower bound as a bound on whole costs, allowing for its rounding errors. It is 0 if there is none."""
    if not math.isfinite(bound):
        return 0
    return math.ceil(bound - _RELATIVE_TOLERANCE * max(abs(bound), _SMALLEST_SCALE))

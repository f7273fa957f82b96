"""HiGHS, which keeps its basis when rows or bounds change."""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.running.budget import Budget

STATUS = highspy.HighsModelStatus
_FEASIBLE = 2
_TOLERANCE = 1e-7


class Rows(NamedTuple):
    matrix: sparse.csr_array
    least: Array
    most: Array


def new_model(costs: Array, lower: Array, upper: Array, rows: Rows) -> highspy.Highs:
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
    starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    model.addRows(len(least), least, most, matrix.nnz, starts, columns, matrix.data.astype(float))


def run(model: highspy.Highs, budget: Budget) -> None:
    """HiGHS holds its limit against the time of all a model's runs."""
    seconds = budget.seconds_left
    model.setOptionValue("time_limit", math.inf if seconds is None else model.getRunTime() + seconds)
    model.run()


def run_in_integers(
    model: highspy.Highs,
    is_integer: Array,
    budget: Budget,
    is_enough: Callable[[float], bool] = lambda _: False,
    start: Array | None = None,
) -> Array | None:
    """The best values found. `is_enough` sees the best cost so far, and can end the search."""
    columns = np.arange(len(is_integer), dtype=np.int32)
    model.changeColsIntegrality(len(columns), columns, is_integer.astype(np.uint8))
    if start is not None:
        model.setSolution(len(columns), columns, start)
    model.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(
            budget.stop.is_set() or budget.seconds_left == 0 or is_enough(event.data_out.mip_primal_bound)
        )
    )
    run(model, budget)
    return np.array(model.getSolution().col_value) if model.getInfo().primal_solution_status == _FEASIBLE else None


def rounded_up(bound: float) -> int:
    """A solver's bound as a bound on whole costs."""
    return math.ceil(bound - _TOLERANCE * max(abs(bound), 1e3)) if math.isfinite(bound) else 0

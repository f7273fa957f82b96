"""Paes and Arica's Model 2 with cuts, on HiGHS, which keeps its basis from one round of cuts to the next.

Columns are the copies of each arc, and then a switch for each way other than its task's first.
"""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.solvers.kit import highs
from arcgis_route.solvers.kit.membership import membership
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.tour.cuts import Fractions, loose_sets, odd_sets
from arcgis_route.solvers.tour.mesh import Mesh, cheapest_of_each

_PIVOTS_AT_ONCE = 5000  # between looks for Ctrl-C
_IDLE_ROUNDS = 5  # a cut that was slack for so long is dropped


class Relaxed(NamedTuple):
    bound: int
    copies: Array
    shares: Array  # of each way
    prices: Array  # the reduced cost of each arc


class Whole(NamedTuple):
    bound: int
    chosen: Array | None
    copies: Array | None


def _incidence(tails: Array, heads: Array, size: int) -> sparse.csr_array:
    columns = np.tile(np.arange(len(tails)), 2)
    return sparse.csr_array(
        (np.repeat([1.0, -1.0], len(tails)), (np.append(tails, heads), columns)), (size, len(tails))
    )


class Programme:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh, modes, first = mesh, mesh.modes, mesh.first_mode[:-1]
        self._switched = switched = np.setdiff1d(np.arange(len(modes)), first)
        self._usual = np.isin(np.arange(len(modes)), first).astype(float)
        self._swaps = _incidence(
            switched, first[modes["task"][switched]], len(modes)
        )  # shares = usual + swaps @ switches
        self._costs = np.append(mesh.costs, modes["cost"] @ self._swaps)
        self._offset = float(modes["cost"] @ self._usual)
        self._upper = np.append(np.full(len(mesh.costs), np.inf), np.ones(len(switched)))
        self._arcs_at = _incidence(mesh.junctions[mesh.tails], mesh.junctions[mesh.heads], len(mesh.is_odd))
        self._leaving = (
            _incidence(mesh.tails, mesh.heads, mesh.size),
            _incidence(modes["entry"], modes["exit"], mesh.size),
        )

        balance, due = self._in_columns(*self._leaving)
        several = first[np.diff(mesh.first_mode) > 2]
        shares, least = self._in_columns(
            sparse.csr_array((len(several), len(mesh.costs))), sparse.eye_array(len(modes), format="csr")[several]
        )
        self._rows = sparse.vstack([balance, shares], format="csr")
        self._least, self._most = np.append(due, least), np.append(due, np.full(len(several), np.inf))
        self._fixed_rows = len(self._least)
        self._idle = np.zeros(self._fixed_rows, np.int64)
        self._lp = self._model()
        self._lp.setOptionValue("presolve", "off")  # or a run that is cut short would start again
        self._pivots = 0

    def _in_columns(self, by_arc: sparse.csr_array, by_mode: sparse.csr_array) -> tuple[sparse.csr_array, Array]:
        """Rows over copies and shares as rows over the columns, and what moves to their right-hand sides."""
        return sparse.hstack([by_arc, by_mode @ self._swaps], format="csr"), -(by_mode @ self._usual)

    def _model(self) -> highspy.Highs:
        model = highs.new_model(
            self._costs, np.zeros(len(self._costs)), self._upper, highs.Rows(self._rows, self._least, self._most)
        )
        model.changeObjectiveOffset(self._offset)
        return model

    def _require(self, rows: sparse.csr_array, least: Array) -> None:
        rows.eliminate_zeros()
        most = np.full(len(least), np.inf)
        highs.add_rows(self._lp, highs.Rows(rows, least, most))
        self._rows = sparse.vstack([self._rows, rows], format="csr")
        self._least, self._most = np.append(self._least, least), np.append(self._most, most)
        self._idle = np.append(self._idle, np.zeros(len(least), np.int64))

    def cut_off(self, relaxed: Relaxed, thorough: bool) -> int:
        """Add the cuts that these copies break, and count them."""
        found = Fractions(relaxed.copies, relaxed.prices)
        odd = abs(odd_sets(self.mesh, found, thorough) @ self._arcs_at)
        loose = (loose_sets(self.mesh, found, thorough) @ self._leaving[0]).maximum(0)
        rows = sparse.vstack([odd, loose], format="csr")
        rows.resize((rows.shape[0], len(self._costs)))
        self._require(rows, np.ones(rows.shape[0]))
        return rows.shape[0]

    def forbid_subtours(self, chosen: Array, copies: Array) -> int:
        """For each cycle that misses the start: if its first task begins among these nodes, the tour leaves them."""
        mesh, modes = self.mesh, self.mesh.modes
        ends = (
            np.append(mesh.tails[copies > 0], modes["entry"][chosen]),
            np.append(mesh.heads[copies > 0], modes["exit"][chosen]),
        )
        part = sparse.csgraph.connected_components(sparse.csr_array((np.ones(len(ends[0])), ends), (mesh.size,) * 2))[1]
        labels, tasks = np.unique(part[modes["entry"][chosen]], return_index=True)
        is_stray = labels != part[modes["entry"][-1]]
        labels, tasks = labels[is_stray], tasks[is_stray]
        sets = membership(part)[labels]
        begins = sparse.csr_array(
            (modes["task"] == tasks[:, None]) & (part[modes["entry"]] == labels[:, None]), dtype=float
        )
        by_arc, by_mode = ((sets @ leaving).maximum(0) for leaving in self._leaving)
        self._require(*self._in_columns(by_arc, by_mode - begins))
        return len(labels)

    def relax(self, budget: Budget, most_pivots: int) -> Relaxed | None:
        """None if the budget runs out first."""
        self._lp.setOptionValue("simplex_iteration_limit", _PIVOTS_AT_ONCE)
        status = highs.STATUS.kIterationLimit
        while status == highs.STATUS.kIterationLimit and self._pivots < most_pivots and not budget.stop.is_set():
            highs.run(self._lp, budget)
            status, self._pivots = self._lp.getModelStatus(), self._pivots + self._lp.getInfo().simplex_iteration_count
        if status not in (highs.STATUS.kOptimal, highs.STATUS.kModelEmpty):
            return None
        solution, arcs = self._lp.getSolution(), len(self.mesh.costs)
        values, prices = np.array(solution.col_value), np.array(solution.col_dual)
        is_slack = np.array([own == highspy.HighsBasisStatus.kBasic for own in self._lp.getBasis().row_status], bool)
        self._idle = np.where(is_slack, self._idle + 1, 0)
        self._drop_idle()
        bound = highs.rounded_up(self._offset + self._costs @ values)
        return Relaxed(bound, values[:arcs], self._usual + self._swaps @ values[arcs:], prices[:arcs])

    def _drop_idle(self) -> None:
        is_kept = (self._idle < _IDLE_ROUNDS) | (np.arange(len(self._idle)) < self._fixed_rows)
        dropped = np.flatnonzero(~is_kept).astype(np.int32)
        self._lp.deleteRows(len(dropped), dropped)
        self._rows, self._least = self._rows[is_kept], self._least[is_kept]
        self._most, self._idle = self._most[is_kept], self._idle[is_kept]

    def solve(self, chosen: Array, copies: Array, budget: Budget, most_nodes: int | None) -> Whole:
        """In integers, starting from a circulation."""
        mesh, arcs, model = self.mesh, len(copies), self._model()
        start = np.append(copies, np.isin(self._switched, chosen)).astype(float)
        if most_nodes:
            model.setOptionValue("mip_max_nodes", most_nodes)
        found = highs.run_in_integers(model, np.ones(len(start), bool), budget, start=start)
        bound = highs.rounded_up(model.getInfo().mip_dual_bound)
        if found is None:
            return Whole(bound, None, None)
        values = np.rint(found).astype(np.int64)
        shares = self._usual + self._swaps @ values[arcs:]
        return Whole(bound, cheapest_of_each(-shares, mesh.modes["task"]), values[:arcs])

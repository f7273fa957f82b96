"""Paes and Arica's Model 2 with cuts, on HiGHS, which keeps its basis from one round of cuts to the next.

The columns are the copies of each arc, and then a *switch* for each mode other than its task's first. A mode's *share*
is how much of its task it serves: its switch, or for a first mode what the switches leave.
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
from arcgis_route.solvers.tour.indexing import cheapest_of_each
from arcgis_route.solvers.tour.mesh import Circulation, Mesh

_PIVOTS_AT_ONCE = 5000  # between looks for Ctrl-C
_IDLE_ROUNDS = 5  # a cut that was slack for so long is dropped


class Relaxed(NamedTuple):
    """The optimum in fractions."""

    bound: int
    copies: Array  # of each arc
    shares: Array  # of each mode
    prices: Array  # the reduced cost of each arc


class Whole(NamedTuple):
    """The outcome of a search in integers."""

    bound: int
    circulation: Circulation | None  # the best found, which may be several cycles


class Programme:
    """The linear programme of a mesh, with the cuts added so far."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        modes = mesh.modes
        first_modes = mesh.first_mode[:-1]
        self._arc_count = len(mesh.costs)

        # shares = usual_shares + switching @ switches
        self._switched = np.setdiff1d(np.arange(len(modes)), first_modes)
        self._usual_shares = np.isin(np.arange(len(modes)), first_modes).astype(float)
        self._switching = _incidence(self._switched, first_modes[modes["task"][self._switched]], len(modes))

        self._costs = np.append(mesh.costs, modes["cost"] @ self._switching)
        self._usual_cost = float(modes["cost"] @ self._usual_shares)
        self._upper = np.append(np.full(self._arc_count, np.inf), np.ones(len(self._switched)))
        self._arcs_at_junctions = _incidence(mesh.junctions[mesh.tails], mesh.junctions[mesh.heads], len(mesh.is_odd))
        self._arcs_at_nodes = _incidence(mesh.tails, mesh.heads, mesh.size)
        self._modes_at_nodes = _incidence(modes["entry"], modes["exit"], mesh.size)

        self._rows = _stacked(self._balance_rows(), self._share_rows())
        self._fixed_row_count = len(self._rows.least)
        self._idle_rounds = np.zeros(self._fixed_row_count, np.int64)  # for each row
        self._pivots = 0
        self._relaxation = self._new_model()
        self._relaxation.setOptionValue("presolve", "off")  # or a run that is cut short would start again

    def relax(self, budget: Budget, most_pivots: int) -> Relaxed | None:
        """Solve in fractions. Returns None if the budget runs out first, or the pivots of all calls together do."""
        model = self._relaxation
        model.setOptionValue("simplex_iteration_limit", _PIVOTS_AT_ONCE)
        status = highs.STATUS.kIterationLimit
        while status == highs.STATUS.kIterationLimit and self._pivots < most_pivots and not budget.stop.is_set():
            highs.run(model, budget)
            status = model.getModelStatus()
            self._pivots += model.getInfo().simplex_iteration_count
        if status not in (highs.STATUS.kOptimal, highs.STATUS.kModelEmpty):
            return None

        solution = model.getSolution()
        values = np.array(solution.col_value)
        prices = np.array(solution.col_dual)
        self._drop_idle_cuts()
        return Relaxed(
            bound=highs.rounded_up(self._usual_cost + self._costs @ values),
            copies=values[: self._arc_count],
            shares=self._shares(values),
            prices=prices[: self._arc_count],
        )

    def solve(self, start: Circulation, budget: Budget, most_nodes: int | None) -> Whole:
        """Solve in integers from a known circulation, with at most so many nodes of branching."""
        model = self._new_model()
        if most_nodes:
            model.setOptionValue("mip_max_nodes", most_nodes)
        start_values = np.append(start.copies, np.isin(self._switched, start.chosen)).astype(float)
        found = highs.run_in_integers(model, np.ones(len(start_values), bool), budget, start=start_values)
        bound = highs.rounded_up(model.getInfo().mip_dual_bound)
        if found is None:
            return Whole(bound, None)
        values = np.rint(found).astype(np.int64)
        chosen = cheapest_of_each(-self._shares(values), self._mesh.modes["task"])
        return Whole(bound, Circulation(chosen, values[: self._arc_count]))

    def cut_off(self, relaxed: Relaxed, thorough: bool) -> int:
        """Add the cuts that this answer breaks, and return their number. A `thorough` search finds more, slowly."""
        found = Fractions(relaxed.copies, relaxed.prices)
        crossing_odd_sets = abs(odd_sets(self._mesh, found, thorough) @ self._arcs_at_junctions)
        leaving_loose_sets = _leaving(loose_sets(self._mesh, found, thorough), self._arcs_at_nodes)
        cuts = sparse.vstack([crossing_odd_sets, leaving_loose_sets], format="csr")
        count = cuts.shape[0]
        cuts.resize((count, len(self._costs)))  # the switches have no part in them
        self._add_cuts(cuts, least=np.ones(count))
        return count

    def forbid_subtours(self, circulation: Circulation) -> int:
        """Add a cut for each cycle that misses the start, and return their number.

        The cut says that if the cycle's first task begins among its nodes, the tour must leave those nodes.
        """
        modes = self._mesh.modes
        part_of_node = self._parts(circulation)
        part_of_mode = part_of_node[modes["entry"]]
        parts, first_tasks = np.unique(part_of_mode[circulation.chosen], return_index=True)
        is_stray = parts != part_of_mode[-1]  # the last mode closes the tour
        parts = parts[is_stray]
        first_tasks = first_tasks[is_stray]

        sets = membership(part_of_node)[parts]
        begins_inside = (modes["task"] == first_tasks[:, None]) & (part_of_mode == parts[:, None])
        by_mode = _leaving(sets, self._modes_at_nodes) - sparse.csr_array(begins_inside, dtype=float)
        self._add_cuts(*self._in_columns(_leaving(sets, self._arcs_at_nodes), by_mode))
        return len(parts)

    def _parts(self, circulation: Circulation) -> Array:
        """For each node, the label of the part of the circulation that it lies on."""
        mesh = self._mesh
        served = mesh.modes[circulation.chosen]
        is_used = circulation.copies > 0
        tails = np.append(mesh.tails[is_used], served["entry"])
        heads = np.append(mesh.heads[is_used], served["exit"])
        links = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (mesh.size, mesh.size))
        _, labels = sparse.csgraph.connected_components(links)
        return labels

    def _shares(self, values: Array) -> Array:
        return self._usual_shares + self._switching @ values[self._arc_count :]

    def _in_columns(self, by_arc: sparse.csr_array, by_mode: sparse.csr_array) -> tuple[sparse.csr_array, Array]:
        """Rewrite sums of copies and shares as sums of the columns. Also gives what those are when the sums are 0."""
        return sparse.hstack([by_arc, by_mode @ self._switching], format="csr"), -(by_mode @ self._usual_shares)

    def _balance_rows(self) -> highs.Rows:
        """Every node is left as often as it is entered."""
        matrix, zero = self._in_columns(self._arcs_at_nodes, self._modes_at_nodes)
        return highs.Rows(matrix, zero, zero)

    def _share_rows(self) -> highs.Rows:
        """A first mode's share is not negative. Where a task has only one switch, its bound sees to that."""
        mesh = self._mesh
        first_modes = mesh.first_mode[:-1][np.diff(mesh.first_mode) > 2]
        no_arcs = sparse.csr_array((len(first_modes), self._arc_count))
        matrix, zero = self._in_columns(no_arcs, sparse.eye_array(len(mesh.modes), format="csr")[first_modes])
        return highs.Rows(matrix, zero, np.full(len(first_modes), np.inf))

    def _new_model(self) -> highspy.Highs:
        model = highs.new_model(self._costs, np.zeros(len(self._costs)), self._upper, self._rows)
        model.changeObjectiveOffset(self._usual_cost)
        return model

    def _add_cuts(self, matrix: sparse.csr_array, least: Array) -> None:
        matrix.eliminate_zeros()
        cuts = highs.Rows(matrix, least, np.full(len(least), np.inf))
        highs.add_rows(self._relaxation, cuts)
        self._rows = _stacked(self._rows, cuts)
        self._idle_rounds = np.append(self._idle_rounds, np.zeros(len(least), np.int64))

    def _drop_idle_cuts(self) -> None:
        """Count one more round for the rows that are slack now, and drop the cuts that have been so for too long."""
        statuses = self._relaxation.getBasis().row_status
        is_slack = np.array([status == highspy.HighsBasisStatus.kBasic for status in statuses], bool)
        idle_rounds = np.where(is_slack, self._idle_rounds + 1, 0)
        is_kept = idle_rounds < _IDLE_ROUNDS
        is_kept[: self._fixed_row_count] = True

        dropped = np.flatnonzero(~is_kept).astype(np.int32)
        self._relaxation.deleteRows(len(dropped), dropped)
        self._rows = highs.Rows(self._rows.matrix[is_kept], self._rows.least[is_kept], self._rows.most[is_kept])
        self._idle_rounds = idle_rounds[is_kept]


def _incidence(tails: Array, heads: Array, size: int) -> sparse.csr_array:
    """A column for each arc, with 1 in its tail's row and -1 in its head's."""
    count = len(tails)
    rows = np.append(tails, heads)
    columns = np.tile(np.arange(count), 2)
    return sparse.csr_array((np.repeat([1.0, -1.0], count), (rows, columns)), (size, count))


def _leaving(sets: sparse.csr_array, incidence: sparse.csr_array) -> sparse.csr_array:
    """A row for each set of nodes, with 1 for each arc that leaves it."""
    return (sets @ incidence).maximum(0)


def _stacked(above: highs.Rows, below: highs.Rows) -> highs.Rows:
    matrix = sparse.vstack([above.matrix, below.matrix], format="csr")
    return highs.Rows(matrix, np.append(above.least, below.least), np.append(above.most, below.most))

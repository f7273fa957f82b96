"""Raise the bound by cuts and then by branching, and make tours of what the model finds."""

import math

import numpy as np

from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.tour.indexing import cheapest_of_each
from arcgis_route.solvers.tour.mesh import Mesh
from arcgis_route.solvers.tour.programme import Programme, Relaxed
from arcgis_route.solvers.tour.tours import Tours

_FEW_CUTS = 10  # below this a thorough search for more is worth its time
_GAIN_ROUNDS = 3  # over which the gain is measured
_PATIENCE = 25  # rounds with no gain at all

# With a limit on the rounds there is no clock, so these limit the work in its place.
_MOST_PIVOTS_PER_NODE = 12
_SPARE_NODES = 1000  # a small mesh gets the pivots of so many more
_MOST_MODELS = 8
_NO_PIVOT_LIMIT = 1 << 62

_ROUNDING_NOISE = 0.1
_NEARLY_WHOLE = 0.01  # copies so near the next whole number are rounded up to it


class Prover:
    """Works on the programme of one mesh, and tells `tours` of each bound and each tour that it finds."""

    def __init__(self, mesh: Mesh, tours: Tours, seed: int, most_rounds: int | None) -> None:
        """`most_rounds` limits the rounds of cuts over all calls. With None, only the time does."""
        self._mesh = mesh
        self._tours = tours
        self._random = np.random.default_rng(seed)
        self._programme = Programme(mesh)
        self._evener = tours.evener_of(mesh)
        self._rounds_left = most_rounds or math.inf
        self._most_pivots = _MOST_PIVOTS_PER_NODE * (mesh.size + _SPARE_NODES) if most_rounds else _NO_PIVOT_LIMIT

    def tighten(self, budget: Budget, least_gain: float, is_thorough: bool = True) -> None:
        """Add cuts round by round, and then make tours of the fractional answer.

        Args:
            budget: Only its time counts.
            least_gain: The rounds end when a few of them together raise the bound by less than this share.
            is_thorough: Whether to search harder for cuts in a round that finds few.
        """
        latest = None
        bounds = []
        while self._rounds_left and not self._tours.is_optimal:
            relaxed = self._programme.relax(budget, self._most_pivots)
            if relaxed is None:
                break
            latest = relaxed
            self._rounds_left -= 1
            self._tours.prove(relaxed.bound)
            bounds.append(relaxed.bound)
            cut_count = self._programme.cut_off(relaxed, thorough=False)
            if is_thorough and cut_count < _FEW_CUTS:
                cut_count += self._programme.cut_off(relaxed, thorough=True)
            if not cut_count or _has_stalled(bounds, least_gain):
                break
        if latest and not self._tours.is_optimal and not budget.stop.is_set():
            self._make_tours(latest)

    def branch(self, budget: Budget, most_nodes: int | None) -> None:
        """Solve in integers, forbid the subtours in the answer, and solve again. The mesh must be exact.

        `most_nodes` limits the branching in each solve. With None, only the time does.
        """
        tours = self._tours
        model_count = 0
        while not tours.is_optimal and budget.seconds_left != 0 and not budget.stop.is_set():
            bound, circulation = self._programme.solve(tours.circulation(), budget, most_nodes)
            tours.prove(bound)
            if circulation is None:
                return
            tours.add_circulation(self._mesh, circulation.chosen, circulation.copies)
            tours.solution()
            model_count += 1
            subtour_count = self._programme.forbid_subtours(circulation)
            if not subtour_count or (most_nodes and model_count == _MOST_MODELS):
                return

    def _make_tours(self, relaxed: Relaxed) -> None:
        """Try directions from a matching that the copies guide; and for an exact mesh, the answer as it nearly is."""
        mesh = self._mesh
        tours = self._tours
        doubled = self._evener.guided(relaxed.copies, _ROUNDING_NOISE, self._random)
        tours.add_directions(mesh, self._evener.orient(doubled, relaxed.shares))
        if mesh.is_exact and not tours.is_optimal:
            chosen = cheapest_of_each(-relaxed.shares, mesh.modes["task"])
            whole_copies = (relaxed.copies + _NEARLY_WHOLE).astype(np.int64)
            tours.add_circulation(mesh, chosen, mesh.balancing_copies(chosen, least=whole_copies))
        tours.solution()


def _has_stalled(bounds: list[int], least_gain: float) -> bool:
    """Whether the bounds of the rounds so far have stopped rising, or nearly."""
    latest = bounds[-1]
    if len(bounds) > _GAIN_ROUNDS and latest - bounds[-1 - _GAIN_ROUNDS] < least_gain * latest:
        return True
    return len(bounds) > _PATIENCE and latest == bounds[-1 - _PATIENCE]

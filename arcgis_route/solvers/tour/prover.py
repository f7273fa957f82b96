"""Raise the bound by cuts and then by branching, and make tours of what the model finds."""

import numpy as np

from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.tour.flows import balance
from arcgis_route.solvers.tour.mesh import Mesh, cheapest_of_each
from arcgis_route.solvers.tour.parity import Evener
from arcgis_route.solvers.tour.programme import Programme, Relaxed
from arcgis_route.solvers.tour.tours import Tours

_FEW_CUTS = 10  # below this a thorough search for more is worth its time
_PATIENCE = 25  # rounds with no gain at all
_MOST_PIVOTS_PER_NODE = 12
_MOST_MODELS = 8  # with a limit on the nodes


class Prover:
    def __init__(self, mesh: Mesh, tours: Tours, seed: int, most_rounds: int | None) -> None:
        self._mesh, self._tours, self._random = mesh, tours, np.random.default_rng(seed)
        self._programme, self._evener = Programme(mesh), Evener(mesh)
        self._rounds_left = most_rounds or np.inf
        self._most_pivots = _MOST_PIVOTS_PER_NODE * (mesh.size + 1000) if most_rounds else 1 << 62

    def tighten(self, budget: Budget, least_gain: float, is_thorough: bool = True) -> None:
        """Rounds of cuts, until three of them gain less than this share. Then the fractional answer is rounded."""
        latest, bounds = None, []
        while self._rounds_left and not self._tours.is_optimal:
            if not (relaxed := self._programme.relax(budget, self._most_pivots)):
                break
            latest, self._rounds_left = relaxed, self._rounds_left - 1
            self._tours.prove(relaxed.bound)
            bounds.append(relaxed.bound)
            added = self._programme.cut_off(relaxed, False)
            if is_thorough and added < _FEW_CUTS:
                added += self._programme.cut_off(relaxed, True)
            is_slow = len(bounds) > 3 and bounds[-1] - bounds[-4] < least_gain * bounds[-1]
            if not added or is_slow or bounds[-1:] == bounds[-_PATIENCE - 1 : -_PATIENCE]:
                break
        if latest and not self._tours.is_optimal and not budget.stop.is_set():
            self._round(latest)

    def _round(self, relaxed: Relaxed) -> None:
        """Directions from a matching that the copies guide; and for an exact mesh, also the answer as it nearly is."""
        mesh, tours = self._mesh, self._tours
        chosen = self._evener.orient(self._evener.guided(relaxed.copies, 0.1, self._random), relaxed.shares)
        tours.add_directions(mesh, chosen)
        if mesh.is_exact and not tours.is_optimal:
            chosen = cheapest_of_each(-relaxed.shares, mesh.modes["task"])
            tours.add_circulation(mesh, chosen, balance(mesh, chosen, (relaxed.copies + 0.01).astype(np.int64)))
        tours.solution()

    def branch(self, budget: Budget, most_nodes: int | None) -> None:
        """Solve in integers, forbid the subtours in the answer, and solve again."""
        tours, models = self._tours, 0
        while not tours.is_optimal and budget.seconds_left != 0 and not budget.stop.is_set():
            bound, chosen, copies = self._programme.solve(*tours.circulation(), budget, most_nodes)
            tours.prove(bound)
            if chosen is None or copies is None:
                return
            tours.add_circulation(self._mesh, chosen, copies)
            tours.solution()
            models += 1
            if not self._programme.forbid_subtours(chosen, copies) or (most_nodes and models == _MOST_MODELS):
                return

"""Rules on three or more arcs in a row, as steps between states.

A state is an arc, together with the arcs before it while they could still grow into a forbidden or
penalised path. State a is arc a with no such past; the states that have one are numbered after the arcs.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array, offsets
from arcgis_route.network.street_network import ArcPath
from arcgis_route.network.turn_kinds import TurnKind
from arcgis_route.network.turns import Turns


class Steps(NamedTuple):
    """The legal steps from state to state."""

    tail: Array
    head: Array
    turn: Array  # an index into Turns
    penalty_s: Array  # for the paths that the step completes, on top of its turn's own


class States:
    """The states that the banned paths and the median crossings call for. `arc[s]` is the arc of state s."""

    def __init__(self, turns: Turns, banned: Iterable[ArcPath]) -> None:
        self._turns = turns
        self._banned = {path for path in banned if len(path) > 2} | turns.banned_crossings
        median_penalty_s = int(turns.rules[TurnKind.ACROSS_MEDIAN].penalty_s)
        self._penalty_s = dict.fromkeys(turns.median_crossings, median_penalty_s) if median_penalty_s else {}

        watched = [*self._banned, *self._penalty_s]
        pasts = sorted({path[:end] for path in watched for end in range(2, len(path))})
        self._state_of_past = {past: state for state, past in enumerate(pasts, turns.arc_count)}
        self._copies: dict[int, list[int]] = {}
        for past, state in self._state_of_past.items():
            self._copies.setdefault(past[-1], []).append(state)
        last_arcs = [past[-1] for past in pasts]
        self.arc = np.concatenate([np.arange(turns.arc_count), last_arcs]).astype(np.int64)

    def of_arc(self, arc: int) -> tuple[int, ...]:
        """Every state in which one can be on this arc."""
        return (arc, *self._copies.get(arc, ()))

    def steps(self) -> Steps:
        """Most turns lead from arc to arc. Only those near a watched path are worked out one by one."""
        turns = self._turns
        first_arcs = sorted({past[0] for past in self._state_of_past})
        plain = np.flatnonzero(~np.isin(turns.source, first_arcs))
        plain_steps = np.array([turns.source[plain], turns.target[plain], plain, np.zeros_like(plain)])

        watchful: dict[ArcPath, int] = {(arc,): arc for arc in first_arcs}
        watchful.update(self._state_of_past)
        first_turn = offsets(np.bincount(turns.source, minlength=turns.arc_count))
        rows = []
        for past, state in watchful.items():
            for turn in range(first_turn[past[-1]], first_turn[past[-1] + 1]):
                path = (*past, int(turns.target[turn]))
                endings = [path[start:] for start in range(len(path) - 1)]
                if self._banned.isdisjoint(endings):
                    penalty_s = sum(self._penalty_s.get(ending, 0) for ending in endings)
                    rows.append((state, self._state_after(endings), turn, penalty_s))
        watchful_steps = np.array(rows, np.int64).reshape(-1, len(Steps._fields)).T
        return Steps(*np.concatenate([plain_steps, watchful_steps], axis=1))

    def _state_after(self, endings: list[ArcPath]) -> int:
        """The state that remembers the most of a path, given the path's endings from the longest down."""
        for ending in endings:
            if ending in self._state_of_past:
                return self._state_of_past[ending]
        return endings[-1][-1]

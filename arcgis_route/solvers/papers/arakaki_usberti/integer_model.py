"""The model on CP-SAT, with the paper's numbers beside its constraints.

A route's arcs are the problem's ways, then the graph's edges. The paper's l is a way's variable, and
its x the sum of that and the edge's, so (4) holds by itself.
"""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem


def _total(variables: Any, weights: Array | None = None) -> Any:
    variables = list(np.ravel(variables))
    return cp_model.LinearExpr.weighted_sum(variables, [1] * len(variables) if weights is None else weights.tolist())


class OpenModel:
    def __init__(self, problem: Problem, vehicles: int, shift: int) -> None:
        self._problem, self.model = problem, cp_model.CpModel()
        model, modes, graph = self.model, problem.modes, problem.graph
        self.tails, self.heads = np.append(modes["entry"], graph.tails), np.append(modes["exit"], graph.heads)
        passes = 1 if self._is_undirected() else problem.size + 1
        most = [1] * len(modes) + [passes] * len(graph.tails)
        self.uses = np.array([[model.new_int_var(0, top, "") for top in most] for _ in range(vehicles)], object)
        may_start = [int(problem.start in (NONE, place)) for place in range(graph.size)]
        self.starts = np.array([[model.new_int_var(0, top, "") for top in may_start] for _ in range(vehicles)], object)
        serves = self.uses[:, : len(modes)]

        self.cost = _total(self.uses, np.tile(np.append(modes["cost"], graph.costs), vehicles))
        model.minimize(self.cost)  # (1)
        for place in range(graph.size):
            leaving, arriving = self.tails == place, self.heads == place
            for uses, starts in zip(self.uses, self.starts, strict=True):
                model.add(_total(uses[leaving]) - _total(uses[arriving]) <= starts[place])  # (2)
        for uses, starts in zip(self.uses, self.starts, strict=True):
            model.add(_total(starts) <= 1)  # (3)
            if problem.fleet.capacity != UNLIMITED:
                model.add(_total(uses[: len(modes)], problem.loads[modes["task"]]) <= problem.fleet.capacity)  # (6)
            if shift != UNLIMITED:
                model.add(_total(uses, np.append(modes["time"], graph.times)) <= shift)
        for rank, task in enumerate(np.argsort(-problem.loads, kind="stable")):
            own = serves[:, modes["task"] == task]
            model.add(_total(own) == 1)  # (5)
            model.add(_total(own[rank + 1 :]) == 0)  # not in the paper: routes are alike, so fix their order
        self._add_parity()

    def _is_undirected(self) -> bool:
        """Then no best route goes the same way twice along an edge, which is what (8) assumes."""
        modes, graph = self._problem.modes, self._problem.graph
        edges = set(zip(graph.tails, graph.heads, graph.costs, graph.times, strict=True))
        services = set(modes[["entry", "exit", "task", "cost", "time"]].tolist())
        return all((arc[1], arc[0], *arc[2:]) in arcs for arcs in (edges, services) for arc in arcs)

    def _add_parity(self) -> None:
        """Not in the paper: where an odd number of tasks meet, a route must start, end or deadhead."""
        modes, first = self._problem.modes, self._problem.first_mode[:-1]
        ends = np.sort(np.column_stack([modes["entry"], modes["exit"]]), axis=1)
        if (ends != ends[first[modes["task"]]]).any():
            return
        is_deadhead = np.arange(len(self.tails)) >= len(modes)
        for place in np.flatnonzero(np.bincount(ends[first].ravel()) % 2):
            leaving, arriving = self.tails == place, self.heads == place
            starts = _total(self.starts[:, place])
            stops = starts - _total(self.uses[:, leaving]) + _total(self.uses[:, arriving])
            self.model.add(_total(self.uses[:, is_deadhead & (leaving | arriving)]) + starts + stops >= 1)

    def forbid_subtour(self, places: list[int]) -> None:
        """(7): a cycle within these places needs the route's start, or an arc across their border."""
        from_inside, to_inside = np.isin(self.tails, places), np.isin(self.heads, places)
        for uses, starts in zip(self.uses, self.starts, strict=True):
            has_cycle, is_cut_off, lacks_start = flags = [self.model.new_bool_var("") for _ in range(3)]
            self.model.add(_total(uses[from_inside & to_inside]) <= len(places) - 1).only_enforce_if(~has_cycle)
            self.model.add(_total(uses[from_inside != to_inside]) + is_cut_off >= 1)
            self.model.add(_total(starts[places]) + lacks_start >= 1)
            self.model.add(_total(flags) <= 2)

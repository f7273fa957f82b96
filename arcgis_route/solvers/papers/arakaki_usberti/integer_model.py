"""The paper's integer model on CP-SAT, with the paper's numbers beside its constraints.

The model's arcs are the problem's modes, and then the graph's edges. The paper's l is a mode's variable, and its x
is the sum of that and the edge's, so (4) holds by itself.
"""

import numpy as np
from ortools.sat.python import cp_model

from arcgis_route.base.arrays import Array
from arcgis_route.model.dijkstra import NONE
from arcgis_route.model.fleet import UNLIMITED
from arcgis_route.model.problem import Problem
from arcgis_route.solvers.kit.cp_sat import total


class OpenModel:
    """The model without its subtour constraints, which are added as they are found to be needed.

    Attributes:
        tails: The place where each arc begins.
        heads: The place where it ends.
        uses: The variables [route, arc], for how often the route takes the arc.
        starts: The variables [route, place], for whether the route starts there.
        cost: The objective, which leaves out the problem's base cost.
    """

    def __init__(self, problem: Problem, vehicles: int, shift: int) -> None:
        modes = problem.modes
        graph = problem.graph
        self._problem = problem
        self.model = cp_model.CpModel()
        self.tails = np.append(modes["entry"], graph.tails)
        self.heads = np.append(modes["exit"], graph.heads)

        most_passes = 1 if self._is_undirected() else problem.size + 1
        self.uses = self._variables(vehicles, [1] * len(modes) + [most_passes] * len(graph.tails))
        most_starts = [1 if problem.start in (NONE, place) else 0 for place in range(graph.size)]
        self.starts = self._variables(vehicles, most_starts)

        self.cost = total(self.uses, np.tile(np.append(modes["cost"], graph.costs), vehicles))
        self.model.minimize(self.cost)  # (1)
        self._add_continuity()
        self._add_route_limits(shift)
        self._add_service()
        self._add_parity()

    def _variables(self, vehicles: int, most: list[int]) -> Array:
        """For each vehicle, a row of whole numbers from 0 up to these limits."""
        return np.array([[self.model.new_int_var(0, limit, "") for limit in most] for _ in range(vehicles)], object)

    def _is_undirected(self) -> bool:
        """If so, no best route takes an edge twice in the same direction, which is what (8) assumes."""
        graph = self._problem.graph
        edges = set(zip(graph.tails, graph.heads, graph.costs, graph.times, strict=True))
        services = set(self._problem.modes[["entry", "exit", "task", "cost", "time"]].tolist())
        return all((head, tail, *rest) in arcs for arcs in (edges, services) for tail, head, *rest in arcs)

    def _add_continuity(self) -> None:
        """A route leaves a place no more often than it arrives, unless it starts there."""
        for place in range(self._problem.graph.size):
            leaving = self.tails == place
            arriving = self.heads == place
            for uses, starts in zip(self.uses, self.starts, strict=True):
                self.model.add(total(uses[leaving]) - total(uses[arriving]) <= starts[place])  # (2)

    def _add_route_limits(self, shift: int) -> None:
        """A route has one start, and keeps to the capacity. The paper has no shift."""
        problem = self._problem
        modes = problem.modes
        loads = problem.loads[modes["task"]]
        times = np.append(modes["time"], problem.graph.times)
        for uses, starts in zip(self.uses, self.starts, strict=True):
            self.model.add(total(starts) <= 1)  # (3)
            if problem.fleet.capacity != UNLIMITED:
                self.model.add(total(uses[: len(modes)], loads) <= problem.fleet.capacity)  # (6)
            if shift != UNLIMITED:
                self.model.add(total(uses, times) <= shift)

    def _add_service(self) -> None:
        """Each task is served once."""
        modes = self._problem.modes
        serves = self.uses[:, : len(modes)]
        for rank, task in enumerate(np.argsort(-self._problem.loads, kind="stable")):
            own = serves[:, modes["task"] == task]
            self.model.add(total(own) == 1)  # (5)
            # Not in the paper: routes are alike, so the nth heaviest task can be kept to the first n of them.
            self.model.add(total(own[rank + 1 :]) == 0)

    def _add_parity(self) -> None:
        """Not in the paper: where an odd number of tasks meet, a route must start, end or deadhead."""
        modes = self._problem.modes
        mode_ends = np.sort(np.column_stack([modes["entry"], modes["exit"]]), axis=1)
        task_ends = mode_ends[self._problem.first_mode[:-1]]
        if (mode_ends != task_ends[modes["task"]]).any():  # then which tasks meet depends on their modes
            return
        is_deadhead = np.arange(len(self.tails)) >= len(modes)
        for place in np.flatnonzero(np.bincount(task_ends.ravel()) % 2):
            leaving = self.tails == place
            arriving = self.heads == place
            starts = total(self.starts[:, place])
            stops = starts - total(self.uses[:, leaving]) + total(self.uses[:, arriving])
            deadheads = total(self.uses[:, is_deadhead & (leaving | arriving)])
            self.model.add(deadheads + starts + stops >= 1)

    def forbid_subtour(self, places: list[int]) -> None:
        """(7): a cycle within these places needs the route's start, or an arc across their border."""
        model = self.model
        from_inside = np.isin(self.tails, places)
        to_inside = np.isin(self.heads, places)
        for uses, starts in zip(self.uses, self.starts, strict=True):
            has_cycle = model.new_bool_var("")
            is_cut_off = model.new_bool_var("")
            lacks_start = model.new_bool_var("")
            model.add(total(uses[from_inside & to_inside]) <= len(places) - 1).only_enforce_if(~has_cycle)
            model.add(total(uses[from_inside != to_inside]) + is_cut_off >= 1)
            model.add(total(starts[places]) + lacks_start >= 1)
            model.add(has_cycle + is_cut_off + lacks_start <= 2)

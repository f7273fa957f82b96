"""Chain the traversals of a circulation into one tour, with the cheapest turns and then the least awkward."""

from typing import NamedTuple

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Junctions, Problem
from arcgis_route.solvers.tour.cycles import NO_TURN, TICK, Splicer, Steps, swap_at_junctions
from arcgis_route.solvers.tour.flows import cheapest_flow, surplus
from arcgis_route.solvers.tour.indexing import MISSING, cheapest_of_each, positions_in, values_at
from arcgis_route.solvers.tour.mesh import closed_modes, usable_edges


class Chained(NamedTuple):
    """A tour."""

    cost: int  # at most: there may be a shorter path between two of its tasks
    awkwardness: int
    modes: Array  # in order, without the one that closes the tour

    def is_better_than(self, other: "Chained") -> bool:
        return (self.cost, self.awkwardness) < (other.cost, other.awkwardness)


class Chainer:
    """Makes tours of one problem. It works in the problem's own graph, and its modes are those of `closed_modes`."""

    def __init__(self, problem: Problem) -> None:
        graph = problem.graph
        self._graph = graph
        self._modes = closed_modes(problem)
        self._junctions = problem.junctions or Junctions(
            of_place=np.arange(graph.size),
            is_turn=np.zeros(len(graph.tails), bool),
            awkwardness=np.zeros_like(graph.costs),
        )
        self._weights = graph.costs * TICK + self._junctions.awkwardness
        self._task_cost = max(float(problem.modes["cost"].mean()), 1)

        edges = usable_edges(problem)
        edges = edges[cheapest_of_each(self._weights[edges], graph.tails[edges], graph.heads[edges])]
        self._turns = edges[self._junctions.is_turn[edges]]
        self._turn_keys = self._keys(graph.tails[self._turns], graph.heads[self._turns])
        self._splicer = Splicer(graph, edges, self._task_cost)

    def awkwardness(self, edges: Array) -> int:
        return int((self._weights[edges] % TICK).sum())

    def chain(self, modes: Array, edges: Array) -> Chained:
        """The tour of a circulation.

        Args:
            modes: One for each task, in the tasks' order, with the closing one last.
            edges: The travel that balances every junction. Turns may be left out, and the best are then added.
        """
        edges = self._with_turns(modes, edges)
        is_turn = self._junctions.is_turn[edges]
        streets = edges[~is_turn]
        steps = self._steps(modes, streets, edges[is_turn])
        swap_at_junctions(steps, self._junctions.of_place, self._turn_weights, self._task_cost)
        self._splicer.splice(steps, len(modes))

        closing_step = len(modes) - 1
        order = _cycle_from(closing_step, steps.following)
        step_costs = np.append(self._modes["cost"][modes], self._graph.costs[streets])
        gap_costs, awkwardness = np.divmod(steps.gaps[order], TICK)
        cost = int(step_costs[order].sum() + gap_costs.sum())
        return Chained(cost, int(awkwardness.sum()), modes[order[order < closing_step]])

    def _with_turns(self, modes: Array, edges: Array) -> Array:
        """The edges, and the best turns for the streets that come to a junction with none."""
        graph = self._graph
        supplies = surplus(graph.size, *self._ends(modes, edges))
        is_useful = (supplies[graph.tails[self._turns]] > 0) & (supplies[graph.heads[self._turns]] < 0)
        turns = self._turns[is_useful]
        flows = cheapest_flow(graph.tails[turns], graph.heads[turns], self._weights[turns], supplies)
        return np.append(edges, np.repeat(turns, flows))

    def _ends(self, modes: Array, edges: Array) -> tuple[Array, Array]:
        """The places where the modes and then the edges begin, and those where they end."""
        served = self._modes[modes]
        return np.append(served["entry"], self._graph.tails[edges]), np.append(served["exit"], self._graph.heads[edges])

    def _steps(self, modes: Array, streets: Array, turns: Array) -> Steps:
        """Give each mode and street a step to follow it, such that these turns are made."""
        graph = self._graph
        entries, exits = self._ends(modes, streets)
        # A step that no turn takes onward is followed from the place where it ends, as if by a turn of no length.
        staying = np.repeat(np.arange(graph.size), surplus(graph.size, graph.tails[turns], exits))
        turn_tails = np.append(graph.tails[turns], staying)
        turn_heads = np.append(graph.heads[turns], staying)

        # Every place is balanced, so sorting by place pairs steps with turns.
        step_after_turn = np.empty(len(exits), np.int64)
        step_after_turn[np.argsort(turn_heads, kind="stable")] = np.argsort(entries, kind="stable")
        following = np.empty(len(exits), np.int64)
        following[np.argsort(exits, kind="stable")] = step_after_turn[np.argsort(turn_tails, kind="stable")]
        return Steps(entries, exits, following, gaps=self._turn_weights(exits, entries[following]))

    def _turn_weights(self, sources: Array, targets: Array) -> Array:
        """The weight from each place to its target: that of the turn, or 0 if they are the same, or else NO_TURN."""
        turns = positions_in(self._turn_keys, self._keys(sources, targets))
        weights = values_at(self._weights[self._turns].astype(np.int64), turns, missing=NO_TURN)
        weights[(turns == MISSING) & (sources == targets)] = 0
        return weights

    def _keys(self, tails: Array, heads: Array) -> Array:
        """Each pair of places as one number."""
        return tails.astype(np.int64) * self._graph.size + heads


def _cycle_from(first: int, following: Array) -> Array:
    """The steps of a cycle in order."""
    onward = following.tolist()
    order = [first]
    while onward[order[-1]] != first:
        order.append(onward[order[-1]])
    return np.array(order)

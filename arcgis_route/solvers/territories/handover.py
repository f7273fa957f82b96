"""Move tasks from route to route, and keep the order of those that stay together."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, Solution
from arcgis_route.solvers.routes.first_routes import with_unloads


def join_up(solution: Solution, first: int = 0) -> Solution:
    """Make each route connected. It keeps its largest part, and each other part goes to the route it borders most.

    Routes before the `first` neither give nor take.
    """
    problem = solution.problem
    assert problem.borders is not None
    parts = solution.parts()
    owners = solution.owners.copy()

    work_of_part = np.bincount(parts, problem.modes["time"][problem.first_mode[:-1]] + 1)
    is_settled = np.zeros(problem.size, bool)
    for number in range(first, len(solution.routes)):
        own_parts = parts[owners == number]
        largest = own_parts[np.argmax(work_of_part[own_parts])]
        is_settled[parts == largest] = True

    # A stray part can join only a settled one, and is then settled itself.
    pairs = problem.borders.tocoo()
    may_move = owners[pairs.row] >= first
    while True:
        frontier = np.flatnonzero(may_move & ~is_settled[pairs.row] & is_settled[pairs.col])
        if not len(frontier):
            return handed_over(solution, owners)
        stray = parts[pairs.row[frontier[0]]]
        border = frontier[parts[pairs.row[frontier]] == stray]
        border_by_route = np.bincount(owners[pairs.col[border]], pairs.data[border])
        owners[parts == stray] = np.argmax(border_by_route)
        is_settled[parts == stray] = True


def handed_over(solution: Solution, owners: Array) -> Solution:
    """The solution with each task on the route that `owners` gives it. No route may be left empty."""
    problem = solution.problem
    routes = list(solution.routes)
    for taker, by_giver in _stretches(solution, owners).items():
        # The route that gives most supplies the order, and the other stretches are fitted into it.
        most, *rest = sorted(by_giver.values(), key=_mode_count, reverse=True)
        modes = np.concatenate(most)
        for stretches in rest:
            modes = spliced(problem, modes, stretches)
        routes[taker] = with_unloads(problem, modes, routes[taker].vehicle)
    return Solution(problem, routes)


def spliced(problem: Problem, modes: Array, stretches: list[Array]) -> Array:
    """The modes, with each stretch of modes put in whole on the leg where it adds least."""
    graph = problem.graph
    entries = problem.modes["entry"]
    exits = problem.modes["exit"]
    leg_sources = np.append(problem.start, exits[modes])
    leg_targets = np.append(entries[modes], problem.end)
    firsts = [stretch[0] for stretch in stretches]
    lasts = [stretch[-1] for stretch in stretches]

    # Both are [stretch, leg].
    there = graph.matrices(leg_sources, entries[firsts]).cost.T
    onward = graph.matrices(exits[lasts], leg_targets).cost
    added = there - graph.between(leg_sources, leg_targets)[:, COST] + onward
    positions = np.repeat(added.argmin(axis=1), [len(stretch) for stretch in stretches])
    return np.insert(modes, positions, np.concatenate(stretches))


def _stretches(solution: Solution, owners: Array) -> dict[int, dict[int, list[Array]]]:
    """The routes that change, cut wherever the new owner does: lists of modes, by new owner and then by old."""
    is_moved = owners != solution.owners
    changed = np.union1d(owners[is_moved], solution.owners[is_moved]).tolist()
    stretches: dict[int, dict[int, list[Array]]] = {taker: defaultdict(list) for taker in changed}
    for giver in changed:
        modes = solution.routes[giver].modes
        takers = owners[solution.problem.modes["task"][modes]]
        cuts = np.flatnonzero(np.diff(takers)) + 1
        for first, end in pairwise([0, *cuts.tolist(), len(modes)]):
            stretches[takers[first]][giver].append(modes[first:end])
    return stretches


def _mode_count(stretches: list[Array]) -> int:
    return sum(len(stretch) for stretch in stretches)

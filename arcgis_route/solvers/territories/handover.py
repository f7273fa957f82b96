"""Moving tasks from route to route."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from arcgis_route.base.arrays import Array
from arcgis_route.model.problem import Problem
from arcgis_route.model.solution import COST, Route, Solution
from arcgis_route.solvers.routes.splitter import Splitter


def join_up(solution: Solution, first: int = 0) -> Solution:
    """Each route keeps its largest part. The other parts go to the route that they have most border with.

    Routes before the `first` neither give nor take.
    """
    problem, parts, owners = solution.problem, solution.parts(), solution.owners.copy()
    assert problem.borders is not None
    work = np.bincount(parts, problem.modes["time"][problem.first_mode[:-1]] + 1)
    is_settled, pairs = np.zeros(problem.size, bool), problem.borders.tocoo()
    for number in range(first, len(solution.routes)):
        own = parts[owners == number]
        is_settled[parts == own[np.argmax(work[own])]] = True
    may_move = owners[pairs.row] >= first
    while len(edges := np.flatnonzero(may_move & ~is_settled[pairs.row] & is_settled[pairs.col])):
        part = parts[pairs.row[edges[0]]]
        edges = edges[parts[pairs.row[edges]] == part]
        owners[parts == part] = np.argmax(np.bincount(owners[pairs.col[edges]], pairs.data[edges]))
        is_settled[parts == part] = True
    return handed_over(solution, owners)


def handed_over(solution: Solution, owners: Array) -> Solution:
    """Each task on the route given for it. Stretches that stay together keep their order."""
    problem, routes = solution.problem, list(solution.routes)
    is_moved = owners != solution.owners
    changed = np.union1d(owners[is_moved], solution.owners[is_moved]).tolist()
    stretches: dict[int, dict[int, list[Array]]] = {number: defaultdict(list) for number in changed}  # [to][from]
    for number in changed:
        own = owners[problem.modes["task"][routes[number].modes]]
        for first, end in pairwise([0, *(np.flatnonzero(np.diff(own)) + 1).tolist(), len(own)]):
            stretches[own[first]][number].append(routes[number].modes[first:end])
    for number, given in stretches.items():
        most, *rest = sorted(given.values(), key=lambda own: -sum(map(len, own)))
        modes = np.concatenate(most)
        for others in rest:
            modes = spliced(problem, modes, others)
        splitter = Splitter(problem, Route.through(problem, modes))
        routes[number] = splitter.routes([splitter.whole(0, splitter.size, routes[number].vehicle)])[0]
    return Solution(problem, routes)


def spliced(problem: Problem, modes: Array, stretches: list[Array]) -> Array:
    """Each stretch where it adds least."""
    graph, entries, exits = problem.graph, problem.modes["entry"], problem.modes["exit"]
    before, after = np.append(problem.start, exits[modes]), np.append(entries[modes], problem.end)
    to = graph.matrices(before, entries[[stretch[0] for stretch in stretches]])[COST].T
    onward = graph.matrices(exits[[stretch[-1] for stretch in stretches]], after)[COST]
    places = (to - graph.between(before, after)[:, COST] + onward).argmin(axis=1)
    return np.insert(modes, np.repeat(places, list(map(len, stretches))), np.concatenate(stretches))

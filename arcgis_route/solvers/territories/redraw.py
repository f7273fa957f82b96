"""Even out connected sectors: merge two, and cut a spanning tree of them in the best place.

Where streets branch like a tree, a task can change sector only with everything behind it, which a ruin
cannot arrange. The move is DeFord, Duchin and Solomon's recombination (2021).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.solution import Solution
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.territories.estimate import WORK, Estimator
from arcgis_route.solvers.territories.handover import handed_over

_ITERATIONS_PER_STEP = 100  # what a step is charged to the budget

# A short anneal mends the borders, and a long one that starts hot finds another layout. Heat is in mean routes' times.
_SHORT_STEPS_PER_SECTOR = 300
_LONG_STEPS_PER_SECTOR = 1500
_SHORT_HEAT = 0.01
_LONG_HEAT = 0.05
# The weight of travel against sprawl. A trip saved is worth a less round sector, and a long anneal can afford more.
_SHORT_TRAVEL_WEIGHT = 2
_LONG_TRAVEL_WEIGHT = 5

_CUTS_TRIED = 3  # the best by their charges are priced with their borders too

_SHORTEST_LINK = 0.01  # a link of no length would be no link to scipy
_STRAIGHT_RATE = 0.6  # the share of trees that favour a straight cut
_LENGTH_ACROSS_LINE = 2  # what such a tree adds to a link that crosses the line
_HALF_SPREAD = 0.03  # the standard deviation of the share of the work on one side of the line


class _Merger(NamedTuple):
    """Two neighbouring sectors as one. Its *members* are their tasks, numbered from 0."""

    first: int  # sector
    second: int
    tasks: Array  # for each member
    was_first: Array  # for each member, whether the first sector has it now
    rows: Array  # for each link between neighbouring members, one of them
    columns: Array  # and the other
    weights: Array  # and what it adds if they are parted

    def border(self, is_first: Array) -> float:
        """What the border adds if these members form one sector and the rest the other."""
        return float(self.weights[is_first[self.rows] != is_first[self.columns]].sum())


class _Tree(NamedTuple):
    """A spanning tree, in which the branch from the node `order[i]` is `order[i : ends[i]]`."""

    order: Array  # the nodes, depth first from the root
    ends: Array


class _Cut(NamedTuple):
    """A merger divided in two."""

    is_first: Array  # for each member
    added: float  # to the charges


def lay_out_anew(solution: Solution, budget: Budget, share: float, random: np.random.Generator) -> Solution:
    """Redraw for as long as this share of the budget allows. If that is no longer than usual, nothing is spent."""
    iterations = budget.likely_iterations * (1 - budget.used) * share
    affordable = int(iterations / _ITERATIONS_PER_STEP / len(solution.routes))
    if affordable <= _SHORT_STEPS_PER_SECTOR:
        return solution
    return redraw(solution, budget.take(share), random, min(affordable, _LONG_STEPS_PER_SECTOR))


def redraw(
    solution: Solution, budget: Budget, random: np.random.Generator, steps_per_sector: int = _SHORT_STEPS_PER_SECTOR
) -> Solution:
    """Anneal the borders by estimated charges, and hand the tasks over to the best sectors that were seen."""
    count = len(solution.routes)
    steps = steps_per_sector * count if count > 1 else 0
    lengths = (_SHORT_STEPS_PER_SECTOR, _LONG_STEPS_PER_SECTOR)
    first_heat = float(np.interp(steps_per_sector, lengths, (_SHORT_HEAT, _LONG_HEAT)))
    travel_weight = float(np.interp(steps_per_sector, lengths, (_SHORT_TRAVEL_WEIGHT, _LONG_TRAVEL_WEIGHT)))
    estimator = Estimator(solution, travel_weight)
    sectors = _Sectors(solution, estimator, random)
    best_owners = sectors.owners.copy()
    added = 0.0
    least_added = 0.0
    for step in range(steps):
        if budget.used >= 1 or not budget.spend(_ITERATIONS_PER_STEP):
            break
        heat = first_heat * estimator.mean_time * (1 - max(step / steps, budget.used))
        added += sectors.recombine(allowed=-heat * math.log(1 - random.random()))
        if added < least_added:
            best_owners = sectors.owners.copy()
            least_added = added
    return handed_over(solution, best_owners)


class _Sectors:
    """Which sector has each task, as the borders move."""

    def __init__(self, solution: Solution, estimator: Estimator, random: np.random.Generator) -> None:
        assert solution.problem.borders is not None
        self.owners = solution.owners.copy()
        self._links = sparse.triu(solution.problem.borders).tocoo()
        self._estimator = estimator
        self._random = random

    def recombine(self, allowed: float) -> float:
        """Redraw the border of two random neighbours if that adds less than is allowed. Return what it added."""
        merger = self._merge_two()
        if merger is None:
            return 0
        tree = _shortest_tree(merger, self._random_lengths(merger))
        if len(tree.order) < len(merger.tasks):  # the two do not hang together
            return 0
        cut = self._best_cut(merger, tree, allowed)
        if cut is None:
            return 0
        self.owners[merger.tasks] = np.where(cut.is_first, merger.first, merger.second)
        return cut.added

    def _merge_two(self) -> _Merger | None:
        """A random pair of sectors that touch, or None if none do."""
        rows = self._links.row
        columns = self._links.col
        sectors_of_link = np.array([self.owners[rows], self.owners[columns]])
        is_border = sectors_of_link[0] != sectors_of_link[1]
        if not is_border.any():
            return None
        lower, higher = np.sort(sectors_of_link[:, is_border], axis=0)
        base = len(self.owners)  # above any sector's number, so a pair can be written as one number
        pair = self._random.choice(np.unique(lower * base + higher))
        first, second = divmod(int(pair), base)

        is_member = (self.owners == first) | (self.owners == second)
        tasks = np.flatnonzero(is_member)
        member_of_task = np.cumsum(is_member) - 1
        is_inner = is_member[rows] & is_member[columns]
        return _Merger(
            first,
            second,
            tasks,
            was_first=self.owners[tasks] == first,
            rows=member_of_task[rows[is_inner]],
            columns=member_of_task[columns[is_inner]],
            weights=self._links.data[is_inner],
        )

    def _random_lengths(self, merger: _Merger) -> Array:
        """A length for each link. A tree avoids long links, so a cut of the tree tends to run through them."""
        lengths = (self._random.random(len(merger.rows)) + _SHORTEST_LINK) / merger.weights
        if self._random.random() < _STRAIGHT_RATE:
            is_beyond = self._beyond_a_line(merger)
            lengths[is_beyond[merger.rows] != is_beyond[merger.columns]] += _LENGTH_ACROSS_LINE
        return lengths

    def _beyond_a_line(self, merger: _Merger) -> Array:
        """For each member, its side of a random line that about halves the work, and lies like the present border."""
        random = self._random
        xy = self._estimator.xy[merger.tasks]
        across = xy[merger.was_first].mean(axis=0) - xy[~merger.was_first].mean(axis=0)
        tilt = random.normal(size=2) * np.hypot(*across) * random.random()
        order = np.argsort(xy @ (across + tilt))
        work = np.cumsum(self._estimator.figures[merger.tasks[order], WORK])
        is_beyond = np.empty(len(order), bool)
        is_beyond[order] = work > work[-1] * random.normal(0.5, _HALF_SPREAD)
        return is_beyond

    def _best_cut(self, merger: _Merger, tree: _Tree, allowed: float) -> _Cut | None:
        """The best branch to make one sector of, with the rest as the other; None if all add too much."""
        figures = self._estimator.figures[merger.tasks]
        total = figures.sum(axis=0)

        def charges(sums: Array, sector: int, other: int) -> Array:
            """With tasks of these sums in the sector, and the rest in the other."""
            return self._estimator.charges(sums, sector) + self._estimator.charges(total - sums, other)

        present = charges(figures[merger.was_first].sum(axis=0), merger.first, merger.second)
        present = present + merger.border(merger.was_first)

        # Every node but the root begins a branch, so branch i begins at `tree.order[i + 1]`.
        running = np.vstack([np.zeros_like(total), np.cumsum(figures[tree.order], axis=0)])
        branch_sums = running[tree.ends[1:]] - running[1:-1]
        as_first = charges(branch_sums, merger.first, merger.second)
        as_second = charges(branch_sums, merger.second, merger.first)
        cheaper = np.minimum(as_first, as_second)

        best = None
        for branch in np.argsort(cheaper)[:_CUTS_TRIED].tolist():
            is_branch = np.zeros(len(merger.tasks), bool)
            is_branch[tree.order[branch + 1 : tree.ends[branch + 1]]] = True
            added = float(cheaper[branch] + merger.border(is_branch) - present)
            if added < (best.added if best else allowed):
                is_first = is_branch if as_first[branch] <= as_second[branch] else ~is_branch
                best = _Cut(is_first, added)
        return best


def _shortest_tree(merger: _Merger, lengths: Array) -> _Tree:
    """The shortest spanning tree of the members that can be reached from the first."""
    size = len(merger.tasks)
    ends = merger.rows.astype(np.int32), merger.columns.astype(np.int32)  # older scipy takes no wider ones here
    links = sparse.csr_array((lengths, ends), (size, size))
    tree = sparse.csgraph.minimum_spanning_tree(links)
    order, predecessors = sparse.csgraph.depth_first_order(tree, 0, directed=False)
    parents = predecessors.tolist()
    branch_sizes = [1] * size
    for node in order[:0:-1].tolist():  # from the leaves, and without the root
        branch_sizes[parents[node]] += branch_sizes[node]
    return _Tree(order, np.arange(len(order)) + np.array(branch_sizes)[order])

"""Even out connected sectors: merge two, and cut a spanning tree of them in the best place.

Where streets branch like a tree, a task can change sector only with everything behind it, which a ruin
cannot arrange. The move is DeFord, Duchin and Solomon's recombination (2021).
"""

import math

import numpy as np
from scipy import sparse

from arcgis_route.base.arrays import Array
from arcgis_route.model.solution import TIME, Solution
from arcgis_route.solvers.running.budget import Budget
from arcgis_route.solvers.territories.handover import handed_over

_STEPS_PER_SECTOR = 300
_ITERATIONS_PER_STEP = 100
# A sector pays by the square of its time over or under the mean, and far more outside this band.
_BAND, _WITHIN_BAND, _UNEVEN = (-0.06, 0.025), 0.05, 100
_HEAT = 0.01  # of the mean day, at first
_FULL = 0.99  # trips cannot be filled to the kilogram
_TRAVEL = 2  # against sprawl: a trip saved is worth a less round sector
_CUTS_TRIED = 3
_STRAIGHT_RATE = 0.6

WORK, LOAD, OUTING, PULL, EAST, NORTH, SPREAD = range(7)


def redraw(solution: Solution, budget: Budget, random: np.random.Generator) -> Solution:
    count, sectors = len(solution.routes), _Sectors(solution)
    steps, charges = _STEPS_PER_SECTOR * count * (count > 1), 0.0
    best, least = sectors.owners.copy(), 0.0
    for step in range(steps):
        if budget.used >= 1 or not budget.spend(_ITERATIONS_PER_STEP):
            break
        heat = _HEAT * sectors.mean * (1 - max(step / steps, budget.used))
        charges += sectors.recombine(-heat * math.log(1 - random.random()), random)
        if charges < least:
            best, least = sectors.owners.copy(), charges
    return handed_over(solution, best)


class _Sectors:
    """Who has which task, with each task's share of its route's time as it is now."""

    def __init__(self, solution: Solution) -> None:
        problem, fleet = solution.problem, solution.problem.fleet
        assert problem.borders is not None
        self.owners, self._pairs = solution.owners.copy(), sparse.triu(problem.borders).tocoo()
        self._sums = sums = np.zeros((problem.size, 7))
        for route in solution.routes:
            served, legs = problem.modes[route.modes], route.direct_legs(problem)[:, TIME]
            sums[served["task"], WORK] = served["time"] + (np.append(legs, 0) + np.append(0, legs)) / 2 + 1
        first, self._has_dumps = problem.first_mode[:-1], bool(problem.dumps)
        outings = problem.dump_legs.via(first, first)[0] if problem.dumps else np.add(*problem.depot_legs)[first]
        sums[:, LOAD], sums[:, OUTING] = problem.loads, sums[:, WORK] * outings[:, TIME]
        self._holds = np.array([fleet.vehicles[route.vehicle].capacity for route in solution.routes], float)
        self._xy = np.zeros((problem.size, 2))
        if (sites := problem.sites) is not None:
            self._xy = np.column_stack([sites["x"] - sites["x"].mean(), sites["y"] - sites["y"].mean()])
            sums[:, PULL:] = sites["pull"][:, None] * np.column_stack(
                [np.ones(len(sites)), self._xy, (self._xy**2).sum(1)]
            )
        self.mean = max(sum(route.time for route in solution.routes) / len(solution.routes), 1)
        # A trip goes from a sector's near side, so it takes less than its tasks' mean.
        each = (self._travel(sums[self.owners == sector].sum(axis=0), sector) for sector in range(len(self._holds)))
        sums[:, OUTING] *= max(self.mean * len(self._holds) - sums[:, WORK].sum(), 0) / max(sum(each), 1)

    def recombine(self, allowed: float, random: np.random.Generator) -> float:
        """Redraw the border of two random neighbours if that adds no more than is allowed. Return what it added."""
        rows, columns, weights = self._pairs.row, self._pairs.col, self._pairs.data
        left, right = self.owners[rows], self.owners[columns]
        if not len(crossing := np.flatnonzero(left != right)):
            return 0
        touching = np.unique(np.sort([left[crossing], right[crossing]], axis=0).T @ [len(self.owners), 1])
        first, second = divmod(int(random.choice(touching)), len(self.owners))
        is_member = (self.owners == first) | (self.owners == second)
        members, number, is_inner = (
            np.flatnonzero(is_member),
            np.cumsum(is_member) - 1,
            is_member[rows] & is_member[columns],
        )
        rows, columns, weights = number[rows[is_inner]], number[columns[is_inner]], weights[is_inner]
        sums, was_first = self._sums[members], self.owners[members] == first
        order, ends = _random_tree(
            rows, columns, self._lengths(members, was_first, rows, columns, weights, random), len(members)
        )
        if len(order) < len(members):
            return 0

        def border(is_first: Array) -> float:
            return float(weights[is_first[rows] != is_first[columns]].sum())

        total = sums.sum(axis=0)
        before = np.vstack([np.zeros_like(total), np.cumsum(sums[order], axis=0)])
        branches, old = before[ends[1:]] - before[1:-1], sums[was_first].sum(axis=0)
        charges = np.array(
            [
                self._charges(branches, a) + self._charges(total - branches, b)
                for a, b in ((first, second), (second, first))
            ]
        )
        now = self._charges(old, first) + self._charges(total - old, second) + border(was_first)
        best, least = None, allowed
        for at in np.argsort(charges.min(axis=0))[:_CUTS_TRIED].tolist():
            is_branch = np.zeros(len(members), bool)
            is_branch[order[at + 1 : ends[at + 1]]] = True
            if (added := charges[:, at].min() + border(is_branch) - now) < least:
                best, least = is_branch != charges[:, at].argmin(), added
        if best is None:
            return 0
        self.owners[members] = np.where(best, first, second)
        return float(least)

    def _lengths(
        self, members: Array, was_first: Array, rows: Array, columns: Array, weights: Array, random: np.random.Generator
    ) -> Array:
        """Random lengths for the tree. Often those across a line that halves the work are long, for a clean cut."""
        lengths, xy = (random.random(len(rows)) + 0.01) / weights, self._xy[members]
        if random.random() < _STRAIGHT_RATE:
            across = xy[was_first].mean(axis=0) - xy[~was_first].mean(axis=0)
            order = np.argsort(xy @ (across + random.normal(size=2) * np.hypot(*across) * random.random()))
            work, is_beyond = np.cumsum(self._sums[members[order], WORK]), np.empty(len(members), bool)
            is_beyond[order] = work > work[-1] * random.normal(0.5, 0.03)
            lengths += 2 * (is_beyond[rows] != is_beyond[columns])
        return lengths

    def _travel(self, sums: Array, sector: int) -> Array:
        """The time for going out and home, or with dumps for a whole number of trips."""
        trips = np.ceil(sums[..., LOAD] / self._holds[sector] / _FULL).clip(1) if self._has_dumps else 1
        return trips * sums[..., OUTING] / sums[..., WORK]

    def _charges(self, sums: Array, sector: int) -> Array:
        """For travel, unevenness, overload and sprawl."""
        work, load, _, pull, east, north, spread = sums.T
        travel = self._travel(sums, sector)
        over = (work + travel) / self.mean - 1
        off = _WITHIN_BAND * over**2 + (over - np.clip(over, *_BAND)) ** 2
        off += 0 if self._has_dumps else np.maximum(load / self._holds[sector] - 1, 0)
        return _TRAVEL * travel + _UNEVEN * self.mean * off + spread - (east**2 + north**2) / np.maximum(pull, 1e-12)


def _random_tree(rows: Array, columns: Array, lengths: Array, size: int) -> tuple[Array, Array]:
    """The nodes of the shortest spanning tree in depth-first order, and where each one's branch ends in that order."""
    tree = sparse.csgraph.minimum_spanning_tree(sparse.csr_array((lengths, (rows, columns)), (size, size)))
    order, parents = sparse.csgraph.depth_first_order(tree, 0, directed=False)
    sizes, above = [1] * size, parents.tolist()
    for node in order[:0:-1].tolist():
        sizes[above[node]] += sizes[node]
    return order, np.arange(len(order)) + np.array(sizes)[order]
